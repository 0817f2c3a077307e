using System.Reflection;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Host.Suites;

/// <summary>The limits that a test may state. One that it leaves out is not checked.</summary>
internal static class Limits
{
    public static readonly Parameter Connected = Switch(0, "stays_connected", true,
        "Whether the converter must stay on, or must trip.");

    public static readonly Parameter Cause = Choice(0, "trips_on", [.. Enum.GetValues<Trip>().Select(trip => Names.Of(trip))], 0,
        "The trip that it must end in.");

    public static readonly Parameter Clearing = Number(0, "trip_s", "s", 0, 600, 0, "From the event until it trips.");

    public static readonly Parameter Rise = Number(0, "rise_s", "s", 0, 600, 0,
        "From the event until the reactive current is at 90% of its final change, and stays there for 5 ms.");

    public static readonly Parameter Settling = Number(0, "settling_s", "s", 0, 600, 0,
        "From the event until the reactive current stays within the band.");

    public static readonly Parameter BandBelow = Number(0, "band_below_pu", "pu", 0, 2, 0.1,
        "How far the reactive current may be below its demand. Stating either side checks the band at the event's end.");

    public static readonly Parameter BandAbove = Number(0, "band_above_pu", "pu", 0, 2, 0.2, "How far above.");

    public static readonly Parameter Gain = Number(0, "reactive_gain", "", 0, 10, 2,
        "The demand: this times the voltage's distance below 0.9 or above 1.1 pu, on top of the current before.");

    public static readonly Parameter Cap = Number(0, "reactive_cap_pu", "pu", 0, 2, 1, "The most that is demanded.");

    public static readonly Parameter Peak = Number(0, "peak_current_pu", "pu", 0, 4, 0, "The largest bridge current.");

    public static readonly Parameter Phase = Number(0, "phase_current_pu", "pu", 0, 4, 0,
        "The largest line current in any phase, from two cycles into the event to its end.");

    public static readonly Parameter Recovery = Number(0, "recovery_s", "s", 0, 600, 0,
        "From the last event's end until the active power stays above its recovery fraction.");

    public static readonly Parameter Fraction = Number(0, "recovery_fraction", "", 0, 1, 0.9, "Of the power before the event.");

    public static readonly Parameter[] All =
        [Connected, Cause, Clearing, Rise, Settling, BandBelow, BandAbove, Gain, Cap, Peak, Phase, Recovery, Fraction];

    public static readonly Parameter[] WithoutDefault = [Cause, Clearing, Rise, Settling, Peak, Phase, Recovery];

    /// <summary>Those that are measured while the first event lasts.</summary>
    public static readonly Parameter[] InEvent = [Rise, Settling, BandBelow, BandAbove, Phase];

    public static bool NeedsEvent(SuiteTest test, Parameter limit) => limit == Connected ? test[limit] == 0 : limit != Peak;
}

internal sealed record SuiteTest(string Name, TestPlan Plan, IReadOnlyDictionary<Parameter, long> Stated)
{
    public double this[Parameter limit] => (double)Stated.GetValueOrDefault(limit, limit.Default) / Scale;
}

/// <summary>A list of tests with limits. Scenario keys and limits at its top hold for every test.</summary>
internal sealed record TestList(string Title, string Source, IReadOnlyList<SuiteTest> Tests)
{
    private const string Resources = "suites/";
    private const string LimitPrefix = "limits.";

    /// <summary>The time for recovery that a test gets when it states no duration.</summary>
    private const double TailS = 1.5;

    /// <summary>A test is judged with its whole trace in memory.</summary>
    private const long MostSamples = 5_000_000;

    public static IEnumerable<string> BuiltIn =>
        Assembly.GetExecutingAssembly().GetManifestResourceNames()
            .Where(name => name.StartsWith(Resources, StringComparison.Ordinal))
            .Select(name => name[Resources.Length..]).Order();

    /// <summary>The text of a file, or else of the built-in list of that name.</summary>
    public static string Text(string list)
    {
        if (File.Exists(list))
        {
            return TextFile.Read(list);
        }

        using Stream stream = Assembly.GetExecutingAssembly().GetManifestResourceStream(Resources + list)
            ?? throw new InputException($"{list} is neither a file nor a built-in list. Those are {string.Join(", ", BuiltIn)}.");
        return new StreamReader(stream).ReadToEnd();
    }

    /// <summary>The user's <paramref name="settings"/> win over the list's common ones, and a test's own win over both.</summary>
    public static TestList Load(string list, IReadOnlyList<TomlEntry> settings)
    {
        // A converter set up for one frequency is tested at it.
        IEnumerable<TomlEntry> nominal = settings.Where(entry => entry.Key == Parameters.NominalHz.Key);
        settings = [.. nominal.Select(entry => entry with { Key = Keys.GridFrequency.Key }), .. settings];
        List<TomlEntry> entries = TomlEntry.Parse(Text(list), list);
        string? Word(IEnumerable<TomlEntry> among, string key) => among.FirstOrDefault(entry => entry.Key == key)?.Text;
        ILookup<string, TomlEntry> groups = entries.ToLookup(entry =>
            entry.Key.Split('.') is ["test", var number, _, ..] && char.IsAsciiDigit(number.FirstOrDefault()) ? number : "");
        List<SuiteTest> tests = [];
        foreach (IGrouping<string, TomlEntry> group in groups.Where(group => group.Key.Length > 0))
        {
            List<TomlEntry> own = [.. group.Select(entry => entry with { Key = entry.Key.Split('.', 3)[2] })];
            IEnumerable<TomlEntry> common = groups[""].Where(entry => entry.Key is not ("title" or "source"));
            string name = Word(own, "name") ?? $"Test {group.Key}";
            tests.Add(Build(name, [.. common, .. settings, .. own.Where(entry => entry.Key != "name")]));
        }

        return tests.Count > 0
            ? new TestList(Word(entries, "title") ?? Path.GetFileName(list), Word(entries, "source") ?? "", tests)
            : throw new InputException(
                $"{list} has no [[test]]. `dcvoc suite german --print` shows a list. A scenario goes with --scenario.");
    }

    private static SuiteTest Build(string name, List<TomlEntry> entries)
    {
        ILookup<bool, TomlEntry> isLimit = entries.ToLookup(entry => entry.Key.StartsWith(LimitPrefix, StringComparison.Ordinal));
        var limits = new Dictionary<Parameter, long>();
        foreach (TomlEntry entry in isLimit[true])
        {
            Parameter limit = ParameterText.Find(Limits.All, entry.Key[LimitPrefix.Length..], entry);
            limits[limit] = ParameterText.Parse(limit, entry);
        }

        var scenario = new Scenario(isLimit[false]);
        if (!scenario.Has(Keys.Duration))
        {
            double recoveryS = (double)limits.GetValueOrDefault(Limits.Recovery) / Scale;
            double endS = scenario.Edges(_ => true).Append(1).Max() + Math.Max(TailS, recoveryS + 0.5);
            scenario = scenario.With(FormattableString.Invariant($"{Keys.Duration.Key}={endS}"));
        }

        var test = new SuiteTest(name, new TestPlan(scenario), limits);
        return Flaw(test) is { } flaw ? throw new InputException($"{name}: {flaw}") : test;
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
            if (plan.Disturbances is not [{ StartS: >= 0.5 } first, ..])
            {
                return $"limits.{limit.Key} needs an event that starts after 0.5 s and before the end.";
            }

            double leastS = (limit == Limits.Phase ? 2 / plan.NominalHz : 0) + (plan.SampleEvery * plan.StepS);
            if (Limits.InEvent.Contains(limit) && Math.Min(first.EndS, plan.EndS) - first.StartS < leastS)
            {
                return $"limits.{limit.Key} needs an event that lasts over {leastS:0.####} s.";
            }
        }

        return null;
    }
}
