using System.CommandLine;
using Dcvoc.Host;
using Dcvoc.Host.Flashing;
using Dcvoc.Host.Link;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc flash</c>: the image and the application, through nanoff.</summary>
internal static class FlashCommand
{
    public static Command Create()
    {
        var usb = new Option<string>("--usb-port")
        {
            Description = "The board's own USB port, for nanoff. --port is the link's adapter.",
            Required = true,
        };
        var app = new Option<string>("--app")
        {
            Description = "The application: Dcvoc.Native.bin or Dcvoc.Stock.bin.",
            HelpName = "FILE",
            Required = true,
        };
        var clr = new Option<string?>("--clr")
        {
            Description = "The nanoCLR.bin with the native library. Default: a stock image.",
            HelpName = "FILE",
        };
        var target = new Option<string>("--target")
        {
            Description = "nanoFramework's name for the board.",
            DefaultValueFactory = _ => FlashPlan.DefaultTarget,
        };
        var version = new Option<string?>("--image-version") { Description = "The stock image's version. Default: the latest." };
        var appOnly = new Option<bool>("--app-only") { Description = "Keep the image that the board has." };
        var unpowered = new Option<bool>("--unpowered")
        {
            Description = "The power stage is disconnected, so flash even a board that does not answer.",
        };
        var dryRun = new Option<bool>("--dry-run") { Description = "Check the files and print nanoff's commands. Open no port." };
        var command = new ShellCommand("flash", "Put the firmware on a board, and read its identity back.")
        {
            usb, app, clr, target, version, appOnly, unpowered, dryRun,
        };
        return command.Answers(parsed =>
        {
            var plan = new FlashPlan(
                parsed.GetValue(usb)!, parsed.GetValue(target)!, parsed.GetValue(app)!,
                parsed.GetValue(clr), parsed.GetValue(version), parsed.GetValue(appOnly));
            var flasher = new Flasher(command.Port.Port(parsed)!, command.Port.Baud(parsed), Console.Error);
            return parsed.GetValue(dryRun) ? DryRun(plan) : Flashed(flasher.Flash(plan, parsed.GetValue(unpowered)));
        });
    }

    private static Answer DryRun(FlashPlan plan)
    {
        string[] commands = [.. plan.Runs().Select(Nanoff.CommandLine)];
        if (Nanoff.Find() is null)
        {
            Console.Error.WriteLine($"warning: {Nanoff.Missing}");
        }

        return new Answer(Names.ToJson(new { Commands = commands })!, string.Join('\n', commands));
    }

    private static Answer Flashed(Identity identity) => new(
        Names.ToJson(identity)!,
        $"Flashed: {Names.Of(identity.Board)} board, firmware {identity.FirmwareVersion}, protocol {identity.ProtocolVersion}.");
}
