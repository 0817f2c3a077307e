using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;

namespace Dcvoc.Host.Sweeps;

/// <summary>Sentences on why a sweep's counts may mean less than they seem to.</summary>
internal static class SweepCaveats
{
    public static IEnumerable<string> Of(Sweep sweep)
    {
        string Share(int count) => $"{count} of {sweep.Results.Count} runs";
        if (sweep.Results.Count(r => r.Unjudged()) is > 0 and int unjudged)
        {
            yield return $"{Share(unjudged)} were not judged on settling or on recovery, and count as holding. " +
                "Both need an event that starts after 1 s, lasts 0.4 s, and is over 1 s before duration_s.";
        }

        if (sweep.Results.Where(r => r.Caveat is not null).ToList() is [var first, ..] idle)
        {
            yield return $"{Share(idle.Count)} have an event with no effect. {first.Caveat}";
        }

        if (sweep.Results.Count(r => r.Steps.Any(step => step.LimitedBy == RiseLimit.Ramp)) is > 0 and int ramped)
        {
            yield return $"In {Share(ramped)} a step is limited by the set point's ramp. {Caveats.RampAdvice}";
        }

        if (!sweep.Plan.Keys().Any(SweepPlan.IsOfEvent))
        {
            yield return "This sweep has no event. It tests only that the converter starts and is steady.";
        }

        if (sweep.Results.Count(r => r.Build != Provenance.FirmwareBuild) is > 0 and int old)
        {
            yield return $"{Share(old)} come from the journal of another build of the firmware, and were not run again. " +
                "To run them with this one, choose a new folder.";
        }

        foreach (string axis in IdleAxes(sweep))
        {
            yield return axis;
        }
    }

    /// <summary>An axis along which no figure changes in any digit, such as a gain that the law does not have.</summary>
    private static IEnumerable<string> IdleAxes(Sweep sweep)
    {
        SweepPlan plan = sweep.Plan;
        return
            from axis in plan.Axes.Index()
            where sweep.Complete && plan.RandomPoints == 0 && axis.Item.Values.Length > 1
            from law in sweep.Results.GroupBy(plan.LawOf)
            where law.Any(r => r.Refusal is null) && law
                .GroupBy(r => string.Join('\n', plan.PointOf(r).Where((_, index) => index != axis.Index)))
                .All(line => line.DistinctBy(r => (r.Refusal, r.Trip, r.MovementPu, r.RecoveryErrorPu, r.PeakCurrentPu))
                    .Count() == 1)
            select $"{axis.Item.Key} changes nothing for {law.Key}: all its values give the same figures.";
    }
}
