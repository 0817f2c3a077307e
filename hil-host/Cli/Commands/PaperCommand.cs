using System.CommandLine;
using Dcvoc.Files.Export;
using Dcvoc.Host.Paper;
using Dcvoc.Host.Reports;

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
        var command = new Command("paper", "Run the paper's four cases through the link: dCVOC, the PLL and their duals.")
        {
            output,
        };
        rigOptions.AddTo(command);
        command.SetAction(parsed =>
        {
            string folder = parsed.GetRequiredValue(output);
            using var interrupt = new Interrupt();
            PaperStudy study = rigOptions.Use(parsed, switching: false, modeWithoutPort: "stream", work: rig =>
            {
                Warn.Of(EarlierResults.KeepFolder(folder, [.. HtmlPage.Files, "summary.json"]));
                using var progress = new Progress("Running the paper's cases");
                var done = new PaperStudy(rig, folder, progress.Report, interrupt.Token);
                done.SaveSummary();
                PaperReport.Save(done, folder);
                return done;
            });
            study.Runs.ForEach(run => Console.WriteLine($"Case {run.Case.Name}  {run.Controller,-18}{run.Result.Text}"));
            study.Duals.ForEach(run => Console.WriteLine($"Dual {run.Case.Name}  {run.Controller,-18}{run.Result.Text}"));
            Warn.Of(study.NoDuals);
            Console.WriteLine($"Report: {Path.Combine(folder, "report.html")}");
            return study.Passed ? ExitCode.Passed : ExitCode.Failed;
        });
        return command;
    }
}
