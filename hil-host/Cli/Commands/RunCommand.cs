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
    private readonly ResultOptionSet _result = new();

    private readonly Option<string?> _profile = new("--profile")
    {
        Description = "A recording to play as the grid voltage.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        var run = new RunCommand();
        var command = new Command("run", "Run one test, in process or on a device.") { run._profile };
        run._result.AddTo(command);
        run._scenario.AddTo(command);
        run._profileOptions.AddTo(command);
        run._rig.AddTo(command);
        command.SetAction(run.Execute);
        return command;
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
        Scenario scenario = _scenario.Read(parsed, out PlayedFile? stated);
        ProfileOptions options = _profileOptions.Read(parsed);
        PlayedFile? played = parsed.GetValue(_profile) is { } path ? new PlayedFile(path, options) : stated?.With(options);
        RecordedPlan? recorded = played is null ? null : RecordedPlan.Load(scenario, played.Path, played.Options);
        if (recorded is null && options != new ProfileOptions())
        {
            throw new InputException("The options for a recording, such as --channels, need --profile.");
        }

        TestPlan plan = recorded?.Plan ?? new TestPlan(scenario);
        string[] early = [.. Caveats.OfPlan(plan), .. recorded?.Warnings ?? []];
        Warn.Of(early);

        using var interrupt = new Interrupt();
        RunResult run = _rig.Use(parsed, plan.StreamRefusal is not null, rig => _result.Run(parsed, plan, rig, interrupt.Token));
        run.Warnings.AddRange(
            [.. recorded?.Warnings ?? [], .. run.Fault is null ? RigWarnings(run.Origin.Rig!, interrupt.Token) : []]);
        run.SaveSummary(_result.Folder(parsed), recorded?.Description);
        Warn.Of(run.SaveScenario(_result.Folder(parsed), played?.Entries()));
        _result.Report(parsed, run, _scenario.Name(parsed), recorded?.Description);
        Warn.Of(run.Warnings.Except(early));
        return run.Fault is LinkException fault ? throw fault : run.Passed ? ExitCode.Passed : ExitCode.Failed;
    }
}
