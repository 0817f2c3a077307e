using Dcvoc.Firmware;

namespace Dcvoc.Host.Measures;

internal sealed record StateChange(double TimeS, ConverterState State);

/// <summary>The DC link's extremes while the converter switches, and its means in the windows of <see cref="Figures"/>.</summary>
internal sealed record DcLevels(double LowestPu, double HighestPu, double? BeforePu, double? InEventPu, double? FinalPu);

/// <summary>
/// The figures of a run. The event is the first one; "before", "in event" and "final" are the 0.2 s before its start,
/// its end and the run's end. A movement is the furthest that the current phasor is, in its window, from its last
/// value there. Null means that the run gives no ground for the figure.
/// </summary>
internal sealed record Figures(
    double SimulatedS, double? RunningAtS, Trip Trip, double? TripAtS, double PeakCurrentPu,
    double? LowestVoltagePu, double? HighestVoltagePu, double? MostReactivePowerPu, double RidingThroughS,
    Levels? Before, Levels? InEvent, Levels? Final,
    double? MovementBeforePu, double? MovementInEventPu, double? MovementAtEndPu, double? RecoveryErrorPu,
    IReadOnlyList<StateChange> States)
{
    /// <summary>In the same window as <see cref="InEvent"/>.</summary>
    public Sequences? SequencesInEvent { get; init; }

    /// <summary>From two cycles into the event to its end.</summary>
    public PhasePeaks? PhasePeaksInEvent { get; init; }

    /// <summary>Null on a stiff DC source.</summary>
    public DcLevels? Dc { get; init; }

    /// <summary>This and the next two cost more to take, so only <see cref="FullMeter"/> does.</summary>
    public PowerQuality? QualityInEvent { get; init; }

    public PowerQuality? QualityAtEnd { get; init; }

    public IReadOnlyList<EventSteps> Steps { get; init; } = [];
}

/// <summary>What the figures amount to. Null means not judged.</summary>
internal sealed record Verdicts(
    bool Connected, bool? SteadyBefore, bool? SettledInEvent, bool? Recovered, bool? SteadyAtEnd, string Text)
{
    public const double SettledPu = 0.02;

    /// <summary>Wider than <see cref="SettledPu"/>, because a run may end while the law's slow mode still decays.</summary>
    public const double RecoveredPu = 0.05;

    public bool Passed => Connected && Recovered != false && SteadyAtEnd != false;

    public static Verdicts Of(Figures f)
    {
        bool? before = Under(f.MovementBeforePu, RecoveredPu);
        bool? settled = Under(f.MovementInEventPu, SettledPu);
        bool? steady = Under(f.MovementAtEndPu, RecoveredPu);
        bool? recovered = Under(f.RecoveryErrorPu, RecoveredPu);
        if (f.Trip != Trip.None)
        {
            return new Verdicts(false, null, null, recovered is null ? null : false, null,
                $"Tripped on {Names.Words(f.Trip)} at {f.TripAtS:0.000} s.");
        }

        if (f.RunningAtS is null)
        {
            return new Verdicts(f.SimulatedS < 0.5, null, null, null, null, "Still synchronising at the end.");
        }

        if (before == false && steady == false)
        {
            return new Verdicts(
                true, before, settled, false, steady, "Stayed connected, but had no steady state, even before the event.");
        }

        string?[] parts =
        [
            before == false ? "had no steady state before the event" : null,
            settled switch { true => "settled in the event", false => "was still moving at the event's end", _ => null },
            recovered switch { true => "recovered", false => "did not recover", _ => null },
            steady == false ? "is not steady at the end" : steady == true && recovered != true ? "is steady at the end" : null,
        ];
        string text = string.Join(", ", parts.Prepend("Stayed connected").OfType<string>());
        return new Verdicts(true, before, settled, recovered, steady, text + ".");
    }

    /// <summary>Of several converters: a verdict is false if it is for any, and the text is that of the first to fail.</summary>
    public static Verdicts Together(IReadOnlyList<Verdicts> each)
    {
        bool? All(Func<Verdicts, bool?> verdict) => each.Select(verdict).Aggregate((a, b) => a & b);
        (int index, Verdicts worst) = each.Index().OrderBy(item => item.Item.Connected).ThenBy(item => item.Item.Passed)
            .ThenBy(item => item.Item.SettledInEvent != false).First();
        string text = each.Count == 1 ? worst.Text
            : each.All(other => other.Text == worst.Text) ? $"All {each.Count} converters: {worst.Text}"
            : $"Converter {index}: {worst.Text} {each.Count(other => other.Passed)} of {each.Count} converters passed.";
        return new Verdicts(
            each.All(v => v.Connected), All(v => v.SteadyBefore), All(v => v.SettledInEvent), All(v => v.Recovered),
            All(v => v.SteadyAtEnd), text);
    }

    private static bool? Under(double? figure, double limit) => figure is null ? null : figure < limit;
}
