using System.Numerics;

namespace Dcvoc.Host.Measures;

/// <summary>The fundamental of the terminal voltage and the line current in a window, by sequence.</summary>
/// <param name="PositiveVoltagePu">|u⁺|.</param>
/// <param name="ActiveCurrentPu">The part of i⁺ along u⁺.</param>
/// <param name="ReactiveCurrentPu">The part across it. Positive supports the voltage.</param>
/// <param name="NegativeVoltagePu">|u⁻|.</param>
/// <param name="NegativeCurrentPu">|i⁻|.</param>
/// <param name="NegativeDemandPu">The converter's own gain times |u⁻|, whatever its current limit allows.</param>
/// <param name="NegativeAngleDeg">By how much the phasor I2 leads U2: 90° for an inductor. Null if either is too small.</param>
/// <param name="LargestPhasePu">The amplitude of the current in the phase that carries most.</param>
internal sealed record Sequences(
    double PositiveVoltagePu, double ActiveCurrentPu, double ReactiveCurrentPu,
    double NegativeVoltagePu, double NegativeCurrentPu, double NegativeDemandPu, double? NegativeAngleDeg, double LargestPhasePu)
{
    /// <summary>Anything smaller has no angle worth stating.</summary>
    public const double LeastPu = 0.01;

    public static Sequences Of(Fundamental u, Fundamental i, double negativeGain)
    {
        Complex current = Complex.Conjugate(i.Positive) * Complex.FromPolarCoordinates(1, u.Positive.Phase);
        bool hasAngle = Math.Min(u.Negative.Magnitude, i.Negative.Magnitude) >= LeastPu;
        return new Sequences(
            u.Positive.Magnitude, current.Real, current.Imaginary,
            u.Negative.Magnitude, i.Negative.Magnitude, negativeGain * u.Negative.Magnitude,
            hasAngle ? double.RadiansToDegrees((u.Negative / i.Negative).Phase) : null, i.LargestPhase);
    }
}
