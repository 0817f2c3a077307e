using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Host.Suites;

internal sealed record SuiteTest(string Name, TestPlan Plan, IReadOnlyDictionary<Parameter, long> Stated)
{
    public double this[Parameter limit] => (double)Stated.GetValueOrDefault(limit, limit.Default) / Scale;
}

/// <summary>A list of tests with limits. Scenario keys and limits at its top hold for every test.</summary>
internal sealed record TestList(string Title, string Source, IReadOnlyList<SuiteTest> Tests)
{
    private const string Resources = "suites/";

    /// <summary>A test's key that adds a copy of the converter, with this part of its rated current.</summary>
    private static readonly Parameter s_copy = Number(0, "copy_rating", "", 0.01, 100, 1, "");

    /// <summary>The time for recovery that a test gets when it states no duration.</summary>
    private const double TailS = 1.5;

    /// <summary>A test is judged with its whole trace in memory.</summary>
    private const long MostSamples = 5_000_000;

    public static IEnumerable<string> BuiltIn => Embedded.In(Resources);

    /// <summary>The lists that run when none is named: those for a grid-following converter.</summary>
    public static IEnumerable<string> Usual => BuiltIn.Where(list => list != "forming");

    /// <summary>Why a pass of this list may mean less than it seems to.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The text of a file, or else of the built-in list of that name.</summary>
    public static string Text(string list) =>
        File.Exists(list) ? TextFile.Read(list)
        : BuiltIn.Contains(list) ? Embedded.Text(Resources + list)
        : throw new InputException($"{list} is neither a file nor a built-in list. Those are {string.Join(", ", BuiltIn)}.");

    /// <summary>Whether this is a file with settings and no tests, such as a converter's.</summary>
    public static bool IsScenario(string path) => File.Exists(path) && TomlEntry.ReadFile(path) is [_, ..] entries
        && !entries.Any(entry => entry.Key.Split('.')[0] is "test" or "limits" or "title" or "source");

    /// <summary>The user's <paramref name="settings"/> win over the list's common ones, and a test's own win over both.</summary>
    public static TestList Load(string list, IReadOnlyList<TomlEntry> settings)
    {
        // A converter set up for one frequency is tested at it.
        IEnumerable<TomlEntry> nominal = settings.Where(entry => KeyTable.Lookup(entry.Key)?.Parameter == Parameters.NominalHz);
        settings = [.. nominal.Select(entry => entry with { Key = Keys.GridFrequency.Key }), .. settings];
        List<TomlEntry> entries = TomlEntry.Parse(Text(list), list);
        string? Word(IEnumerable<TomlEntry> among, string key) => among.FirstOrDefault(entry => entry.Key == key)?.Text;
        ILookup<string, TomlEntry> groups = entries.ToLookup(entry =>
            entry.Key.Split('.') is ["test", var number, _, ..] && char.IsAsciiDigit(number.FirstOrDefault()) ? number : "");
        List<SuiteTest> tests = [];
        List<TomlEntry> unused = [.. settings];
        foreach (IGrouping<string, TomlEntry> group in groups.Where(group => group.Key.Length > 0))
        {
            List<TomlEntry> own = [.. group.Select(entry => entry with { Key = entry.Key.Split('.', 3)[2] })];
            IEnumerable<TomlEntry> common = groups[""].Where(entry => entry.Key is not ("title" or "source"));
            string name = Word(own, "name") ?? $"Test {group.Key}";
            tests.Add(Build(name, [.. common, .. settings, .. own.Where(entry => entry.Key != "name")]));
            unused.RemoveAll(setting => !own.Any(entry => KeyTable.Whole(entry.Key) == KeyTable.Whole(setting.Key)));
        }

        return tests.Count > 0
            ? new TestList(Word(entries, "title") ?? Path.GetFileName(list), Word(entries, "source") ?? "", tests)
            {
                Warnings =
                [
                    .. unused.Select(setting =>
                        $"{setting.Key} from {setting.Origin} has no effect on {list}, since each test states its own."),
                    .. tests.SelectMany(test => Doubts(test).Select(doubt => $"{test.Name}: {doubt}")),
                ],
            }
            : throw new InputException(
                $"{list} has no [[test]]. `dcvoc suite german --print` shows a list. A scenario goes with --scenario.");
    }

    private static IEnumerable<string> Doubts(SuiteTest test) =>
    [
        .. Caveats.OfPlan(test.Plan),
        .. test.Plan.Disturbances.Count == 0 && !test.Stated.Keys.Any(Limits.Quality.Contains)
            ? new[] { "It has no event, so it tests only that the converter starts." }
            : [],
        .. test.Plan.Disturbances is [{ EndS: < 0.5 }, ..]
            ? new[] { "Its event is over before the converter is surely running." }
            : [],
        .. test.Plan.Converters.Count > 1 ? new[] { "Of its converters, only the first is held to the limits." } : [],
    ];

    private static SuiteTest Build(string name, List<TomlEntry> entries)
    {
        (Scenario scenario, Dictionary<Parameter, long> limits) =
            Limits.Split(entries.Where(entry => entry.Key != s_copy.Key));
        if (entries.FindLast(entry => entry.Key == s_copy.Key) is { } copy)
        {
            scenario = scenario.With(Copy(scenario, copy));
        }

        if (!scenario.Has(Keys.Duration))
        {
            double recoveryS = (double)limits.GetValueOrDefault(Limits.Recovery) / Scale;
            double returnS = scenario.Events.Select(e => e[GridEvent.Return]).Append(0).Max();
            double endS = scenario.Edges(_ => true).Append(1).Max() + returnS + Math.Max(TailS, recoveryS + 0.5);
            scenario = scenario.With(FormattableString.Invariant($"{Keys.Duration.Key}={endS}"));
        }

        var test = new SuiteTest(name, new TestPlan(scenario), limits);
        return Flaw(test) is { } flaw ? throw new InputException($"{name}: {flaw}") : test;
    }

    /// <summary>The copy's own keys. It would inherit henries and watts as they are, so those are restated.</summary>
    private static IEnumerable<TomlEntry> Copy(Scenario scenario, TomlEntry rating)
    {
        const string Table = "converter.1.";
        TomlEntry Own(Parameter key, long value) => rating with { Key = Table + key.Key, Text = key.Format(value) };
        string[] given = [.. scenario.Entries.Select(entry => KeyTable.Whole(entry.Key))];
        double share = (double)ParameterText.Parse(s_copy, rating) / Scale;
        return KeyTable.Scenario.Parameters
            .Where(key => SortedEntries.PerConverter(key) && Spelling.All(key).Length > 1)
            .Where(key => given.Contains(key.Key) && !given.Contains(KeyTable.Whole(Table + key.Key)))
            .Select(key => Own(key, scenario.Value(key)))
            .Append(Own(Parameters.RatedCurrent, Millionths(share * scenario[Parameters.RatedCurrent])));
    }

    /// <summary>Why the test cannot be judged, or null. A limit with nothing to measure must not pass.</summary>
    private static string? Flaw(SuiteTest test)
    {
        TestPlan plan = test.Plan;
        if (plan.LateEvents().FirstOrDefault() is { } late)
        {
            return $"{late} Raise {Keys.Duration.Key}.";
        }

        if (plan.Steps / plan.SampleEvery > MostSamples)
        {
            return $"a test of a list lasts at most {MostSamples * plan.SampleEvery * plan.StepS:0} s. Use `dcvoc run`.";
        }

        foreach (Parameter limit in test.Stated.Keys.Where(limit => Limits.NeedsEvent(test, limit)))
        {
            if (new Moments(plan).Event is not { StartS: >= 0.5 } first)
            {
                return $"limits.{limit.Key} needs an event that starts after 0.5 s and before the end.";
            }

            double leastS = (Limits.CyclesNeeded(limit) / plan.NominalHz) + (plan.SampleEvery * plan.StepS);
            if (Limits.InEvent.Contains(limit) && first.EndS - first.StartS < leastS)
            {
                return $"limits.{limit.Key} needs an event that lasts over {leastS:0.####} s.";
            }
        }

        return test.Stated.Keys.FirstOrDefault(Limits.Negative.Contains) is { } negative
            && !plan.Scenario.Events.Any(e => e.Distorts)
            ? $"limits.{negative.Key} needs an unbalanced event."
            : null;
    }
}
