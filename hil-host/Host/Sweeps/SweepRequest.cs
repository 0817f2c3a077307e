using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Sweeps;

/// <summary>A sweep as a user asks for it, before the defaults are filled in.</summary>
internal sealed record SweepRequest(Scenario Scenario)
{
    public string[] Axes { get; init; } = [];

    public string[] Picks { get; init; } = [];

    public string[]? Laws { get; init; }

    public int RandomPoints { get; init; }

    public int Seed { get; init; } = 1;

    public bool Wide { get; init; }

    public bool Compound { get; init; }

    public bool Moving { get; init; }

    public bool NoEvent { get; init; }

    /// <summary>
    /// The checked plan, and what the user should know of how it was read. If the same request made the <paramref name="stored"/>
    /// plan in an earlier release, under other defaults, that one goes on.
    /// </summary>
    public (SweepPlan Plan, List<string> Notes) Plan(SweepPlan? stored = null)
    {
        if (RandomPoints < 0 || ((Wide || Compound) && RandomPoints == 0))
        {
            throw new InputException(
                RandomPoints < 0 ? "--random must be 1 or more." : $"{(Wide ? "--wide" : "--compound")} needs --random N.");
        }

        if (Moving && (NoEvent || Scenario.Events is not [{ Kind: EventKind.Sag }, { Kind: EventKind.Frequency }, ..]))
        {
            throw new InputException(
                "--moving brings a sag and a frequency ramp as events 1 and 2. It takes no other kinds there.");
        }

        Axis[] given = [.. Axes.Select(Axis.Parse)];
        Axis[] picks = [.. Picks.Select(text => Axis.Parse(text) with { Pick = true })];
        Axis? lawAxis = given.Concat(picks).FirstOrDefault(axis =>
            axis.Target() == Parameters.Law && !SweepPlan.IsOfConverter(axis.Key));
        bool hasEvent = Scenario.Events.Count > 0 || given.Concat(picks).Any(axis => SweepPlan.IsOfEvent(axis.Key));
        if (NoEvent && hasEvent)
        {
            throw new InputException("--no-event goes with neither an event in the scenario nor an axis of one.");
        }

        string[] own = [.. Scenario.Entries.Select(entry => $"{entry.Key}={entry.Text}")];
        bool addsSag = !hasEvent && !NoEvent;
        string[]? laws = Laws ?? lawAxis?.Values;
        var plan = new SweepPlan(
            addsSag ? WithStandardSag(own) : own,
            AllAxes([.. given.Where(axis => axis != lawAxis)], [.. picks.Where(axis => axis != lawAxis)]),
            [.. (laws ?? DefaultLaws()).Select(law => law.ToLowerInvariant()).Distinct()], RandomPoints, Seed)
        {
            Compound = Compound,
        };
        if (stored is not null)
        {
            bool asBefore = addsSag && stored.Settings.SequenceEqual(own);
            SweepPlan earlier = plan with
            {
                Settings = asBefore ? own : plan.Settings,
                Laws = laws is null && stored.Laws is [var first, _] && first == plan.Laws[0] ? stored.Laws : plan.Laws,
            };
            (plan, addsSag) = earlier.Fingerprint() == stored.Fingerprint() ? (stored, addsSag && !asBefore) : (plan, addsSag);
        }

        List<string> notes = [.. Axes.Select(text => Axis.Ambiguity(text, Allows)).OfType<string>()];
        try
        {
            plan.Check();
        }
        catch (InputException error) when (notes.Count > 0)
        {
            throw new InputException($"{error.Message} {notes[0]}", error);
        }

        const string Added = "The scenario has no event, so each point gets the standard sag: 2 s long, from 3 s on. " +
            "To test only the steady state, add --no-event.";
        return (plan, addsSag ? [.. notes, Added] : notes);
    }

    /// <summary>
    /// The default law meets its rival, and any other meets the default law. Converters that differ are their own comparison.
    /// </summary>
    private string[] DefaultLaws() =>
    [
        .. new[] { LawInfo.Of(Scenario.Control), LawInfo.All[0], LawInfo.All.Last(law => law.IsRival) }
            .Distinct().Take(Scenario.Entries.Any(entry => SweepPlan.IsOfConverter(entry.Key)) ? 1 : 2)
            .Select(law => law.Key),
    ];

    /// <summary>The run lasts at least as long as the standard one.</summary>
    private string[] WithStandardSag(string[] own) =>
        Scenario.DurationS > new Scenario([]).With(SweepPlan.StandardSettings).DurationS
            ? [.. SweepPlan.StandardSettings, .. own]
            : [.. own, .. SweepPlan.StandardSettings];

    /// <summary>An axis that comes by default gives way to one that is asked for, and a wide one also to the scenario.</summary>
    private Axis[] AllAxes(Axis[] given, Axis[] picks)
    {
        bool Free(Axis axis) =>
            !given.Concat(picks).Any(asked => asked.Target() == axis.Target()) && !(NoEvent && SweepPlan.IsOfEvent(axis.Key));
        bool Stated(Axis axis) => Scenario.Entries.Any(entry => KeyTable.Lookup(entry.Key)?.Parameter == axis.Target())
            || (axis.Target() == Keys.GridFrequency && Scenario.Has(Parameters.NominalHz));
        return
        [
            .. given.Length > 0 || Moving ? given : SweepPlan.StandardAxes.Where(Free),
            .. SweepPlan.MovingAxes.Where(axis => Moving && Free(axis)), .. picks,
            .. SweepPlan.WideAxes.Where(axis => Wide && Free(axis) && !Stated(axis)),
        ];
    }

    private bool Allows(string key, string value)
    {
        try
        {
            Scenario.With([new TomlEntry(key, value, "--axis")]);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
