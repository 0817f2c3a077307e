using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Judging;
using Dcvoc.Host.Results;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Cli.Commands;

internal sealed class JudgeCommand
{
    private readonly Argument<string> _file = new("FILE")
    {
        Description = "Voltages and currents, in any form that `dcvoc profile` reads, or a capture of `dcvoc scope`.",
    };

    private readonly Option<string?> _scenario = new("--scenario")
    {
        Description = "The converter's file, whose rating gives the per unit. It may also hold the test's event, and [limits].",
        HelpName = "FILE",
    };

    private readonly Option<string?> _test = new("--test")
    {
        Description = "Hold it to the event and the limits of a list's test, as in german:2. They count from 1.",
        HelpName = "LIST:N",
    };

    private readonly Option<string[]> _set = ScenarioOptionSet.SetOption();
    private readonly ProfileOptionSet _reading = new(currents: true);
    private readonly ResultOptionSet _result = new();

    public static Command Create()
    {
        var judge = new JudgeCommand();
        var command = new Command("judge", "Judge a measurement of a real converter, as a run is judged.")
        {
            judge._file, judge._scenario, judge._set, judge._test,
        };
        judge._result.AddTo(command);
        judge._reading.AddTo(command);
        command.SetAction(judge.Execute);
        return command;
    }

    /// <summary>The scenario and the limits of the test that LIST:N names.</summary>
    private static (Scenario, IReadOnlyDictionary<Parameter, long>) Listed(string test, List<TomlEntry> settings)
    {
        int colon = test.LastIndexOf(':');
        bool numbered = int.TryParse(test[(colon + 1)..], out int number) && colon > 0;
        IEnumerable<TomlEntry> converter = settings.Where(
            entry => !SortedEntries.InEvent(entry) && entry.Key != Keys.Duration.Key);
        IReadOnlyList<SuiteTest> tests = TestList.Load(numbered ? test[..colon] : test, [.. converter]).Tests;
        return tests.ElementAtOrDefault(numbered ? number - 1 : tests.Count == 1 ? 0 : -1) is { } chosen
            ? (chosen.Plan.Scenario, chosen.Stated)
            : throw new InputException($"--test {test}: write LIST:N, where N is one of " +
                $"{string.Join("; ", tests.Select((each, n) => $"{n + 1}, {each.Name}"))}.");
    }

    private int Execute(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_file);
        List<TomlEntry> settings =
        [
            .. MeasuredFile.Settings(path), .. parsed.GetValue(_scenario) is { } file ? ScenarioOptionSet.Entries(file) : [],
            .. TomlEntry.FromAssignments(parsed.GetValue(_set) ?? []),
        ];
        (Scenario scenario, IReadOnlyDictionary<Parameter, long> limits) =
            parsed.GetValue(_test) is { } listed ? Listed(listed, settings) : Limits.Split(settings);
        ProfileOptions options = _reading.Read(parsed);
        (Measurement measurement, scenario) = MeasuredFile.Load(path, options, scenario);
        var test = new MeasuredTest(measurement, scenario);

        string folder = _result.Folder(parsed);
        using var interrupt = new Interrupt();
        RunResult run = _result.Run(parsed, test.Plan, test.Origin, interrupt.Token);
        run.Warnings.InsertRange(0, test.Warnings);
        if (limits.Count > 0 && run.Fault is null)
        {
            run.Limits.AddRange(test.Judge(new SuiteTest(path, test.Plan, limits), run.Units.System, interrupt.Token).Results);
        }
        else if (test.Mismatch() is { } mismatch)
        {
            run.Warnings.Insert(0, mismatch);
        }

        run.SaveSummary(folder, measurement.Description, new() { ["events"] = Names.ToJson(test.Events) });
        Warn.Of(run.SaveScenario(folder));
        test.Events.ToList().ForEach(found => Console.WriteLine($"Found a {found}."));
        _result.Report(
            parsed, run, Path.GetFileName(path), test.Events.Count == 0 ? null : $"a {string.Join("; a ", test.Events)}.");
        Warn.Of(run.Warnings);
        return run.Passed ? ExitCode.Passed : ExitCode.Failed;
    }
}
