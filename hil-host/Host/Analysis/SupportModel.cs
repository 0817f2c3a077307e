using System.Numerics;
using Dcvoc.Firmware;
using Steering = Dcvoc.Firmware.Float.Steering;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// What the models of the laws on the grid support share: where a deep sag leaves the angle, and the extra current's
/// small changes about that point.
/// </summary>
internal sealed class SupportModel(LinearLaw law)
{
    /// <summary>The search's step in radians.</summary>
    private const double Stride = 0.05;

    /// <summary>What the firmware's reciprocal can leave of a current that the admittance delivers whole.</summary>
    private const float Rounding = 2e-4f;

    private readonly double _missing = Missing(law.Rule, law.Level, law.Level);

    /// <summary>The extra current at rest, against the terminal voltage.</summary>
    public Complex Extra => ExtraOf(_missing, Lean(law.Point.Travel));

    /// <summary>The same for each unit of its reactive part.</summary>
    public Complex Direction => new(Lean(law.Point.Travel), -1);

    /// <summary>The reactive current that the admittance leaves undelivered.</summary>
    public static double Missing(Rule rule, double voltage, double slowVoltage) =>
        rule.Settings.Support.On && !rule.Retreated
            && rule.FeedbackAt(voltage, slowVoltage).Support.Missing is > Rounding and var rest ? rest : 0;

    public static Complex ExtraOf(double missing, double lean) =>
        new(Math.Min(lean * missing, Firmware.Float.GridSupport.CurrentBound), -missing);

    /// <summary>The points of a law, with the lean and the retreat that a deep sag brings about.</summary>
    /// <param name="current">Its current against the terminal voltage, from that voltage and the lean.</param>
    /// <param name="upright">Its answer to <see cref="Equilibrium.Roots"/> with no lean, from the source and the voltage.</param>
    public static IEnumerable<OperatingPoint> Points(
        Rule rule, Complex line, Complex source, Func<double, double, (Complex I, bool Limited)> current,
        Func<Complex, double, (double Excess, OperatingPoint Point)> upright)
    {
        rule.Retreated = false;
        bool Deep(double voltage) => rule.DemandAt(voltage, voltage).Sag > Steering.DeepSag;
        List<OperatingPoint> Upright(Complex grid) => [.. Equilibrium.Roots(voltage => upright(grid, voltage))];
        List<OperatingPoint> points = Upright(source);
        if (!rule.Settings.Support.On || (points.Count > 0 && !Deep(points[0].U.Magnitude)))
        {
            return points;
        }

        // From where it stood on the healthy grid, the angle turns until the line's voltage across it is zero.
        double start = rule.UsualVoltage is { } usual
            ? -(usual - (line * current(usual, 0).I)).Phase
            : Upright(1).FirstOrDefault()?.U.Phase ?? 0;
        (double Across, OperatingPoint Point) At(double travel)
        {
            Complex turn = Complex.FromPolarCoordinates(1, start + travel);
            Complex Terminal(double voltage) => (source / turn) + (line * current(voltage, Lean(travel)).I);
            double level = Equilibrium.Bisect(0, 1, voltage => Terminal(voltage).Real > voltage, 1e-6);
            (Complex i, bool limited) = current(level, Lean(travel));
            double margin = Math.Abs((source / turn).Real);
            return (Terminal(level).Imaginary, new(level * turn, i * turn, margin, limited, true) { Travel = travel });
        }

        int way = At(0).Across < 0 ? -1 : 1;
        for (double travel = 0; Math.Abs(travel) < Steering.MostSlip; travel += way * Stride)
        {
            if (way * At(travel + (way * Stride)).Across <= 0
                && At(Equilibrium.Bisect(travel, travel + (way * Stride), at => way * At(at).Across > 0, 1e-5)).Point is var point
                && (point.U - source - (line * point.I)).Magnitude < 1e-3 && point.U.Magnitude > 1e-3)
            {
                // With no extra current, the law's own margin applies.
                double level = point.U.Magnitude;
                return [Missing(rule, level, level) > 0 ? point : point with { Margin = upright(source, level).Point.Margin }];
            }
        }

        rule.Retreated = true;
        return [.. Upright(source).Select(point => point with { Travel = 0, Retreated = true })];
    }

    public Variation MissingChange() => law.Slope((voltage, slow) => Missing(law.Rule, voltage, slow));

    /// <summary>The active current that a change of the steering's angle adds.</summary>
    public Variation Leaning(Variation angle) =>
        _missing * (Lean(law.Point.Travel + 1e-3) - Lean(law.Point.Travel - 1e-3)) / 2e-3 * angle;

    /// <summary>The angle by which the positive sequence is ahead of the steering's.</summary>
    public Variation Error(Variation angle) =>
        law.Held(1 / law.Level * (LinearLaw.Toward(law.Point.U) * law.Positive).Im) - angle;

    public Variation Filtered(Variation value) => law.Lag(value, new Tuning(law.Rule.Control).SupportRate * law.StepS);

    private static double Lean(double? travel) => travel is { } angle ? Steering.LeanAt((float)angle, 1, 0) : 0;
}
