using System.Numerics;
using Dcvoc.Firmware;
using GridObserver = Dcvoc.Firmware.Float.GridObserver;
using Steering = Dcvoc.Firmware.Float.Steering;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// What the models of the laws on the grid support share: where a deep sag leaves the angle, and the extra current's
/// small changes about that point.
/// </summary>
internal sealed class SupportModel(LinearLaw law)
{
    /// <summary>The angle has come to rest or made the law retreat within this time.</summary>
    private const double LongestS = 1.5;

    /// <summary>The observer settles in this time, and an angle that is still for as long is at rest.</summary>
    private const double WarmS = 0.05;

    /// <summary>What the firmware's reciprocal can leave of a current that the admittance delivers whole.</summary>
    private const float Rounding = 2e-4f;

    /// <summary>The extra current at rest, against the terminal voltage.</summary>
    public Complex Extra { get; } = ExtraOf(law.Rule, law.Level, law.Level, law.Point.Lean ?? 0);

    /// <summary>The steering's bandwidth.</summary>
    public double Rate =>
        law.Point.Lean is null ? LawInfo.Of(law.Rule.Control).SteeringRate(law.Rule.Control) : Steering.DeepRate;

    /// <summary>The reactive current that the admittance leaves undelivered.</summary>
    public static double Missing(Rule rule, double voltage, double slowVoltage) =>
        rule.Settings.Support.On && !rule.Retreated
            && rule.FeedbackAt(voltage, slowVoltage).Support.Missing is > Rounding and var rest ? rest : 0;

    public static Complex ExtraOf(Rule rule, double voltage, double slowVoltage, double lean) =>
        Missing(rule, voltage, slowVoltage) is > 0 and var missing
            ? new Complex(Math.Min(lean * missing, rule.FeedbackAt(voltage, slowVoltage).Support.MostLeaning), -missing)
            : 0;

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

        double start = rule.UsualVoltage is { } usual
            ? -(usual - (line * current(usual, 0).I)).Phase
            : Upright(1).FirstOrDefault()?.U.Phase ?? 0;
        if (LeanAfter(rule, line, source / Complex.FromPolarCoordinates(1, start), current) is { } lean)
        {
            // With no extra current, the law's own margin applies.
            points =
            [
                .. Equilibrium.Roots(voltage => Missing(rule, voltage, voltage) > 0
                    ? Equilibrium.Aligned(rule, line, source, voltage, current(voltage, lean))
                    : upright(source, voltage)).Select(point => point with { Lean = lean }),
            ];
            if (points.Count > 0)
            {
                return points;
            }
        }

        rule.Retreated = true;
        return [.. Upright(source).Select(point => point with { Lean = 0, Retreated = true })];
    }

    public Variation ExtraChange() => law.Slope((voltage, slow) => ExtraOf(law.Rule, voltage, slow, law.Point.Lean ?? 0));

    /// <summary>
    /// The frame's turn in a step of a deep sag. A small change is slow, so all of it is taken for frequency and none leans.
    /// </summary>
    public Variation Following(Variation error) => law.StepS * law.Integral(Steering.FollowRate * Rate, error);

    /// <summary>The angle by which the positive sequence is ahead of the steering's.</summary>
    public Variation Error(Variation angle) =>
        law.Held(1 / law.Level * (LinearLaw.Toward(law.Point.U) * law.Positive).Im) - angle;

    public Variation Filtered(Variation value)
    {
        double share = new Tuning(law.Rule.Control).SupportRate * law.StepS;
        return law.Lag(value.Re, share) + (Complex.ImaginaryOne * law.Lag(value.Im, share));
    }

    /// <summary>
    /// The lean depends on how quickly the angle has turned. So the firmware's observer and steering run from the sag's start,
    /// against a line with no dynamics and a current that follows with one lag. Null if it retreats.
    /// </summary>
    private static double? LeanAfter(Rule rule, Complex line, Complex source, Func<double, double, (Complex I, bool)> current)
    {
        var settings = new Firmware.Float.ObserverSettings();
        settings.Load(new Design(rule.Control));
        (var grid, var steering, Firmware.Float.SupportSettings k) = (new GridObserver(), new Steering(), rule.Settings.Support);
        (double hz, double restS) = (0, 0);
        void Observe(Complex u)
        {
            for (int step = 0; step < SlowCycle.SupportSteps; step++)
            {
                grid.Step(settings, new((float)u.Real, (float)u.Imaginary));
            }

            grid.Update(settings, (float)hz);
        }

        for (double timeS = 0; timeS < WarmS; timeS += k.CycleS)
        {
            Observe(rule.UsualVoltage ?? 1);
        }

        steering.Reset(grid);
        Complex i = current(grid.Voltage, 0).I;
        for (double timeS = 0; timeS < LongestS && restS < WarmS && !steering.Retreated; timeS += k.CycleS)
        {
            Observe(source + (line * i * new Complex(steering.Direction.Re, steering.Direction.Im)));
            steering.Turn(grid, Steering.DeepRate * k.CycleS);
            steering.Judge(k, rule.DemandAt(grid.Voltage, grid.Voltage).Sag);
            i += k.ExtraFilter * (current(grid.Voltage, steering.Lean).I - i);
            hz += steering.ShiftHz;
            source *= Complex.FromPolarCoordinates(1, -Math.Tau * hz * k.CycleS);
            restS = Math.Abs(steering.Error) < 0.002 && Math.Abs(hz) < 0.05 ? restS + k.CycleS : 0;
        }

        return steering.Retreated ? null : steering.Lean;
    }
}
