using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Dcvoc.Host.Instruments;

/// <summary>The fundamental's frequency and peak, and the harmonics from 2 to <see cref="HighestOrder"/> over it.</summary>
internal sealed record Distortion(double FundamentalHz, double Fundamental, double ThdPercent, int HighestOrder);

/// <summary>
/// Peak amplitudes from 0 Hz up. <see cref="Distortion"/> is null unless the signal is a steady wave near nominal.
/// </summary>
internal sealed record Spectrum(double BinHz, float[] Amplitudes, Distortion? Distortion)
{
    private const int HighestOrder = 50;

    /// <summary>The window's main lobe reaches four bins to each side, so fewer cycles cannot part the harmonics.</summary>
    private const double LeastCycles = 4;

    public static Spectrum Of(float[] values, double stepS, double nominalHz)
    {
        // Blackman-Harris leaks less than -92 dB, so a capture need not hold whole cycles.
        double[] window = Window.BlackmanHarris(values.Length);
        double gain = 2 / window.Sum();

        // The mean is taken out, or its skirt would hide the slow swings of a signal such as the frequency.
        double mean = values.Zip(window, (value, weight) => value * weight).Sum() * gain / 2;
        double[] weighted = [.. values.Zip(window, (value, weight) => (value - mean) * weight * gain)];

        // Padded to twice the length, a peak between bins reads at most 0.2 dB low.
        Complex[] bins = [.. weighted, .. new Complex[values.Length]];
        Fourier.Forward(bins, FourierOptions.NoScaling);
        float[] amplitudes = [.. bins.Take(values.Length).Select(bin => (float)bin.Magnitude)];
        amplitudes[0] = (float)Math.Abs(mean);
        return new Spectrum(1 / (stepS * bins.Length), amplitudes, Measure(values, weighted, stepS, nominalHz));
    }

    private static Distortion? Measure(float[] values, double[] weighted, double stepS, double nominalHz)
    {
        if (values.Length * stepS * nominalHz < LeastCycles || 1 / (stepS * nominalHz) < 8)
        {
            return null;
        }

        double hz = PeakHz(weighted, stepS, 0.85 * nominalHz, 1.15 * nominalHz);
        double fundamental = AmplitudeAt(weighted, hz * stepS);
        if (!IsSteadyWave(values, (int)Math.Round(1 / (hz * stepS)), fundamental))
        {
            return null;
        }

        int highest = Math.Min(HighestOrder, (int)((0.5 / (hz * stepS)) - 0.5));
        double squares = Enumerable.Range(2, highest - 1).Sum(order => Math.Pow(AmplitudeAt(weighted, order * hz * stepS), 2));
        return new Distortion(hz, fundamental, 100 * Math.Sqrt(squares) / fundamental, highest);
    }

    /// <summary>A ternary search, which stays between its bounds even where there is no peak.</summary>
    private static double PeakHz(double[] weighted, double stepS, double low, double high)
    {
        while (high - low > 1e-4)
        {
            (double left, double right) = (low + ((high - low) / 3), high - ((high - low) / 3));
            (low, high) = AmplitudeAt(weighted, left * stepS) < AmplitudeAt(weighted, right * stepS)
                ? (left, high)
                : (low, right);
        }

        return (low + high) / 2;
    }

    /// <summary>Whether every cycle has the same RMS within a tenth, and the fundamental is most of it.</summary>
    private static bool IsSteadyWave(float[] values, int perCycle, double fundamental)
    {
        double[] peaks =
            [.. values.Chunk(perCycle).Where(c => c.Length == perCycle).Select(c => Math.Sqrt(2 * c.Average(v => v * v)))];
        return fundamental > Math.Max(0.01, 0.5 * peaks.Max()) && peaks.Min() > 0.9 * peaks.Max();
    }

    private static double AmplitudeAt(double[] weighted, double turnsPerSample)
    {
        Complex turn = Complex.FromPolarCoordinates(1, Math.Tau * turnsPerSample);
        Complex sum = 0;
        foreach (double value in weighted)
        {
            sum = (sum * turn) + value;
        }

        return sum.Magnitude;
    }
}
