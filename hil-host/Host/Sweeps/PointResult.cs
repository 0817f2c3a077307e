using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Sweeps;

/// <summary>The response of an edge's main signal.</summary>
internal sealed record PointStep(EventEdge When, double? RiseS, double? SettlingS, double? OvershootPercent)
{
    public RiseLimit? LimitedBy { get; init; }
}

/// <summary>
/// One job of a sweep. Null means that the scenario gives no ground for the figure or the verdict, or that it comes from the
/// journal of a release that did not measure it. The voltage and the reactive current are those of the positive sequence.
/// Of several converters, the worst gives the verdicts and the peaks, and the first gives the rest. Of several sags, the one
/// that is furthest from its band gives the voltage, the reactive current and the demand.
/// </summary>
internal sealed record PointResult(
    int Job, string? Refusal, Trip Trip, bool? Settled, bool? Recovered,
    double? MovementPu, double? RecoveryErrorPu, double? PeakCurrentPu,
    double? VoltagePu, double? ReactiveCurrentPu, double? DemandPu)
{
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

    /// <summary>Whether it ends a sag drawing reactive current where it should deliver some.</summary>
    public bool Absorbs() => DemandPu > 0 && ReactiveCurrentPu < -Sequences.LeastPu;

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
                Build = Provenance.FirmwareBuild,
            };
        }

        Meter[] meters = [.. plan.Converters.Select((_, n) => new Meter(plan, n))];
        var steps = new StepMeter(plan, mainOnly: true);
        Rig.InProcess.Run(plan, new EachConverter([new SampleFan(meters[0], steps), .. meters[1..]]), cancel);
        Figures[] each = Recovery.Judged(plan, [.. meters.Select(meter => meter.Read())], cancel);
        var tolerances = Tolerances.Of(scenario, Tolerances.SweepRecoveredPu);
        var verdicts = Verdicts.Together([.. each.Select(one => Verdicts.Of(one, tolerances))]);
        bool ran = verdicts.Connected && each.All(one => one.RunningAtS is not null);

        // With no event, the end is what must settle. With none that passes, coming to rest is all the recovery there is.
        var moments = new Moments(plan);
        (bool calm, bool lasting) = (moments.All.Count == 0, moments.All.Count > 0 && moments.All.All(moments.Lasts));
        bool? settled = calm ? verdicts.SteadyAtEnd : verdicts.SettledInEvent;
        bool? recovered = lasting ? verdicts.SteadyAtEnd : verdicts.Recovered;
        bool distorts = scenario.Events.Any(e => e.Distorts);
        (double Voltage, double Current, double Demand)? support = WorstSupport(each[0], scenario, moments, distorts);
        return new PointResult(
            job, null, each.Where(one => one.Trip != Trip.None).MinBy(one => one.TripAtS)?.Trip ?? Trip.None,
            ran & settled, ran & recovered, each.Max(one => calm ? one.MovementAtEndPu : one.MovementInEvents()),
            each.Max(one => lasting ? one.MovementAtEndPu : one.RecoveryErrorPu), each.Max(one => one.PeakCurrentPu),
            support?.Voltage, support?.Current, support?.Demand)
        {
            SteadyBefore = tolerances.Steady(each.Max(one => one.MovementBeforePu)),
            Sequences = distorts ? each[0].SequencesInEvent : null,
            PhasePeakPu = each.Max(one => one.PhasePeaksInEvent?.LargestPu),
            Steps = [.. steps.Steps.Select(s =>
                new PointStep(s.When, s.Main()?.RiseS, s.Main()?.SettlingS, s.Main()?.OvershootPercent)
                {
                    LimitedBy = s.Main()?.LimitedBy,
                })],
            Caveat = Caveats.OfPlan(plan).FirstOrDefault(),
            Build = Provenance.FirmwareBuild,
        };
    }

    /// <summary>A set point is an admittance in the paper's law, so its share of the current is q_ref·u.</summary>
    private static (double Voltage, double Current, double Demand)? WorstSupport(
        Figures f, Scenario scenario, Moments moments, bool distorts) => (
        from e in f.LaterEvents.Prepend(new EventFigures(0, f.InEvent, null, f.SequencesInEvent))
            .Zip(moments.Later.Prepend(moments.Event))
        where e.First.Levels is not null
        let sequences = distorts ? e.First.Sequences : null
        let voltage = sequences?.PositiveVoltagePu ?? e.First.Levels!.UPu
        let current = sequences?.ReactiveCurrentPu ?? e.First.Levels!.ReactiveCurrentPu
        let setPoint = scenario.ControlAt(e.Second.InEventFromS).Number(Parameters.QRef)
        let demand = ReactiveBand.Demand(setPoint * voltage, scenario[Parameters.Kl], voltage)
        let band = ReactiveBand.About(demand)
        orderby Math.Max(0, Math.Max(band.LowPu - current, current - band.HighPu)) descending
        select ((double, double, double)?)(voltage, current, demand)).FirstOrDefault();
}

/// <summary>The counts for one law.</summary>
internal sealed record Tally(
    string Law, int Points, int Refused, int Tripped, int NotSettled, int NotRecovered, int InBand, double PeakCurrentPu)
{
    /// <summary>Such a point also counts among the others, by what it did in the event.</summary>
    public int NotSteadyBefore { get; init; }

    public int Absorbing { get; init; }

    /// <summary>Those that count as holding for want of a verdict.</summary>
    public int NotJudged { get; init; }

    public static Tally Of(string law, IReadOnlyCollection<PointResult> r) => new(
        law, r.Count, r.Count(p => p.Refusal is not null), r.Count(p => p.Trip != Trip.None), r.Count(p => p.Settled == false),
        r.Count(p => p.Recovered == false), r.Count(p => p.InBand == true), r.Max(p => p.PeakCurrentPu) ?? 0)
    {
        NotSteadyBefore = r.Count(p => p.SteadyBefore == false),
        Absorbing = r.Count(p => p.Absorbs()),
        NotJudged = r.Count(p => p.Unjudged()),
    };

    public bool Holds() => Refused + Tripped + NotSettled + NotRecovered == 0;
}
