using System.Numerics;

namespace Dcvoc.Host.Measures;

/// <summary>A space vector's fundamental, x = Positive·e^(jθ) + Negative·e^(−jθ).</summary>
internal readonly record struct Fundamental(Complex Positive, Complex Negative)
{
    /// <summary>The largest of the three phases' amplitudes.</summary>
    public double LargestPhase => Math.Max(Amplitude(0), Math.Max(Amplitude(1), Amplitude(2)));

    /// <summary>Least squares, so the values need not span whole cycles. Each rotor is e^(jθ) at its value's time.</summary>
    public static Fundamental Fit(ReadOnlySpan<Complex> values, ReadOnlySpan<Complex> rotors)
    {
        (Complex forward, Complex backward, Complex overlap) = (0, 0, 0);
        for (int n = 0; n < values.Length; n++)
        {
            forward += values[n] * Complex.Conjugate(rotors[n]);
            backward += values[n] * rotors[n];
            overlap += rotors[n] * rotors[n];
        }

        overlap /= values.Length;
        double scale = values.Length * (1 - (overlap.Magnitude * overlap.Magnitude));
        return new Fundamental(
            (forward - (backward * Complex.Conjugate(overlap))) / scale, (backward - (forward * overlap)) / scale);
    }

    /// <summary>
    /// Evenly spaced rotors, sped up or slowed to the voltage's own frequency, which in an island or a recording is not the
    /// source's. That takes two cycles or more, and a voltage to follow.
    /// </summary>
    public static Complex[] Following(Complex[] voltages, Complex[] rotors) => Turned(rotors, Slip(voltages, rotors));

    /// <summary>The angle that the voltage gains on evenly spaced rotors from each to the next.</summary>
    public static double Slip(Complex[] voltages, Complex[] rotors)
    {
        int half = voltages.Length / 2;
        Complex first = Fit(voltages.AsSpan(0, half), rotors).Positive;
        Complex second = Fit(voltages.AsSpan(half, half), rotors.AsSpan(half)).Positive;
        return Math.Min(first.Magnitude, second.Magnitude) > 0.05 ? (second / first).Phase / half : 0;
    }

    public static Complex[] Turned(Complex[] rotors, double slip) =>
        [.. rotors.Select((rotor, n) => rotor * Complex.FromPolarCoordinates(1, slip * n))];

    public Complex At(Complex rotor) => (Positive * rotor) + (Negative * Complex.Conjugate(rotor));

    private double Amplitude(int phase) =>
        (Positive + (Complex.Conjugate(Negative) * Complex.FromPolarCoordinates(1, 2 * phase * Math.Tau / 3))).Magnitude;
}
