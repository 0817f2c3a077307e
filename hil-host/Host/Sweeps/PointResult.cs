using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Sweeps;

/// <summary>The response of an edge's main signal.</summary>
internal sealed record PointStep(EventEdge When, double? RiseS, double? SettlingS, double? OvershootPercent);

/// <summary>
/// One job of a sweep. Null means that the scenario gives no ground for the figure or the verdict, or that it comes from the
/// journal of a release that did not measure it. The voltage and the reactive current are those of the positive sequence.
/// Of several converters, the worst gives the verdicts and the peaks, and the first gives the rest.
/// </summary>
internal sealed record PointResult(
    int Job, string? Refusal, Trip Trip, bool? Settled, bool? Recovered,
    double? MovementPu, double? RecoveryErrorPu, double? PeakCurrentPu,
    double? VoltagePu, double? ReactiveCurrentPu, double? DemandPu)
{
    /// <summary>It changes with any change of the firmware's source, such as an edit to a user's law.</summary>
    public static string ThisBuild { get; } = $"{typeof(Device).Module.ModuleVersionId:N}"[..8];

    /// <summary>Worked out from the figures, so that every journal is judged by the same band.</summary>
    public bool? InBand =>
        DemandPu is { } demand && ReactiveCurrentPu is { } current
            ? Settled != false && ReactiveBand.About(demand).Holds(current)
            : null;

    /// <summary>False where the line cannot carry the set point even before the event.</summary>
    public bool? SteadyBefore { get; init; }

    /// <summary>Only in an unbalanced or distorted test.</summary>
    public Sequences? Sequences { get; init; }

    /// <summary>The largest line current in any phase, from two cycles into the event.</summary>
    public double? PhasePeakPu { get; init; }

    public IReadOnlyList<PointStep> Steps { get; init; } = [];

    /// <summary>Why an event of this point tests nothing.</summary>
    public string? Caveat { get; init; }

    public string? Build { get; init; }

    public bool Holds() => Refusal is null && Trip == Trip.None && Settled != false && Recovered != false;

    /// <summary>Whether it holds only because a verdict that its scenario calls for is missing.</summary>
    public bool Unjudged() => Holds() && (Settled is null || (Recovered is null && DemandPu is not null));

    public static PointResult Run(int job, Scenario scenario, CancellationToken cancel = default)
    {
        TestPlan plan;
        try
        {
            plan = new TestPlan(scenario);
        }
        catch (InputException refusal)
        {
            return new PointResult(job, refusal.Message, Trip.None, null, null, null, null, null, null, null, null)
            {
                Build = ThisBuild,
            };
        }

        Meter[] meters = [.. plan.Converters.Select((_, n) => new Meter(plan, n))];
        var steps = new StepMeter(plan, mainOnly: true);
        Rig.InProcess.Run(plan, new EachConverter([new SampleFan(meters[0], steps), .. meters[1..]]), cancel);
        Figures[] each = [.. meters.Select(meter => meter.Read())];
        Figures f = each[0];
        Trip trip = each.Where(one => one.Trip != Trip.None).MinBy(one => one.TripAtS)?.Trip ?? Trip.None;
        bool? Holds(double? figure) =>
            trip != Trip.None || each.Any(one => one.RunningAtS is null) ? false
                : figure is null ? null : figure < Verdicts.SettledPu;

        double? movement = each.Max(one => plan.Disturbances.Count == 0 ? one.MovementAtEndPu : one.MovementInEventPu);
        double? recovery = each.Max(one => one.RecoveryErrorPu);
        Sequences? sequences = scenario.Events.Any(e => e.Distorts) ? f.SequencesInEvent : null;
        double? voltage = sequences?.PositiveVoltagePu ?? f.InEvent?.UPu;
        double? demand = voltage is { } u ? scenario[Parameters.Kl] * Math.Max(0, ReactiveBand.SagPu - u) : null;
        return new PointResult(
            job, null, trip, Holds(movement), Holds(recovery), movement, recovery, each.Max(one => one.PeakCurrentPu),
            voltage, sequences?.ReactiveCurrentPu ?? f.InEvent?.ReactiveCurrentPu, demand)
        {
            SteadyBefore = each.Max(one => one.MovementBeforePu) is { } before ? before < Verdicts.SettledPu : null,
            Sequences = sequences,
            PhasePeakPu = each.Max(one => one.PhasePeaksInEvent?.LargestPu),
            Steps = [.. steps.Steps.Select(s =>
                new PointStep(s.When, s.Main()?.RiseS, s.Main()?.SettlingS, s.Main()?.OvershootPercent))],
            Caveat = Caveats.OfPlan(plan).FirstOrDefault(),
            Build = ThisBuild,
        };
    }
}

/// <summary>The counts for one law.</summary>
internal sealed record Tally(
    string Law, int Points, int Refused, int Tripped, int NotSettled, int NotRecovered, int InBand, double PeakCurrentPu)
{
    /// <summary>Such a point also counts among the others, by what it did in the event.</summary>
    public int NotSteadyBefore { get; init; }

    public static Tally Of(string law, IReadOnlyCollection<PointResult> r) => new(
        law, r.Count, r.Count(p => p.Refusal is not null), r.Count(p => p.Trip != Trip.None), r.Count(p => p.Settled == false),
        r.Count(p => p.Recovered == false), r.Count(p => p.InBand == true), r.Max(p => p.PeakCurrentPu) ?? 0)
    {
        NotSteadyBefore = r.Count(p => p.SteadyBefore == false),
    };

    public bool Holds() => Refused + Tripped + NotSettled + NotRecovered == 0;
}
