using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Sweeps;

/// <summary>
/// One job of a sweep. The band is −0.1 to +0.2 pu about k_l·(0.9 − u), and counts only where the point settles.
/// Null means that the scenario gives no ground for the verdict.
/// </summary>
internal sealed record PointResult(
    int Job, string? Refusal, Trip Trip, bool? Settled, bool? Recovered, bool? InBand,
    double? MovementPu, double? RecoveryErrorPu, double? PeakCurrentPu,
    double? VoltagePu, double? ReactiveCurrentPu, double? DemandPu)
{
    public const double BandBelowPu = 0.1;
    public const double BandAbovePu = 0.2;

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
            return new PointResult(job, refusal.Message, Trip.None, null, null, null, null, null, null, null, null, null);
        }

        var meter = new Meter(plan);
        Rig.InProcess.Run(plan, meter, cancel);
        Figures f = meter.Read();
        bool? Holds(double? figure) =>
            f.Trip != Trip.None || f.RunningAtS is null ? false : figure is null ? null : figure < Verdicts.SettledPu;

        double? movement = plan.Disturbances.Count == 0 ? f.MovementAtEndPu : f.MovementInEventPu;
        double? demand = f.InEvent is null ? null : scenario[Parameters.Kl] * Math.Max(0, 0.9 - f.InEvent.UPu);
        double? excess = f.InEvent?.ReactiveCurrentPu - demand;
        bool? inBand = excess is null ? null : Holds(movement) != false && excess is >= -BandBelowPu and <= BandAbovePu;
        return new PointResult(
            job, null, f.Trip, Holds(movement), Holds(f.RecoveryErrorPu), inBand,
            movement, f.RecoveryErrorPu, f.PeakCurrentPu, f.InEvent?.UPu, f.InEvent?.ReactiveCurrentPu, demand);
    }
}

/// <summary>The counts for one law.</summary>
internal sealed record Tally(
    string Law, int Points, int Refused, int Tripped, int NotSettled, int NotRecovered, int InBand, double PeakCurrentPu)
{
    public static Tally Of(string law, IReadOnlyCollection<PointResult> r) => new(
        law, r.Count, r.Count(p => p.Refusal is not null), r.Count(p => p.Trip != Trip.None), r.Count(p => p.Settled == false),
        r.Count(p => p.Recovered == false), r.Count(p => p.InBand == true), r.Max(p => p.PeakCurrentPu) ?? 0);

    public bool Holds() => Refused + Tripped + NotSettled + NotRecovered == 0;
}
