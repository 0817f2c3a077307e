using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>The stronger PLL. Its margin is the baseline's: the part of the source in phase with the terminal voltage.</summary>
internal sealed class PllPlusModel : LawModel<PllPlusInfo>
{
    public override int SlowStages => 4;

    public override IEnumerable<(Parameter Key, int Power)> OuterGains => [(PllPlusInfo.Kp, 1), (PllPlusInfo.Ki, 2)];

    public override string NoPoint => "the line cannot carry even the retreat's current, so the PLL loses the grid";

    public override IEnumerable<OperatingPoint> Points(Rule rule, Complex line, Complex source, double offHz) =>
        SupportModel.Points(
            rule, line, source, (voltage, lean) => Resting(rule, voltage, lean),
            (grid, voltage) => Equilibrium.Aligned(rule, line, grid, voltage, Resting(rule, voltage, 0)));

    public override (Variation Reference, Variation Turn) Linearise(LinearLaw law)
    {
        (ParameterSet control, OperatingPoint point) = (law.Rule.Control, law.Point);
        var support = new SupportModel(law);

        // dθ/dt = k_p·δ + k_i·∫δ dt, of which only the integrator turns the frame. In a deep sag the steering does.
        Variation angle = law.System.Scalar();
        Variation error = support.Error(angle);
        Variation turn = point.Lean is null
            ? law.StepS * law.Integral(control.Number(PllPlusInfo.Ki), error)
            : support.Following(error);
        law.System.Next(angle, angle + (support.Rate * law.StepS * error) + turn);

        Complex own = Admitted(law.Rule, law.Level, law.Level);
        Variation target = law.Slope((voltage, slow) => Admitted(law.Rule, voltage, slow)) - (Math.Abs(own.Real) * error)
            + support.ExtraChange();
        Variation current = support.Filtered(target);

        // At the limit only the current's angle is free.
        Complex wanted = own + support.Extra;
        current = point.Limited
            ? J * point.I * (1 / wanted * current).Im
            : Complex.Conjugate(LinearLaw.Toward(point.U)) * current;
        return (current + (J * point.I * angle), turn);
    }

    public override IEnumerable<IEnumerable<string>> Remedies(Scenario scenario) =>
    [
        Cures.Scaled(PllPlusInfo.Kp, scenario[PllPlusInfo.Kp], 0.5, 2, 0.25),
        Cures.Scaled(PllPlusInfo.Ki, scenario[PllPlusInfo.Ki], 0.5, 0.1),
    ];

    private static (Complex, bool) Resting(Rule rule, double voltage, double lean)
    {
        Complex wanted = Admitted(rule, voltage, voltage) + SupportModel.ExtraOf(rule, voltage, voltage, lean);
        double over = wanted.Magnitude / rule.Control.Number(Parameters.IMax);
        return (wanted / Math.Max(over, 1), over > 1);
    }

    /// <summary>The current of the admittance that the support asks for.</summary>
    private static Complex Admitted(Rule rule, double voltage, double slowVoltage)
    {
        Firmware.Float.GridSupport support = rule.FeedbackAt(voltage, slowVoltage).Support;
        return voltage * new Complex(support.G, -support.B);
    }
}
