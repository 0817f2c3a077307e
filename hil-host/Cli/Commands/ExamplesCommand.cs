using System.CommandLine;
using Dcvoc.Host;

namespace Dcvoc.Cli.Commands;

internal static class ExamplesCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR")
        {
            Description = "The folder to write them into.",
            DefaultValueFactory = _ => "examples",
        };
        var command = new Command("examples", "Write the manual's example files, and the Python and MATLAB clients.") { folder };
        command.SetAction(parsed =>
        {
            Examples.WriteTo(parsed.GetRequiredValue(folder), Warn.Of);
            Examples.Names.ToList().ForEach(name => Console.WriteLine(Path.Combine(parsed.GetRequiredValue(folder), name)));
            return ExitCode.Passed;
        });
        return command;
    }
}
