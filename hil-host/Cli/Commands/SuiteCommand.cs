using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Host.Results;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Cli.Commands;

internal sealed class SuiteCommand
{
    private readonly Argument<string[]> _lists = new("LIST")
    {
        Description = "Files of tests, or the built-in lists german, ieee1547, ieee2800 and forming. " +
            "The default is the first three. " +
            "A file with no tests is taken as --scenario.",
    };

    private readonly Option<string?> _scenario = new("--scenario")
    {
        Description = "A scenario or parameter file with the settings to test.",
        HelpName = "FILE",
    };

    private readonly Option<string?> _out = new("--out")
    {
        Description = "The folder for report.html and junit.xml, and with --real-power for each test's result.",
        HelpName = "DIR",
    };

    private readonly Option<bool> _print = new("--print") { Description = "Run nothing: print a list, to save and edit." };
    private readonly Option<string[]> _set = ScenarioOptionSet.SetOption();
    private readonly UnitsOption _units = new();
    private readonly RigOptionSet _rig = new();
    private readonly RealPowerOptionSet _power;

    private SuiteCommand() => _power = new RealPowerOptionSet(_rig);

    public static Command Create()
    {
        var s = new SuiteCommand();
        var command = new Command("suite", "Run lists of ride-through tests with limits.")
        {
            s._lists, s._out, s._scenario, s._set, s._units, s._print,
        };
        s._rig.AddTo(command);
        s._power.AddTo(command);
        command.SetAction(s.Execute);
        return command;
    }

    /// <summary>Whatever ends it early, the results so far are saved.</summary>
    private static int Run(
        List<ListResult> lists, Origin origin, UnitSystem units, string folder, Func<string?> saveScenario,
        Func<SuiteTest, Judgement> judge)
    {
        Warn.Of(SuiteReport.KeepEarlier(folder));
        Warn.Of(saveScenario());

        // This finds a folder that cannot be written before the tests, and leaves no older pass behind a killed suite.
        SuiteReport.Save(lists, origin, units, folder);
        try
        {
            foreach ((TestList list, Judgement?[] results) in lists)
            {
                Console.WriteLine(list.Title);
                foreach ((int index, SuiteTest test) in list.Tests.Index())
                {
                    Judgement result = results[index] = judge(test);
                    Console.WriteLine(result.Passed ? $"  pass  {test.Name}" : $"  FAIL  {test.Name}. {result.Failures}");
                    Warn.Of(SuiteReport.RigWarnings(result));
                }
            }
        }
        finally
        {
            SuiteReport.Save(lists, origin, units, folder);
            Console.WriteLine($"{SuiteReport.Total(lists)}\nReport: {Path.Combine(folder, "report.html")}");
        }

        return SuiteReport.Passed(lists) ? ExitCode.Passed : ExitCode.Failed;
    }

    private static List<ListResult> Begin(IEnumerable<TestList> loaded)
    {
        List<ListResult> lists = [.. loaded.Select(list => new ListResult(list, new Judgement?[list.Tests.Count]))];
        Warn.Of(lists.SelectMany(list => list.List.Warnings));
        return lists;
    }

    /// <summary>Each test leaves a whole result in a folder of its own, since it cannot be had again for nothing.</summary>
    private static int WithRealPower(
        PowerSession session, string[] names, List<TomlEntry> users, UnitSystem? asked, string folder)
    {
        const string Prefix = "test-";
        (List<TestList> fitted, List<TomlEntry> settings) = session.Converter.Fit(names, users);
        List<ListResult> lists = Begin(fitted);
        List<SuiteTest> tests = [.. fitted.SelectMany(list => list.Tests)];
        UnitSystem units = Units.For(tests[0].Plan.Scenario, asked).System;
        session.Confirm(tests, units);
        lists = lists.ConvertAll(
            one => one with { List = one.List with { Warnings = [.. one.List.Warnings, .. session.Warnings] } });
        foreach (string earlier in Directory.Exists(folder) ? Directory.GetDirectories(folder, Prefix + "*") : [])
        {
            PowerSession.KeepEarlier(earlier);
        }

        int number = 0;
        int code = Run(
            lists, session.Origin, units, folder, () => SuiteReport.SaveScenario(lists, names, settings, folder),
            test => session.Judge(test, Path.Combine(folder, $"{Prefix}{++number}"), units));
        return session.Ending is { } ending ? throw ending : code;
    }

    private static IEnumerable<TomlEntry> Settings(string path)
    {
        ILookup<bool, TomlEntry> isLimit = ScenarioOptionSet.Entries(path).ToLookup(Limits.Has);
        var user = new Scenario(isLimit[false]);
        Warn.Of(user.Events.Count > 0 ? $"The events of {path} are not run: the tests bring their own." : null);
        return user.WithoutEvents(_ => true).Entries.Where(entry => entry.Key != Keys.Duration.Key).Concat(isLimit[true]);
    }

    private int Execute(ParseResult parsed)
    {
        ILookup<bool, string> isScenario = (parsed.GetValue(_lists) ?? []).ToLookup(TestList.IsScenario);
        string[] names = [.. isScenario[false].Any() ? isScenario[false] : TestList.Usual];
        if (parsed.GetValue(_print))
        {
            string name = names is [var only] ? only : throw new InputException("--print takes one list, such as german.");
            Console.Write(TestList.Text(name));
            return ExitCode.Passed;
        }

        IEnumerable<string> files = isScenario[true].Append(parsed.GetValue(_scenario)).OfType<string>();
        List<TomlEntry> settings = [.. files.SelectMany(Settings), .. TomlEntry.FromAssignments(parsed.GetValue(_set) ?? [])];
        string folder = parsed.GetValue(_out) ?? Path.Combine("out", "suite");
        if (_power.Asked(parsed))
        {
            return _power.Use(parsed, session => WithRealPower(session, names, settings, parsed.GetValue(_units), folder));
        }

        List<ListResult> lists = Begin(names.Select(name => TestList.Load(name, settings)));
        List<SuiteTest> tests = [.. lists.SelectMany(list => list.List.Tests)];
        bool needsLockstep = tests.Any(test =>
            test.Plan.StreamRefusal is not null || test.Stated.Keys.Any(Limits.Quality.Contains));
        UnitSystem units = Units.For(tests[0].Plan.Scenario, parsed.GetValue(_units)).System;
        return _rig.Use(parsed, needsLockstep, rig =>
        {
            using var interrupt = new Interrupt();
            tests.ForEach(test => rig.Check(test.Plan));
            return Run(
                lists, rig, units, folder, () => SuiteReport.SaveScenario(lists, names, settings, folder),
                test => Judge.Run(test, rig, units, interrupt.Token));
        });
    }
}
