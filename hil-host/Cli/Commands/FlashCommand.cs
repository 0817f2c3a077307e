using System.CommandLine;
using System.Globalization;
using Dcvoc.Files;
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
            DefaultValueFactory = _ => FlashOptions.DefaultTarget,
        };
        var version = new Option<string?>("--image-version") { Description = "The stock image's version. Default: the latest." };
        var archive = new Option<string?>("--archive")
        {
            Description = "Take the stock image from this folder, which `nanoff --updatearchive` filled, and not the network.",
            HelpName = "DIR",
        };
        var address = new Option<string?>("--address")
        {
            Description = "Where the application goes, such as 0x1C0000. Default: where the image's partition table says.",
        };
        var appOnly = new Option<bool>("--app-only") { Description = "Keep the image that the board has." };
        var unpowered = new Option<bool>("--unpowered")
        {
            Description = "The power stage is disconnected, so flash even a board that does not answer.",
        };
        var dryRun = new Option<bool>("--dry-run") { Description = "Check the files and print nanoff's commands. Open no port." };
        var command = new ShellCommand("flash", "Put the firmware on a board, and prove that it runs.")
        {
            usb, app, clr, target, version, archive, address, appOnly, unpowered, dryRun,
        };
        return command.Answers(parsed =>
        {
            var plan = new FlashPlan(new FlashOptions(
                parsed.GetValue(usb)!, parsed.GetValue(target)!, parsed.GetValue(app)!, parsed.GetValue(clr),
                parsed.GetValue(version), parsed.GetValue(archive), Address(parsed.GetValue(address)), parsed.GetValue(appOnly)));
            var flasher = new Flasher(command.Port.Port(parsed)!, command.Port.Baud(parsed), Console.Error);
            return parsed.GetValue(dryRun) ? DryRun(plan) : Flashed(flasher.Flash(plan, parsed.GetValue(unpowered)));
        });
    }

    /// <summary>Flash is erased in sectors of 4 KiB, and nanoCLR itself takes at least the first MiB.</summary>
    private static uint? Address(string? text) => text is null ? null
        : text is ['0', 'x' or 'X', .. var digits]
            && uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint address)
            && address >= 0x100000 && address % 0x1000 == 0
        ? address
        : throw new InputException($"--address {text} is not a multiple of 0x1000 from 0x100000 up, written like 0x1C0000.");

    private static Answer DryRun(FlashPlan plan)
    {
        const string Scratch = "TEMPORARY";
        string[]?[] runs = [plan.Fetch(Scratch), plan.Update(Scratch), plan.Deploy(Scratch)];
        string[] commands = [.. runs.OfType<string[]>().Select(Nanoff.CommandLine)];
        if (plan.Unfetched)
        {
            Console.Error.WriteLine(
                "The published image is not fetched. A real run checks it, and takes the address from its partition table.");
        }

        if (Nanoff.Find() is null)
        {
            Console.Error.WriteLine($"warning: {Nanoff.Missing}");
        }

        return new Answer(Names.ToJson(new { Commands = commands })!, string.Join('\n', commands));
    }

    private static Answer Flashed(Identity identity) => new(
        Names.ToJson(identity)!,
        $"Flashed: {Names.Of(identity.Board)} board, firmware {identity.FirmwareVersion}, protocol {identity.ProtocolVersion}." +
        (string.IsNullOrEmpty(identity.Build) ? "" : $" It runs build {identity.Build}, the one in the file."));
}
