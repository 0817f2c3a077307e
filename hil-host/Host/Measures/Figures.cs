using System.Numerics;
using System.Text.Json.Serialization;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Measures;

internal sealed record StateChange(double TimeS, ConverterState State);

/// <summary>The DC link's extremes while the converter switches, and its means in the windows of <see cref="Figures"/>.</summary>
internal sealed record DcLevels(double LowestPu, double HighestPu, double? BeforePu, double? InEventPu, double? FinalPu);

/// <summary>The figures at the end of the event that starts at this time.</summary>
internal sealed record EventFigures(double AtS, Levels? Levels, double? MovementPu, Sequences? Sequences);

/// <summary>
/// The figures of a run, at its <see cref="Moments"/>. "Before", "in event" and "final" are the 0.2 s before the event's start,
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

    /// <summary>Each further sag, swell or fault.</summary>
    public IReadOnlyList<EventFigures> LaterEvents { get; init; } = [];

    /// <summary>The current's phasors in the final window, for <see cref="Recovery"/>, if the run has come to rest.</summary>
    [JsonIgnore]
    public IReadOnlyList<Complex>? Ending { get; init; }

    /// <summary>The most that it moves at the end of any event that is judged.</summary>
    public double? MovementInEvents() => LaterEvents.Select(e => e.MovementPu).Append(MovementInEventPu).Max();
}
