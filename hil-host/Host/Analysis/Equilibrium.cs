using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// Where the converter rests: the terminal voltage and the line current, as phasors beside the source. For dCVOC the
/// margin is Re(rot·(S − Z)), at most <see cref="Equilibrium.LargestMargin"/>. For the baseline it is the PLL's
/// restoring term, the part of the source that is in phase with the terminal voltage. Either must be above zero.
/// </summary>
internal sealed record OperatingPoint(Complex U, Complex I, double Margin, bool Limited, bool RidingThrough)
{
    public Complex Power => U * Complex.Conjugate(I);
}

/// <summary>The operating point against a source behind a line, with an ideal current loop.</summary>
internal static class Equilibrium
{
    /// <summary>The margin at a set point of zero, where S is infinite.</summary>
    public const double LargestMargin = 1e6;

    private const int Intervals = 500;

    /// <summary>A change of sign with more left over than this is a jump of the rule, not a root.</summary>
    private const double Residue = 1e-3;

    /// <summary>
    /// Of several points, the stable one with the highest voltage. Failing that, one whose margin is not above zero, and
    /// failing that, null. For an event, <paramref name="usualVoltage"/> is the voltage before it, which decides what is a swell.
    /// </summary>
    public static OperatingPoint? Solve(ParameterSet control, Complex line, Complex source, double? usualVoltage = null)
    {
        var rule = new Rule(control, usualVoltage);
        double iMax = control.Number(Parameters.IMax);
        IEnumerable<OperatingPoint> points = control.Index(Parameters.Law) == (int)ControlLaw.Pll
            ? Roots(v => Baseline(rule, line, source, v))
            : Roots(v => Oscillator(rule, line, source, iMax, v));
        return points.OrderByDescending(point => point.Margin > 0).FirstOrDefault();
    }

    /// <summary>The voltages at which the rule reproduces itself and a small rise dies away, from the highest down.</summary>
    private static IEnumerable<OperatingPoint> Roots(Func<double, (double Excess, OperatingPoint Point)> at)
    {
        const double Width = Firmware.Float.Measurement.VoltageBound / Intervals;
        double above = at(Intervals * Width).Excess;
        for (int n = Intervals - 1; n >= 0; n--)
        {
            (double low, double high) = (n * Width, (n + 1) * Width);
            double below = at(low).Excess;
            if (below >= 0 && above < 0)
            {
                while (high - low > 1e-7)
                {
                    double middle = (low + high) / 2;
                    (low, high) = at(middle).Excess >= 0 ? (middle, high) : (low, middle);
                }

                if (at(low) is { Excess: < Residue } root)
                {
                    yield return root.Point;
                }
            }

            above = below;
        }
    }

    private static (double, OperatingPoint) Oscillator(Rule rule, Complex line, Complex source, double iMax, double voltage)
    {
        // e = A·u_g − M·i with M = rot·(S − Z).
        // At rest e = 0, which is i = u_g/(S − Z), or at the limit e = λ·i with λ > 0.
        (Complex a, Complex b) = rule.Oscillator(voltage, voltage);
        Complex m = b - (a * line);
        double reach = (a * source).Magnitude / iMax;
        double room = (reach * reach) - (m.Imaginary * m.Imaginary);
        double push = room > 0 ? Math.Max(Math.Sqrt(room) - m.Real, 0) : 0;
        Complex i = m + push == 0 ? 0 : a * source / (m + push);
        Complex u = source + (line * i);
        double margin = Math.Min(m.Real / a.Magnitude, LargestMargin);
        return (u.Magnitude - voltage, new OperatingPoint(u, i, margin, push > 0, rule.RidesThrough(voltage)));
    }

    private static (double, OperatingPoint) Baseline(Rule rule, Complex line, Complex source, double voltage)
    {
        // In the PLL's frame the terminal voltage is real, and the source is what the line leaves of it.
        (Complex i, bool limited) = rule.Baseline(voltage, voltage);
        Complex behind = voltage - (line * i);
        Complex turn = Complex.FromPolarCoordinates(1, source.Phase - behind.Phase);
        var point = new OperatingPoint(voltage * turn, i * turn, behind.Real, limited, rule.RidesThrough(voltage));
        return (source.Magnitude - behind.Magnitude, point);
    }
}
