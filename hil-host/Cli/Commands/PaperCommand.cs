using System.CommandLine;
using Dcvoc.Host.Paper;

namespace Dcvoc.Cli.Commands;

internal static class PaperCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder for the results.",
            HelpName = "DIR",
            DefaultValueFactory = _ => Path.Combine("out", "paper"),
        };
        var rigOptions = new RigOptionSet();
        var command = new Command("paper", "Run the paper's four cases through the link, dCVOC beside the PLL baseline.")
        {
            output,
        };
        rigOptions.AddTo(command);
        command.SetAction(parsed =>
        {
            string folder = parsed.GetRequiredValue(output);
            using var interrupt = new Interrupt();
            List<PaperRun> runs = rigOptions.Use(parsed, switching: false, modeWithoutPort: "stream", work: rig =>
            {
                using var progress = new Progress("Running the paper's cases");
                return PaperStudy.Run(rig, folder, progress.Report, interrupt.Token);
            });
            runs.ForEach(run => Console.WriteLine($"Case {run.Case.Name}  {run.Controller,-18}{run.Result.Text}"));
            Console.WriteLine($"Report: {Path.Combine(folder, "report.html")}");
            return PaperStudy.Recoveries(runs, PaperStudy.Dcvoc) == PaperCase.All.Length ? ExitCode.Passed : ExitCode.Failed;
        });
        return command;
    }
}
