using System.CommandLine;
using Dcvoc.Files.Export;
using Dcvoc.Host.Comparing;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;

namespace Dcvoc.Cli.Commands;

internal static class CompareCommand
{
    public static Command Create()
    {
        var inputs = new Argument<string[]>("RESULT")
        {
            Description = "Folders that `dcvoc run` or `judge` wrote, or files that `dcvoc scope` or the bench did.",
            Arity = ArgumentArity.OneOrMore,
        };
        var output = new Option<string>("--out")
        {
            Description = "The folder for report.html and for each figure as SVG.",
            HelpName = "DIR",
            Required = true,
        };
        var from = new Option<double?>("--from") { Description = "Draw from this time on.", HelpName = "S" };
        var to = new Option<double?>("--to") { Description = "Draw up to this time.", HelpName = "S" };
        var labels = new Option<string[]>("--label")
        {
            Description = "A line's name in the legend, in place of its settings. Give one for each result, in their order.",
            HelpName = "TEXT",
        };
        var units = new UnitsOption();
        var command = new Command("compare", "Draw runs or captures together, labelled by the settings that differ.")
        {
            inputs, output, from, to, labels, units,
        };
        command.SetAction(parsed =>
        {
            var comparison = new Comparison(
                [.. parsed.GetRequiredValue(inputs).Select(Compared.Load)],
                parsed.GetValue(units), parsed.GetValue(from), parsed.GetValue(to),
                parsed.GetValue(labels) is [_, ..] given ? given : null);
            HtmlPage page = comparison.Page();
            string folder = parsed.GetRequiredValue(output);
            Warn.Of(comparison.Warnings);
            Warn.Of(EarlierResults.KeepFolder(folder, HtmlPage.Files));
            page.SaveIn(folder, withFigures: true);

            List<string[]> steps = [.. comparison.StepRows()];
            Print(steps.Count > 0 ? [["Label", "When", .. RunFacts.StepHeader], .. steps] : []);
            page.FigureFiles.ToList().ForEach(name => Console.WriteLine($"Figure: {Path.Combine(folder, name)}"));
            Console.WriteLine($"Report: {Path.Combine(folder, HtmlPage.FileName)}");
            return ExitCode.Passed;
        });
        return command;
    }

    private static void Print(List<string[]> rows) => rows.ForEach(row => Console.WriteLine(
        string.Join("  ", row.Select((text, column) => text.PadRight(rows.Max(other => other[column].Length)))).TrimEnd()));
}
