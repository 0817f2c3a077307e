using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Measures;

/// <summary>Sentences on why a pass may mean less than it seems to.</summary>
internal static class Caveats
{
    public static string RampAdvice { get; } = $"To see the law's own response, set {Parameters.Ramp.Key} = 1000.";

    /// <summary>The events that do not happen, or that change nothing.</summary>
    public static IEnumerable<string> OfPlan(TestPlan plan) => plan.LateEvents().Concat(
        from e in plan.Scenario.Events
        let reason = WhyIdle(e, plan)
        where reason is not null
        select $"The {e.Name} at {e[GridEvent.At]:0.######} s tests nothing: {reason}.");

    /// <summary>The verdicts that a run has passed only because they were not judged.</summary>
    public static IEnumerable<string> OfRun(TestPlan plan, Figures figures)
    {
        if (figures.TripAtS is not null)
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

        foreach (EventSteps steps in figures.Steps.Where(steps => steps.Main()?.LimitedBy == RiseLimit.Ramp).Take(1))
        {
            yield return $"The step at {steps.When.AtS:0.######} s is limited by the set point's ramp, which alone takes " +
                $"{1000 * StepMeter.RampS(plan.Scenario, steps.When.Main, steps.When.AtS):0.#} ms. {RampAdvice}";
        }

        if (plan.Recorded)
        {
            yield break;
        }

        var moments = new Moments(plan);
        double enoughS = Enough(Math.Max(moments.LastChangeS, runningS));
        string longer = plan.Measured ? $"a recording of {enoughS} s or more" : $"duration_s = {enoughS} or more";
        if (figures.RecoveryErrorPu is null && moments.All.Any(e => e.IsFault || !moments.Lasts(e)))
        {
            bool lasting = moments.All.Any(moments.Lasts);
            double leadS = runningS == 0 ? Moments.WindowS : Moments.RestS;
            yield return !lasting && figures.MovementBeforePu is null
                ? $"Recovery was not judged: that needs {leadS} s before the first event."
                : figures.MovementAtEndPu is null && !moments.Lasts(moments.Event)
                    ? $"Recovery was not judged: that needs {longer}."
                    : "Recovery was not judged, because an event lasts to the end of the run.";
        }
        else if (figures.MovementAtEndPu is null)
        {
            yield return $"The run is too short to judge whether it is steady: that needs {longer}.";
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
