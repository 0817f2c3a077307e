using System.CommandLine;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc profile</c>: shows what was understood of a recording.</summary>
internal static class ProfileCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A COMTRADE .cfg or .cff, a PSCAD .inf, or a CSV or text table." };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var options = new ProfileOptionSet();
        var command = new Command("profile", "Show what a recording holds, and how it would play.") { file, json };
        options.AddTo(command);
        command.SetAction(parsed =>
        {
            var summary = ProfileSummary.Read(parsed.GetRequiredValue(file), options.Read(parsed));
            foreach (string warning in summary.Warnings)
            {
                Console.Error.WriteLine($"warning: {warning}");
            }

            Console.WriteLine(parsed.GetValue(json) ? summary.ToJson() : summary.ToText());
            return ExitCode.Passed;
        });
        return command;
    }
}
