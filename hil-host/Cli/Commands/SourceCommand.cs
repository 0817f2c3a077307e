using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Host.Plant;
using Dcvoc.Host.RealPower;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Cli.Commands;

internal static class SourceCommand
{
    public static Command Create()
    {
        var file = new Argument<string?>("TABLE")
        {
            Description = $"A table of segments. The default is the one that {SourceProcess.TableVariable} names.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var port = new Option<string?>("--port")
        {
            Description = $"The virtual device's port. The default is {SourceProcess.PortVariable}.",
        };
        var command = new Command("source", "Play a table on a virtual device's AC source, to rehearse --real-power.")
        {
            file, port,
        };
        command.SetAction(parsed =>
        {
            string path = Given(parsed.GetValue(file), SourceProcess.TableVariable, "the table");
            SourceTable table = SourceTable.Parse(TextFile.Read(path), path);
            VirtualSource.Play(Given(parsed.GetValue(port), SourceProcess.PortVariable, "the device with --port"), table);
            Console.WriteLine($"Playing {table.Segments.Count} segments, for {table.DurationS:0.######} s.");
            return ExitCode.Passed;
        });
        return command;
    }

    private static string Given(string? value, string variable, string what) =>
        (value ?? Environment.GetEnvironmentVariable(variable)) is [_, ..] given ? given
            : throw new InputException($"Name {what}, or run this as a --source-command.");
}
