using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// dCVOC. Its margin is Re(rot·(S − Z)). Where it has an extra current, which is steered as by a PLL, the margin is a PLL's.
/// </summary>
internal sealed class DcvocModel : LawModel<DcvocInfo>
{
    public override int SlowStages => 3;

    public override bool LocksAtLimit => true;

    public override IEnumerable<(Parameter Key, int Power)> OuterGains => [(DcvocInfo.Kp, 1), (DcvocInfo.KPlli, 2)];

    public override string NoPoint => "the rule jumps over every voltage at which it could rest, so the converter oscillates";

    public override IEnumerable<OperatingPoint> Points(Rule rule, Complex line, Complex source, double offHz) =>
        SupportModel.Points(
            rule, line, source, (voltage, lean) => Resting(rule, voltage, lean),
            (grid, voltage) => SupportModel.Missing(rule, voltage, voltage) > 0
                ? Equilibrium.Aligned(rule, line, grid, voltage, Resting(rule, voltage, 0))
                : At(rule, line, grid, voltage));

    public override (Variation Reference, Variation Turn) Linearise(LinearLaw law)
    {
        (ParameterSet control, OperatingPoint point, double level, Variation u) = (law.Rule.Control, law.Point, law.Level, law.U);

        // The extra current i₀ follows the voltage's angle, and what the admittance leaves of the demand.
        var support = new SupportModel(law);
        Complex along = Complex.Conjugate(LinearLaw.Toward(point.U));
        Complex own = point.I - (along * support.Extra);
        Variation? steered = support.Extra == 0 && point.Lean is null ? null : law.System.Scalar();
        Variation extra = steered is null || support.Extra == 0 ? Variation.Zero
            : along * ((J * support.Extra * steered) + support.Filtered(support.ExtraChange()));
        Variation error = steered is null ? Variation.Zero : support.Error(steered);

        // e = A·u − B·(i − i₀), where A and B move with the voltage. The state is i − i₀.
        Variation last = law.System.Phasor();
        (Complex a, Complex b) = Coefficients(law.Rule, level, level);
        Variation e = (a * u) - (b * last) + law.Slope((voltage, slow) =>
        {
            (Complex movedA, Complex movedB) = Coefficients(law.Rule, voltage, slow);
            return (movedA * point.U) - (movedB * own);
        });

        // At the limit the error pushes outwards, and only the current's angle is free.
        double gain = control.Number(DcvocInfo.Kp) * law.StepS;
        double size = point.I.Magnitude;
        Complex toward = LinearLaw.Toward(point.I);
        double push = point.Limited ? (((a * point.U) - (b * own)) * toward).Real : 0;
        Variation i = last + extra + (gain * e);
        Variation angle = Variation.Zero;
        if (point.Limited)
        {
            angle = 1 / (size + (gain * push)) * (toward * i).Im;
            i = J * point.I * angle;
        }

        // dw/dt = k_plli·Im(e·conj(i))/|i|, where the firmware divides by no less than 1/16. In a deep sag the steering sets w.
        double weight = size < 1e-3 ? 0 : Math.Min(size / Firmware.Float.Maths.Small, 1);
        Variation turn = point.Lean is null
            ? law.StepS * law.Integral(weight * control.Number(DcvocInfo.KPlli), (toward * e).Im - (push * angle))
            : support.Following(error);
        law.System.Next(last, i - extra + (J * own * turn));
        if (steered is not null)
        {
            law.System.Next(steered, steered + (support.Rate * law.StepS * error) + turn);
        }

        return (i, turn);
    }

    public override double? Epsilon(ParameterSet control) =>
        control.Number(DcvocInfo.KPlli) / Math.Pow(control.Number(DcvocInfo.Kp), 2);

    public override double? DeviceMargin(ParameterSet control) => DcvocInfo.Margin(control);

    public override double? MarginForRMax(Condition condition, OperatingPoint point)
    {
        double level = point.U.Magnitude;
        var rule = new Rule(condition.Control, condition.UsualVoltage) { Absorbed = point.Absorbed };
        (Complex a, Complex b) = Coefficients(rule, level, level);
        double along = Math.Cos(a.Phase);
        return point.Margin == Equilibrium.LargestMargin
            ? point.Margin
            : ((b - (a * condition.Impedance)).Real / a.Magnitude)
                + (along * condition.Impedance.Real) - (Math.Max(along, 0) * condition.Control.Number(Parameters.RMax));
    }

    public override IEnumerable<string> Notes(Condition condition, OperatingPoint point)
    {
        ParameterSet control = condition.Control;
        var wanted = new Complex(control.Number(Parameters.PRef), control.Number(Parameters.QRef));
        if (point is { Limited: false, RidingThrough: false } && (point.Power - wanted).Magnitude > 0.02
            && control.Index(DcvocInfo.Dispatch) == 0)
        {
            yield return "It delivers u^2 times the set point. control.dispatch = exact delivers the set point itself.";
        }

        if (condition.Impedance.Real > control.Number(Parameters.RMax))
        {
            yield return $"The line's resistance is above {Validation.Named(control, Parameters.RMax)}: deep sags are at risk.";
        }
    }

    public override IEnumerable<IEnumerable<string>> Remedies(Scenario scenario) =>
    [
        [$"{DcvocInfo.Phi.Key}=auto"],
        Cures.Scaled(Parameters.RMax, GainProposal.RMaxFor(Condition.Of(scenario).Max(condition => condition.Impedance.Real)), 1),
        Cures.Scaled(DcvocInfo.KPlli, scenario[DcvocInfo.KPlli], 0.5, 0.2, 0.05),
        Cures.Scaled(DcvocInfo.Kp, scenario[DcvocInfo.Kp], 0.7, 0.5, 2, 0.25),
        Cures.Scaled(Parameters.PMin, scenario[Parameters.IMax], 0.5, 0.8),
    ];

    private static (double, OperatingPoint) At(Rule rule, Complex line, Complex source, double voltage)
    {
        // e = A·u_g − M·i with M = rot·(S − Z).
        // At rest e = 0, which is i = u_g/(S − Z), or at the limit e = λ·i with λ > 0.
        (Complex a, Complex b) = Coefficients(rule, voltage, voltage);
        Complex m = b - (a * line);
        double push = Push(rule, a * source, m);
        Complex i = m + push == 0 ? 0 : a * source / (m + push);
        Complex u = source + (line * i);
        double margin = Math.Min(m.Real / a.Magnitude, Equilibrium.LargestMargin);
        return (u.Magnitude - voltage, new OperatingPoint(u, i, margin, push > 0, rule.RidesThrough(voltage)));
    }

    /// <summary>The current at rest against the terminal voltage: e = A·u − B·(i − i₀) is zero, or λ·i at the limit.</summary>
    private static (Complex, bool) Resting(Rule rule, double voltage, double lean)
    {
        (Complex a, Complex b) = Coefficients(rule, voltage, voltage);
        Complex drive = (a * voltage) + (b * SupportModel.ExtraOf(rule, voltage, voltage, lean));
        double push = Push(rule, drive, b);
        return (drive / (b + push), push > 0);
    }

    /// <summary>The λ that keeps drive/(m + λ) within the limit.</summary>
    private static double Push(Rule rule, Complex drive, Complex m)
    {
        double reach = drive.Magnitude / rule.Control.Number(Parameters.IMax);
        double room = (reach * reach) - (m.Imaginary * m.Imaginary);
        return room > 0 ? Math.Max(Math.Sqrt(room) - m.Real, 0) : 0;
    }

    /// <summary>The error is e = A·u − B·i, so A is rot and B is rot·S, both scaled to set the rate.</summary>
    private static (Complex A, Complex B) Coefficients(Rule rule, double voltage, double slowVoltage)
    {
        Firmware.Float.Feedback now = rule.FeedbackAt(voltage, slowVoltage);
        var reference = new Firmware.Float.Reference();
        var oscillator = new Firmware.Float.Oscillator();
        reference.Choose(rule.Settings.Law.Dcvoc, now);
        reference.Aim(rule.Settings.Law.Dcvoc, now.Demand, oscillator);
        return (new Complex(oscillator.Rot.Re, oscillator.Rot.Im), new Complex(oscillator.RotS.Re, oscillator.RotS.Im));
    }
}
