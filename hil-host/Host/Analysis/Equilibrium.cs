using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// Where the converter rests: the terminal voltage and the line current, as phasors beside the source. The margin is
/// the law's own (see its <see cref="LawModel"/>), at most <see cref="Equilibrium.LargestMargin"/>, and must be above zero.
/// </summary>
internal sealed record OperatingPoint(Complex U, Complex I, double Margin, bool Limited, bool RidingThrough)
{
    public Complex Power => U * Complex.Conjugate(I);

    /// <summary>For a law whose own current is cut by the limit: that current over the one that flows.</summary>
    public double Overload { get; init; } = 1;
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
    /// Null too for a law with no model. <paramref name="offHz"/> is the source's frequency less the nominal one.
    /// </summary>
    public static OperatingPoint? Solve(
        ParameterSet control, Complex line, Complex source, double? usualVoltage = null, double offHz = 0) =>
        LawModel.Of(control)?.Points(new Rule(control, usualVoltage), line, source, offHz)
            .OrderByDescending(point => point.Margin > 0).FirstOrDefault();

    /// <summary>The voltages at which the rule reproduces itself and a small rise dies away, from the highest down.</summary>
    public static IEnumerable<OperatingPoint> Roots(Func<double, (double Excess, OperatingPoint Point)> at)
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
}
