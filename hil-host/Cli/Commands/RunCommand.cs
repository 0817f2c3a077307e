using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Measures;
using Dcvoc.Host.RealPower;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Cli.Commands;

internal sealed class RunCommand
{
    private readonly ScenarioOptionSet _scenario = new();
    private readonly ProfileOptionSet _profileOptions = new();
    private readonly RigOptionSet _rig = new();
    private readonly ResultOptionSet _result = new();
    private readonly RealPowerOptionSet _power;

    private readonly Option<string?> _profile = new("--profile")
    {
        Description = "A recording to play as the grid voltage.",
        HelpName = "FILE",
    };

    private RunCommand() => _power = new RealPowerOptionSet(_rig);

    public static Command Create()
    {
        var run = new RunCommand();
        var command = new Command("run", "Run one test, in process, on a device, or with real power.") { run._profile };
        run._result.AddTo(command);
        run._scenario.AddTo(command);
        run._profileOptions.AddTo(command);
        run._rig.AddTo(command);
        run._power.AddTo(command);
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

    private int WithRealPower(ParseResult parsed, PowerSession session)
    {
        // The file's physical values are read on the device's rating.
        string[] device = [.. session.Converter.Entries.Select(entry => $"{entry.Key}={entry.Text}")];
        Scenario read = _scenario.Read(parsed, out PlayedFile? played, under: device);
        if (played is not null || parsed.GetValue(_profile) is not null || _profileOptions.Read(parsed) != new ProfileOptions())
        {
            throw new InputException("A recording cannot be played with --real-power: the source gets a table of segments.");
        }

        var plan = new TestPlan(session.Converter.Fit(read.Entries.Skip(device.Length)));
        var test = new SuiteTest(_scenario.Name(parsed), plan, new Dictionary<Parameter, long>());
        Warn.Of(Caveats.OfPlan(plan));
        session.Confirm([test], _result.Units(parsed));
        string folder = _result.Folder(parsed);
        Trial trial = session.Run(test, folder);

        // Ctrl-C has ended the test, and must not end the saving of it too.
        RunResult run = _result.Run(parsed, trial.Measured.Plan, trial.Origin, CancellationToken.None);
        string? found = session.Save(
            trial, run, folder, trial.Judge(run.Units.System).Results.Where(limit => limit.Name != Check.Connection));
        trial.Measured.Events.ToList().ForEach(e => Console.WriteLine($"Found a {e}."));
        _result.Report(parsed, run, test.Name, found);
        Warn.Of(run.Warnings.Except(session.Warnings));
        return trial.Ending is { } ending ? throw ending : run.Passed ? ExitCode.Passed : ExitCode.Failed;
    }

    private int Execute(ParseResult parsed)
    {
        if (_power.Asked(parsed))
        {
            return _power.Use(parsed, session => WithRealPower(parsed, session));
        }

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
