using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Host.Link;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

internal sealed class RunCommand
{
    private const int MostSteps = 6;

    private readonly ScenarioOptionSet _scenario = new();
    private readonly ProfileOptionSet _profileOptions = new();
    private readonly RigOptionSet _rig = new();
    private readonly UnitsOption _units = new();

    private readonly Option<string?> _profile = new("--profile")
    {
        Description = "A recording to play as the grid voltage.",
        HelpName = "FILE",
    };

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

    public static Command Create()
    {
        var run = new RunCommand();
        var command = new Command("run", "Run one test, in process or on a device.")
        {
            run._out, run._export, run._units, run._profile,
        };
        run._scenario.AddTo(command);
        run._profileOptions.AddTo(command);
        run._rig.AddTo(command);
        command.SetAction(run.Execute);
        return command;
    }

    private static void Print(RunResult run)
    {
        Console.WriteLine(run.Text);
        if (run.Converters.Count > 1)
        {
            run.Converters.ToList().ForEach(one => Console.WriteLine($"  {RunReport.Name(run, one),-21}{one.Verdicts.Text}"));
            Console.WriteLine("Converter 0:");
        }

        var facts = new RunFacts(run.Converters[0], run.Units.System);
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
    }

    /// <summary>Finding them may take a while, and Ctrl-C must not then lose a run that is whole.</summary>
    private static IReadOnlyList<string> RigWarnings(Rig rig, CancellationToken cancel)
    {
        try
        {
            return rig.Warnings(cancel);
        }
        catch (OperationCanceledException)
        {
            return [];
        }
    }

    private int Execute(ParseResult parsed)
    {
        Scenario scenario = _scenario.Read(parsed);
        ProfileOptions options = _profileOptions.Read(parsed);
        RecordedPlan? recorded = parsed.GetValue(_profile) is { } path ? RecordedPlan.Load(scenario, path, options) : null;
        if (recorded is null && options != new ProfileOptions())
        {
            throw new InputException("The options for a recording, such as --channels, need --profile.");
        }

        TestPlan plan = recorded?.Plan ?? new TestPlan(scenario);
        string[] early = [.. Caveats.OfPlan(plan), .. recorded?.Warnings ?? []];
        Warn.Of(early);

        string folder = parsed.GetRequiredValue(_out);
        string[] exports = parsed.GetValue(_export) ?? [];
        IEnumerable<string> extensions = exports.Where(kind => kind != "svg").Select(kind => kind == "mat" ? ".mat" : ".cfg");
        using var interrupt = new Interrupt();
        RunResult run = _rig.Use(parsed, plan.StreamRefusal is not null, rig =>
        {
            using var progress = new Progress("Running");
            return new RunResult(
                plan, rig, folder, extensions, progress.Report, interrupt.Token, parsed.GetValue(_units), Warn.Of);
        });
        run.Warnings.AddRange([.. recorded?.Warnings ?? [], .. run.Fault is null ? RigWarnings(run.Rig, interrupt.Token) : []]);
        run.SaveSummary(folder, recorded?.Description);
        RunReport.Of(run, $"dcvoc: {_scenario.Name(parsed)}", recorded?.Description).SaveIn(folder, exports.Contains("svg"));
        Print(run);
        Console.WriteLine($"Report: {Path.Combine(folder, HtmlPage.FileName)}");
        Warn.Of(run.Warnings.Except(early));
        return run.Fault is LinkException fault ? throw fault : run.Passed ? ExitCode.Passed : ExitCode.Failed;
    }
}
