using System.Numerics;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>
/// A three-phase voltage in closed form, from which the tests write files and against which they judge playback.
/// </summary>
internal sealed record Grid
{
    public const double Peak = 325;

    public double FrequencyHz { get; init; } = 49.8;

    /// <summary>The depth of a smooth sag in phase B around 0.2 s.</summary>
    public double Sag { get; init; } = 0.6;

    public double Fifth { get; init; } = 0.03;

    /// <summary>Volts of phase 0, 1 or 2.</summary>
    public double Phase(int k, double t)
    {
        double angle = Math.Tau * FrequencyHz * t + 0.7 - k * Math.Tau / 3;
        double size = k == 1 ? 1 - Sag * Math.Exp(-Math.Pow((t - 0.2) / 0.03, 2)) : 1;
        return Peak * (size * Math.Cos(angle) + Fifth * Math.Cos(5 * angle));
    }

    public Complex Vector(double t) =>
        new Complex((2 * Phase(0, t) - Phase(1, t) - Phase(2, t)) / 3, (Phase(1, t) - Phase(2, t)) / Math.Sqrt(3)) / Peak;

    public static IEnumerable<double> Times(double rateHz = 4000, double durationS = 0.3) =>
        Enumerable.Range(0, (int)Math.Round(durationS * rateHz) + 1).Select(n => n / rateHz);

    /// <summary>Rows of a composite format: {0} time in s, {1} {2} {3} phases, {4} row number, {5} ms, {6} µs.</summary>
    public string Rows(string format, IEnumerable<double>? times = null) => string.Concat((times ?? Times()).Select((t, n) =>
        string.Format(null, format, t, Math.Round(Phase(0, t), 3), Math.Round(Phase(1, t), 3), Math.Round(Phase(2, t), 3), n,
            Math.Round(t * 1e3, 6), Math.Round(t * 1e6, 3)) + "\n"));

    /// <summary>Compares at and between the playback instants.</summary>
    public void AssertPlays(GridProfile profile, double tolerance = 0.002, double fromS = 0, double scale = 1)
    {
        Assert.Equal(FrequencyHz, profile.FrequencyHz, 0.02);
        (double error, double at) = Times(17_000, profile.DurationS).Where(t => t <= profile.DurationS)
            .Max(t => ((profile.At(t) - scale * Vector(fromS + t)).Magnitude, t));
        Assert.True(error < tolerance, $"Off by {error:G3} pu at {at:G5} s.");
    }
}
