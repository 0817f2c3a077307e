using System.Numerics;
using static Dcvoc.Host.Judging.PhasorTrack;

namespace Dcvoc.Host.Judging;

/// <summary>An instant at which the voltage changes suddenly: the track's point, the time, and by how much.</summary>
internal sealed record VoltageEdge(int Point, double TimeS, double SizePu);

/// <summary>Finds where a measured voltage jumps, in size, in angle or in balance.</summary>
internal static class VoltageEdges
{
    /// <summary>A smaller change is no event. The phasors of a noisy probe are steadier than this.</summary>
    public const double LeastPu = 0.03;

    /// <summary>
    /// A jump is the distance between the half cycles on either side. An edge is the largest within a cycle, and stands out from
    /// those on one side, which a voltage that slips or swings has all the time.
    /// </summary>
    public static List<VoltageEdge> In(Measurement measurement, PhasorTrack track)
    {
        double[] jumps =
        [
            .. track.U.Select((after, k) => k < HalfCycle ? 0
                : (after.Positive - track.U[k - HalfCycle].Positive)
                    .Magnitude + (after.Negative - track.U[k - HalfCycle].Negative).Magnitude),
        ];
        double Jump(int point) => jumps[point];
        return
        [
            .. from k in track.Points(Cycle, track.Count)
               where jumps[k] > LeastPu && track.Points(k - Cycle, k + Cycle).MaxBy(n => jumps[n]) == k
               let usual = Math.Min(track.Median(k - (5 * Cycle), k, Jump), track.Median(k, k + (5 * Cycle), Jump))
               where jumps[k] > LeastPu + (2 * usual)
               select new VoltageEdge(k, Onset(measurement, track, k), jumps[k]),
        ];
    }

    /// <summary>
    /// Where the waveform parts from its own last cycle, which has the same harmonics and unbalance. That cycle is turned to fit,
    /// for a frequency that is off the track's.
    /// </summary>
    private static double Onset(Measurement measurement, PhasorTrack track, int point)
    {
        Complex[] u = measurement.U;
        double cycle = 1 / (track.Hz * measurement.StepS);
        (int calm, int from) = (track.Sample(point - HalfCycle - (HalfCycle / 2)), track.Sample(point - HalfCycle));
        int to = Math.Min(u.Length, track.Sample(point + HalfCycle));
        if (calm < cycle + 1 || calm == from)
        {
            return track.TimeS(point);
        }

        Complex Earlier(int n) => u[n - (int)cycle] + (cycle % 1 * (u[n - (int)cycle - 1] - u[n - (int)cycle]));
        int[] before = [.. Enumerable.Range(calm, from - calm)];
        Complex fit = before.Select(n => u[n] * Complex.Conjugate(Earlier(n))).Aggregate(Complex.Add);
        Complex turn = Complex.FromPolarCoordinates(1, fit.Phase);
        double Apart(int n) => (u[n] - (turn * Earlier(n))).Magnitude;
        double most = Enumerable.Range(from, to - from).Max(Apart);
        double floor = Math.Min(0.5 * most, Math.Max(0.08 * most, 2 * before.Average(Apart)));
        int onset = Enumerable.Range(from, to - from).First(n => Apart(n) >= 0.5 * most);
        while (onset > from && Apart(onset - 1) > floor)
        {
            onset--;
        }

        return onset * measurement.StepS;
    }
}
