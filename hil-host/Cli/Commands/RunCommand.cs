using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Host.Link;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

internal sealed class RunCommand
{
    private readonly ScenarioOptionSet _scenario = new();
    private readonly ProfileOptionSet _profileOptions = new();
    private readonly RigOptionSet _rig = new();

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
        Description = "Also write the trace as COMTRADE 2013 or for MATLAB. May be repeated.",
    }.AcceptOnlyFromAmong("comtrade", "mat");

    public static Command Create()
    {
        var run = new RunCommand();
        var command = new Command("run", "Run one test, in process or on a device.") { run._out, run._export, run._profile };
        run._scenario.AddTo(command);
        run._profileOptions.AddTo(command);
        run._rig.AddTo(command);
        command.SetAction(run.Execute);
        return command;
    }

    private static void Print(RunResult run, string report)
    {
        Console.WriteLine(run.Text);
        foreach ((string name, Levels l, _) in RunReport.Stages(run.Figures))
        {
            Console.WriteLine(
                $"  {name,-21}u {RunReport.Number(l.UPu)}  i {RunReport.Number(l.IPu)}  " +
                $"p {RunReport.Number(l.PPu)}  q {RunReport.Number(l.QPu)}");
        }

        foreach ((string name, string value) in RunReport.Lines(run))
        {
            Console.WriteLine($"  {name,-21}{value}");
        }

        Console.WriteLine($"Report: {report}");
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
        foreach (string warning in plan.LateEvents().Concat(recorded?.Warnings ?? []))
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        string folder = parsed.GetRequiredValue(_out);
        string report = Path.Combine(folder, "report.html");
        IEnumerable<string> extensions = (parsed.GetValue(_export) ?? []).Select(kind => kind == "mat" ? ".mat" : ".cfg");
        using var interrupt = new Interrupt();
        RunResult run = _rig.Use(parsed, scenario.Switching, rig =>
        {
            using var progress = new Progress("Running");
            return new RunResult(plan, rig, folder, extensions, progress.Report, interrupt.Token);
        });
        run.SaveSummary(folder, recorded?.Description);
        RunReport.Save(run, $"dcvoc: {_scenario.Name(parsed)}", recorded?.Description, report);
        Print(run, report);
        return run.Fault is LinkException fault ? throw fault : run.Passed ? ExitCode.Passed : ExitCode.Failed;
    }
}
