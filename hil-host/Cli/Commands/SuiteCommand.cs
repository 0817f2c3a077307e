using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Host.Runs;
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
        Description = "The folder for report.html and junit.xml.",
        HelpName = "DIR",
    };

    private readonly Option<bool> _print = new("--print") { Description = "Run nothing: print a list, to save and edit." };
    private readonly Option<string[]> _set = ScenarioOptionSet.SetOption();
    private readonly UnitsOption _units = new();
    private readonly RigOptionSet _rig = new();

    public static Command Create()
    {
        var s = new SuiteCommand();
        var command = new Command("suite", "Run lists of ride-through tests with limits.")
        {
            s._lists, s._out, s._scenario, s._set, s._units, s._print,
        };
        s._rig.AddTo(command);
        command.SetAction(s.Execute);
        return command;
    }

    /// <summary>Whatever ends it early, the results so far are saved.</summary>
    private static int Run(List<ListResult> lists, Rig rig, UnitSystem units, string folder, Func<string?> saveScenario)
    {
        using var interrupt = new Interrupt();
        lists.SelectMany(list => list.List.Tests).ToList().ForEach(test => rig.Check(test.Plan));

        Warn.Of(SuiteReport.KeepEarlier(folder));
        Warn.Of(saveScenario());

        // This finds a folder that cannot be written before the tests, and leaves no older pass behind a killed suite.
        SuiteReport.Save(lists, rig, units, folder);
        try
        {
            foreach ((TestList list, Judgement?[] results) in lists)
            {
                Console.WriteLine(list.Title);
                foreach ((int index, SuiteTest test) in list.Tests.Index())
                {
                    Judgement result = results[index] = Judge.Run(test, rig, units, interrupt.Token);
                    Console.WriteLine(result.Passed ? $"  pass  {test.Name}" : $"  FAIL  {test.Name}. {result.Failures}");
                    Warn.Of(SuiteReport.RigWarnings(result));
                }
            }
        }
        finally
        {
            SuiteReport.Save(lists, rig, units, folder);
            Console.WriteLine($"{SuiteReport.Total(lists)}\nReport: {Path.Combine(folder, "report.html")}");
        }

        return SuiteReport.Passed(lists) ? ExitCode.Passed : ExitCode.Failed;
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
        IEnumerable<TestList> loaded = names.Select(name => TestList.Load(name, settings));
        List<ListResult> lists = [.. loaded.Select(list => new ListResult(list, new Judgement?[list.Tests.Count]))];
        Warn.Of(lists.SelectMany(list => list.List.Warnings));
        string folder = parsed.GetValue(_out) ?? Path.Combine("out", "suite");
        bool needsLockstep = lists.SelectMany(list => list.List.Tests).Any(test =>
            test.Plan.StreamRefusal is not null || test.Stated.Keys.Any(Limits.Quality.Contains));
        UnitSystem units = Units.For(lists[0].List.Tests[0].Plan.Scenario, parsed.GetValue(_units)).System;
        return _rig.Use(parsed, needsLockstep, rig => Run(
            lists, rig, units, folder, () => SuiteReport.SaveScenario(lists, names, settings, folder)));
    }
}
