using System.Numerics;
using Dcvoc.Host.Measures;

namespace Dcvoc.Host.Judging;

/// <summary>
/// A measurement's fundamentals, each over a half cycle, which leaves out the odd harmonics. A point is the half cycle that
/// starts at its time, against a rotor of constant frequency.
/// </summary>
internal sealed class PhasorTrack
{
    /// <summary>Points in a half cycle.</summary>
    public const int HalfCycle = 4;

    public const int Cycle = 2 * HalfCycle;

    private readonly double _stepS;
    private readonly double _hop;

    public PhasorTrack(Measurement measurement, double hz, double untilS = double.PositiveInfinity)
    {
        (Hz, _stepS, _hop) = (hz, measurement.StepS, 1 / (hz * Cycle * measurement.StepS));
        int length = (int)Math.Round(HalfCycle * _hop);
        int samples = (int)Math.Min(measurement.U.Length, untilS / _stepS);
        Complex[] rotors =
            [.. Enumerable.Range(0, samples).Select(n => Complex.FromPolarCoordinates(1, Math.Tau * hz * n * _stepS))];
        Fundamental[] Fits(Complex[] values) =>
        [
            .. Enumerable.Range(0, (int)((samples - length) / _hop) + 1)
                .Select(k => Fundamental.Fit(values.AsSpan(Sample(k), length), rotors.AsSpan(Sample(k), length))),
        ];
        (U, I) = (Fits(measurement.U), Fits(measurement.I));
        SlipsHz = [.. U.Select((_, k) => Math.Max(0, Math.Min(k - HalfCycle, Count - 1 - Cycle)))
            .Select(k => k + Cycle < Count ? (U[k + Cycle].Positive / U[k].Positive).Phase * hz / Math.Tau : 0)
            .Select(slip => double.IsNaN(slip) ? 0 : slip)];
    }

    public double Hz { get; }

    public Fundamental[] U { get; }

    public Fundamental[] I { get; }

    /// <summary>How much faster than the rotor the voltage turns, over the cycle about each point.</summary>
    public double[] SlipsHz { get; }

    public int Count => U.Length;

    /// <summary>The frequency of the first cycles. The guess may be 15 Hz off.</summary>
    public static double FirstHz(Measurement measurement, double guessHz) => Enumerable.Range(0, 3).Aggregate(
        guessHz, (hz, _) => Math.Clamp(hz + Median(new PhasorTrack(measurement, hz, 4 / hz).SlipsHz), 25, 125));

    /// <summary>NaN of none.</summary>
    public static double Median(IEnumerable<double> values) =>
        values.Order().ToList() is [_, ..] sorted ? sorted[sorted.Count / 2] : double.NaN;

    public int Sample(int point) => (int)(point * _hop);

    public double TimeS(double point) => point * _hop * _stepS;

    public int Point(double timeS) => (int)Math.Clamp(Math.Round(timeS / _stepS / _hop), -Count, 2.0 * Count);

    /// <summary>The points from one up to another, as far as there are any.</summary>
    public IEnumerable<int> Points(int from, int to) =>
        Enumerable.Range(Math.Max(0, from), Math.Max(0, Math.Min(Count, to) - Math.Max(0, from)));

    public double Median(int from, int to, Func<int, double> value) => Median(Points(from, to).Select(value));

    /// <summary>Of the positive sequence.</summary>
    public Complex Power(int point) => U[point].Positive * Complex.Conjugate(I[point].Positive);
}
