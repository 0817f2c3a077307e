using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// The PLL baseline. Its margin is the PLL's restoring term: the part of the source that is in phase with the terminal voltage.
/// </summary>
internal sealed class PllModel : LawModel<PllInfo>
{
    public override int SlowStages => 2;

    public override IEnumerable<(Parameter Key, int Power)> OuterGains => [(DcvocInfo.Kp, 1), (DcvocInfo.KPlli, 2)];

    public override string NoPoint => "the line cannot carry the current asked for, so the PLL loses the grid if this lasts";

    public override IEnumerable<OperatingPoint> Points(Rule rule, Complex line, Complex source, double offHz) =>
        Equilibrium.Roots(voltage => Equilibrium.Aligned(rule, line, source, voltage, Resting(rule, voltage, voltage)));

    public override (Variation Reference, Variation Turn) Linearise(LinearLaw law)
    {
        (ParameterSet control, OperatingPoint point, double level, Variation u) = (law.Rule.Control, law.Point, law.Level, law.U);

        // dθ/dt = k_pllp·u_q + k_plli·∫u_q dt
        Complex toward = LinearLaw.Toward(point.U);
        Variation angle = law.System.Scalar();
        Variation across = (toward * u).Im - (level * angle);
        Variation turn = law.StepS * ((PllInfo.KpOf(control) * across) + law.Integral(PllInfo.KiOf(control), across));
        law.System.Next(angle, angle + turn);

        // The rule sets the reactive current. At the limit it sets the active current too, and otherwise the power loop does.
        Variation current = law.Slope((voltage, slow) => Resting(law.Rule, voltage, slow).Current);
        if (!point.Limited)
        {
            Variation error = law.Slope((voltage, slow) => voltage * Resting(law.Rule, voltage, slow).Current.Real)
                - ((Complex.Conjugate(law.RestingBridge) * u) + (Complex.Conjugate(point.U) * law.Bridge)).Re;
            current = (control.Number(PllInfo.PowerKp) * error)
                + law.Integral(PllInfo.PowerKiOf(control), error) + (J * current.Im);
        }

        return ((Complex.Conjugate(toward) * current) + (J * point.I * angle), turn);
    }

    public override IEnumerable<IEnumerable<string>> Remedies(Scenario scenario) =>
    [
        Cures.Scaled(PllInfo.PllKp, PllInfo.KpOf(scenario.Control), 0.5, 2, 0.25),
        Cures.Scaled(PllInfo.PllKi, PllInfo.KiOf(scenario.Control), 0.5, 0.1),
        Cures.Scaled(PllInfo.PowerKi, PllInfo.PowerKiOf(scenario.Control), 0.5, 0.2),
        [$"{Parameters.Law.Key}={Parameters.Law.Format(Parameters.Law.Default)}"],
    ];

    /// <summary>The current at which the power loop rests, in the frame of the terminal voltage.</summary>
    private static (Complex Current, bool Limited) Resting(Rule rule, double voltage, double slowVoltage)
    {
        // With no power measured and a proportional gain of 1/u, the loop's output is p/u, within its limit.
        Firmware.Float.PllSettings k = rule.Settings.Law.Pll;
        (k.PowerProportional, k.PowerIntegral, k.ReactiveFilter) = ((float)(1 / Math.Max(voltage, 1e-6)), 0, 1);
        Firmware.Float.Feedback now = rule.FeedbackAt(voltage, slowVoltage);
        var output = new Firmware.Float.Output();
        var law = new Firmware.Float.PllLaw();
        law.Update(k, now.Demand);
        law.Step(k, now, output);
        return (new Complex(output.Current.Re, output.Current.Im), output.Limited);
    }
}
