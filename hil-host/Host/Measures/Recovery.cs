using Dcvoc.Firmware;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Measures;

/// <summary>
/// Where some events pass and others last, as a sag does while the frequency falls, the converter has no earlier state to return
/// to. It has recovered if it ends where it does in a second run, with only the events that last.
/// </summary>
internal static class Recovery
{
    /// <summary>Each converter's figures, with the recovery error from that second run where one is needed.</summary>
    public static Figures[] Judged(TestPlan plan, Figures[] each, CancellationToken cancel)
    {
        if (plan.Scenario.Events.Count < 2 || plan.Recorded || plan.Measured)
        {
            return each;
        }

        var moments = new Moments(plan);
        var lasting = moments.All.Where(moments.Lasts).Select(occurrence => occurrence.Event).ToHashSet();
        bool mixed = lasting.Count > 0 && moments.All.Any(occurrence => !lasting.Contains(occurrence.Event));
        if (!mixed || each.All(figures => figures.Ending is null))
        {
            return each;
        }

        var calm = new TestPlan(plan.Scenario.WithoutEvents(e => !lasting.Contains(e)));
        Meter[] meters = [.. each.Select((_, n) => new Meter(calm, n))];
        Rig.InProcess.Run(calm, new EachConverter(meters), cancel);
        return
        [
            .. each.Zip(meters.Select(meter => meter.Read()), (own, other) =>
                own.Ending is { } ending && other is { Trip: Trip.None, Ending: [.., var last] }
                    ? own with { RecoveryErrorPu = ending.Max(phasor => (phasor - last).Magnitude) }
                    : own),
        ];
    }
}
