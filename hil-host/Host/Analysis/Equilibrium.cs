using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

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

    /// <summary>The reactive power given up to keep the bridge within the DC link's voltage.</summary>
    public double Absorbed { get; init; }

    /// <summary>In a deep sag, the active current that each unit of the extra current brings. Otherwise null.</summary>
    public double? Lean { get; init; }

    /// <inheritdoc cref="Rule.Retreated"/>
    public bool Retreated { get; init; }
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
        Best(new Rule(control, usualVoltage), line, source, offHz);

    /// <summary>The same, where a law on the grid support absorbs what keeps its bridge within the DC link's voltage.</summary>
    public static OperatingPoint? Solve(Condition condition)
    {
        var rule = new Rule(condition.Control, condition.UsualVoltage);
        double reach = rule.Settings.Support.Reach * condition.Scenario[Keys.Dc];
        bool Short(OperatingPoint? point) => point is not null && condition.AskedVoltage(point) > reach;
        OperatingPoint? With(double absorbed)
        {
            rule.Absorbed = absorbed;
            Complex source = Complex.FromPolarCoordinates(condition.Source, condition.Jump);
            OperatingPoint? point = Best(rule, condition.Impedance, source, condition.OffHz);
            return point is null ? null : point with { Absorbed = absorbed };
        }

        OperatingPoint? plain = With(0);
        return rule.Settings.Support.On && Short(plain)
            ? With(Bisect(0, Firmware.Float.GridSupport.CurrentBound, absorbed => Short(With(absorbed)), 1e-4))
            : plain;
    }

    /// <summary>The last value from <paramref name="from"/> towards <paramref name="to"/> at which a condition holds.</summary>
    public static double Bisect(double from, double to, Func<double, bool> holds, double tolerance = 1e-7)
    {
        while (Math.Abs(to - from) > tolerance)
        {
            double middle = (from + to) / 2;
            (from, to) = holds(middle) ? (middle, to) : (from, middle);
        }

        return from;
    }

    /// <summary>The voltages at which the rule reproduces itself and a small rise dies away, from the highest down.</summary>
    public static IEnumerable<OperatingPoint> Roots(Func<double, (double Excess, OperatingPoint Point)> at)
    {
        const double Width = Firmware.Float.Measurement.VoltageBound / Intervals;
        double above = at(Intervals * Width).Excess;
        for (int n = Intervals - 1; n >= 0; n--)
        {
            double below = at(n * Width).Excess;
            if (below >= 0 && above < 0
                && at(Bisect(n * Width, (n + 1) * Width, voltage => at(voltage).Excess >= 0)) is { Excess: < Residue } root)
            {
                yield return root.Point;
            }

            above = below;
        }
    }

    /// <summary>
    /// For a current that is set against the terminal voltage: how much the source is above what the line leaves of that
    /// voltage, and the point. Its margin is a PLL's restoring term, the part of the source in phase with the terminal voltage.
    /// </summary>
    public static (double Excess, OperatingPoint Point) Aligned(
        Rule rule, Complex line, Complex source, double voltage, (Complex I, bool Limited) current)
    {
        Complex behind = voltage - (line * current.I);
        Complex turn = Complex.FromPolarCoordinates(1, source.Phase - behind.Phase);
        var point = new OperatingPoint(
            voltage * turn, current.I * turn, behind.Real, current.Limited, rule.RidesThrough(voltage));
        return (source.Magnitude - behind.Magnitude, point);
    }

    private static OperatingPoint? Best(Rule rule, Complex line, Complex source, double offHz) =>
        LawModel.Of(rule.Control)?.Points(rule, line, source, offHz)
            .OrderByDescending(point => point.Margin > 0).FirstOrDefault();
}
