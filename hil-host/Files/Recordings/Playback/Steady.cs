using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>A steady space vector: Forward * exp(j w t) + Backward * exp(-j w t), on the recording's time axis.</summary>
internal readonly record struct Steady(Complex Forward, Complex Backward, double FrequencyHz)
{
    public bool Reversed => Backward.Magnitude > Forward.Magnitude;

    public double Level => Math.Max(Forward.Magnitude, Backward.Magnitude);

    public double Unbalance => Math.Min(Forward.Magnitude, Backward.Magnitude) / Level;

    public static Steady Of(Track[] tracks, Complex[] weights, double fromS, double toS, double frequencyHz) =>
        Of(tracks, weights, frequencyHz, k => tracks[k].Fit(fromS, toS, frequencyHz).Phasor);

    public static Steady Of(Track[] tracks, Complex[] weights, double frequencyHz, Func<int, Complex> phasorOfTrack)
    {
        Complex forward = 0, backward = 0;
        for (int k = 0; k < tracks.Length; k++)
        {
            Complex phasor = phasorOfTrack(k) * Complex.FromPolarCoordinates(0.5, -Math.Tau * frequencyHz * tracks[k].SkewS);
            (forward, backward) = (forward + weights[k] * phasor, backward + weights[k] * Complex.Conjugate(phasor));
        }

        return new Steady(forward, backward, frequencyHz);
    }

    /// <summary>In units of a level, and with B and C swapped if asked.</summary>
    public Steady Scaled(double level, bool swapped) => swapped
        ? new Steady(Complex.Conjugate(Backward) / level, Complex.Conjugate(Forward) / level, FrequencyHz)
        : new Steady(Forward / level, Backward / level, FrequencyHz);

    public Complex At(double timeS)
    {
        Complex turn = Complex.FromPolarCoordinates(1, Math.Tau * FrequencyHz * timeS);
        return Forward * turn + Backward * Complex.Conjugate(turn);
    }
}
