using System.Numerics;

namespace Dcvoc.Host.Scan;

/// <summary>A margin, and the frequency at which it is taken.</summary>
internal sealed record Crossing(double Margin, double Hz);

/// <summary>
/// The least phase margin in degrees and gain margin in decibels over all crossings, or null where the curve has none.
/// They say how far a stable loop is from instability, not whether a loop is stable.
/// </summary>
internal sealed record Margins(Crossing? Phase, Crossing? Gain)
{
    public static Margins Of(IReadOnlyList<(double Hz, Complex Gain)> curve)
    {
        List<Crossing> phases = [];
        List<Crossing> gains = [];
        foreach (((double lowHz, Complex low), (double highHz, Complex high)) in curve.Zip(curve.Skip(1)))
        {
            // Between two points, the logarithm of the gain is taken as straight in that of the frequency.
            Complex rise = Complex.Log(high / low);
            if (CrossesUnity(low, high))
            {
                double part = -Math.Log(low.Magnitude) / rise.Real;
                phases.Add(new Crossing(180 - Math.Abs(ScanPoint.Degrees(At(part))), HzAt(part)));
            }

            if (CrossesHalfTurn(low, high) && -(-low).Phase / rise.Imaginary is var share && At(share).Magnitude < 1)
            {
                gains.Add(new Crossing(-ScanPoint.Decibels(At(share)), HzAt(share)));
            }

            Complex At(double part) => low * Complex.Exp(part * rise);
            double HzAt(double part) => lowHz * Math.Pow(highHz / lowHz, part);
        }

        return new Margins(phases.MinBy(crossing => crossing.Margin), gains.MinBy(crossing => crossing.Margin));
    }

    /// <summary>Whether a margin is taken between these two neighbours.</summary>
    public static bool LiesBetween(Complex low, Complex high) =>
        CrossesUnity(low, high) || (CrossesHalfTurn(low, high) && low.Magnitude < 1);

    private static bool CrossesUnity(Complex low, Complex high) => (low.Magnitude < 1) != (high.Magnitude < 1);

    private static bool CrossesHalfTurn(Complex low, Complex high) =>
        ((-low).Phase < 0) != ((-low).Phase + (high / low).Phase < 0);
}
