using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Measures;

/// <summary>Sentences on why a pass may mean less than it seems to.</summary>
internal static class Caveats
{
    /// <summary>The events that do not happen, or that change nothing.</summary>
    public static IEnumerable<string> OfPlan(TestPlan plan) => plan.LateEvents().Concat(
        from e in plan.Scenario.Events
        let reason = WhyIdle(e, plan)
        where reason is not null
        select $"The {e.Name} at {e[GridEvent.At]:0.######} s tests nothing: {reason}.");

    /// <summary>The verdicts that a run has passed only because they were not judged.</summary>
    public static IEnumerable<string> OfRun(TestPlan plan, Figures figures)
    {
        if (figures.Trip != Trip.None)
        {
            yield break;
        }

        if (figures.RunningAtS is not { } runningS)
        {
            yield return $"The converter never started in these {figures.SimulatedS:0.###} s, so nothing was tested.";
            yield break;
        }

        foreach (GridEvent e in plan.Scenario.Events.Where(e => e.Occurrences.First().EndS <= runningS))
        {
            yield return
                $"The {e.Name} at {e[GridEvent.At]:0.######} s is over before the converter starts, at {runningS:0.###} s.";
        }

        if (plan.Recorded)
        {
            yield break;
        }

        if (figures.RecoveryErrorPu is null && plan.Disturbances.Any(span => double.IsFinite(span.EndS)))
        {
            yield return plan.Disturbances[0].StartS < Moments.RestS
                ? $"Recovery was not judged: that needs {Moments.RestS} s before the first event."
                : plan.Disturbances.Any(span => double.IsInfinity(span.EndS))
                    ? "Recovery was not judged, because an event lasts to the end of the run."
                    : "Recovery was not judged: that needs " +
                        $"duration_s = {Enough(plan.Disturbances.Max(span => span.EndS))} or more.";
        }
        else if (figures.MovementAtEndPu is null)
        {
            double lastS = plan.Scenario.Edges(_ => true).Where(time => time < plan.EndS).Append(runningS).Max();
            yield return $"The run is too short to judge whether it is steady: that needs duration_s = {Enough(lastS)} or more.";
        }
    }

    private static double Enough(double lastChangeS) => Math.Ceiling(Math.Round((lastChangeS + Moments.RestS) * 100, 6)) / 100;

    private static string? WhyIdle(GridEvent e, TestPlan plan)
    {
        Scenario scenario = plan.Scenario;
        (double before, double after) = (e[GridEvent.At] - 1e-7, e[GridEvent.At]);
        bool still = e[GridEvent.Jump] == 0;
        double Load(double timeS) =>
            scenario.Active(EventKind.Load, timeS).LastOrDefault()?[GridEvent.LoadP] ?? scenario[NetworkKeys.LoadP];
        bool CutOff((double StartS, double EndS) span) =>
            scenario.IslandedAt(span.StartS) && scenario.IslandedAt(Math.Min(span.EndS, plan.EndS) - 1e-7);
        bool SameSetPoints(Scenario one) => ParameterFile.Differences(one.ControlAt(before), one.ControlAt(after)) is [];
        return e.Kind switch
        {
            _ when e.DurationS < plan.StepS - 1e-9 => "it is shorter than a control step",
            <= EventKind.Harmonic when e.Occurrences.All(CutOff) => "the breaker to the source is open",
            EventKind.Sag when still && e[GridEvent.Retained] == 1 => "retained_pu is 1",
            EventKind.Swell when still && e[GridEvent.Voltage] == 1 => "voltage_pu is 1",
            EventKind.PhaseJump when still => "phase_jump_deg is 0",
            EventKind.Frequency when e[GridEvent.Delta] == 0 => "delta_hz is 0",
            EventKind.Harmonic when e[GridEvent.Magnitude] == 0 => "magnitude_pu is 0",
            EventKind.Harmonic when e[GridEvent.Order] % 3 == 0 => "a multiple of 3 does not reach a three-wire converter",
            EventKind.Impedance when scenario.LineAt(before) == scenario.LineAt(after) => "the line stays as it was",
            EventKind.Setpoint when plan.Converters.All(SameSetPoints) => "the set points stay as they were",
            EventKind.Load when Load(before) == Load(after) => "the load stays as it was",
            _ => null,
        };
    }
}
