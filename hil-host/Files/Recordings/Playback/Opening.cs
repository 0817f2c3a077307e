using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Finds a pre-trigger that is too short for whole cycles to be compared.</summary>
internal static class Opening
{
    // The mean over a sixth of a cycle is free of the 5th, 7th, 11th and 13th harmonics.
    private const int PartsInCycle = 6, MostParts = 60;
    private const double Tolerance = 0.03;

    /// <summary>
    /// A balanced start that holds for a third of a cycle or more and then ends abruptly, or null. A start-up transient drifts
    /// from its first moment on, and so is no such start.
    /// </summary>
    public static Reference? Before(Reference later, Track[] tracks, Complex[] weights, double fromS)
    {
        double hz = later.Steady.FrequencyHz, partS = 1 / hz / PartsInCycle;
        double[] offsets = [.. tracks.Select(track => track.Fit(later.FromS, later.FromS + 1 / hz, hz).Mean)];
        Steady[] parts = [.. Enumerable.Range(0, (int)Math.Min(MostParts, (later.FromS - fromS) / partS + PartsInCycle))
            .Select(n => Steady.Of(
                tracks, weights, hz, k => tracks[k].Demodulated(fromS + n * partS, fromS + (n + 1) * partS, hz, offsets[k])))];
        Steady? found = Held([.. parts.Select(part => part.Forward)]) is { } forward ? new Steady(forward, 0, hz)
            : Held([.. parts.Select(part => part.Backward)]) is { } backward ? new Steady(0, backward, hz) : null;
        return found is { } steady ? new Reference(steady, fromS, Settled: true) { IsShort = true } : null;
    }

    private static Complex? Held(Complex[] parts)
    {
        double Departure(Complex part) => (part - parts[0]).Magnitude / parts[0].Magnitude;

        // The last part that holds may have the first of the disturbance in it.
        int count = parts.TakeWhile(part => Departure(part) < Tolerance).Count();
        Complex[] clean = parts[..(count > 2 ? count - 1 : count)];
        double leap = parts.Skip(count).Take(PartsInCycle / 2).Select(Departure).Append(0).Max();
        return count >= 2 && leap > 0.05 && clean.Max(Departure) < 0.3 * leap
            ? clean.Aggregate(Complex.Add) / clean.Length : null;
    }
}
