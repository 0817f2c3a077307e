using System.CommandLine;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary>The options and the output of a command that leaves the result of one test.</summary>
internal sealed class ResultOptionSet
{
    private const int MostSteps = 6;

    private readonly UnitsOption _units = new();

    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder for the results.",
        HelpName = "DIR",
        Required = true,
    };

    private readonly Option<string[]> _export = new Option<string[]>("--export")
    {
        Description = "Also write the trace as COMTRADE 2013 or for MATLAB, or each figure as SVG. May be repeated.",
    }.AcceptOnlyFromAmong("comtrade", "mat", "svg");

    public void AddTo(Command command)
    {
        command.Options.Add(_out);
        command.Options.Add(_export);
        command.Options.Add(_units);
    }

    public string Folder(ParseResult parsed) => parsed.GetRequiredValue(_out);

    public UnitSystem? Units(ParseResult parsed) => parsed.GetValue(_units);

    /// <summary>Runs the plan, and writes its traces.</summary>
    public RunResult Run(ParseResult parsed, TestPlan plan, Origin origin, CancellationToken cancel)
    {
        IEnumerable<string> extensions = Exports(parsed).Where(kind => kind != "svg")
            .Select(kind => kind == "mat" ? ".mat" : ".cfg");
        using var progress = new Progress("Running");
        UnitSystem? stated = plan.Scenario[Keys.Units] is > 0 and var choice ? (UnitSystem)(choice - 1) : null;
        return new RunResult(
            plan, origin, Folder(parsed), extensions, progress.Report, cancel, parsed.GetValue(_units) ?? stated, Warn.Of);
    }

    /// <summary>Writes the report, and prints the result.</summary>
    public void Report(ParseResult parsed, RunResult run, string name, string? recording)
    {
        RunReport.Of(run, $"dcvoc: {name}", recording).SaveIn(Folder(parsed), Exports(parsed).Contains("svg"));
        Print(run);
        Console.WriteLine($"Report: {Path.Combine(Folder(parsed), HtmlPage.FileName)}");
    }

    private static void Print(RunResult run)
    {
        Console.WriteLine(run.Text);
        if (run.Converters.Count > 1)
        {
            run.Converters.ToList().ForEach(one => Console.WriteLine($"  {RunReport.Name(run, one),-21}{one.Verdicts.Text}"));
            Console.WriteLine("Converter 0:");
        }

        var facts = new RunFacts(run.Converters[0], run.Units.System, run.Plan.Measured);
        foreach ((string name, Levels l, _) in facts.Stages())
        {
            IEnumerable<string> values = run.Units.Physical
                ? facts.Values(l)
                : new double?[] { l.UPu, l.IPu, l.PPu, l.QPu }.Select(RunReport.Number);
            Console.WriteLine($"  {name,-21}{string.Join("  ", "uipq".Zip(values, (symbol, value) => $"{symbol} {value}"))}");
        }

        foreach ((string name, string value) in facts.Lines().Concat(RunReport.LinkLine(run)))
        {
            Console.WriteLine($"  {name,-21}{value}");
        }

        foreach (EventSteps steps in run.Figures.Steps.Where(steps => steps.Main() is not null).Take(MostSteps))
        {
            Console.WriteLine($"  {steps.When}: {RunFacts.StepText(steps)}");
        }

        run.Limits.ForEach(limit => Console.WriteLine($"  {(limit.Passed ? "pass" : "FAIL")}  {limit.Text}"));
    }

    private string[] Exports(ParseResult parsed) => parsed.GetValue(_export) ?? [];
}
