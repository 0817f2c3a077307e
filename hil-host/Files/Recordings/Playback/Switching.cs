namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Recognises a bridge's switched voltage, and takes its local mean, which is what a grid would have.</summary>
internal static class Switching
{
    private const int Examined = 1 << 16, Resolution = 256, StepsInWindow = 12;
    private const double FewestEdgesHz = 600;

    // The running integral of a Blackman window, reshaped to have no second moment so that it leaves a slow wave's size alone.
    private static readonly double[] Integral = MakeIntegral();

    /// <summary>The width of the window that removes the ripple, or null for a channel that does not switch.</summary>
    public static double? WindowS(Series<double> times, Channel channel)
    {
        double range = channel.Max - channel.Min;
        int first = 1, flat = 0, between = 0, edges = 0;
        while (first < times.Count && !(Math.Abs(channel.Values[first] - channel.Values[first - 1]) > 0.12 * range))
        {
            first = first < Examined ? first + 1 : times.Count;
        }

        // It leaps between a few levels. Either it rests on them, or a solver has written only the uneven edges.
        int last = Math.Min(times.Count - 1, first + Examined);
        double before = 1;
        for (int i = first; i <= last; i++)
        {
            double step = (channel.Values[i] - channel.Values[i - 1]) / range, stepS = times[i] - times[i - 1];
            bool edge = Math.Abs(before) < 0.03
                || (step * before < 0 && i > 1 && Math.Abs(times[i - 1] - times[i - 2] - stepS) > stepS / 5);
            (flat, between, edges) = Math.Abs(step) < 0.03 ? (flat + 1, between, edges)
                : Math.Abs(step) > 0.12 ? (flat, between, edges + (edge ? 1 : 0)) : (flat, between + 1, edges);
            before = step;
        }

        double edgesHz = edges < 8 ? 0 : edges / (times[last] - times[first]);
        double windowS = Math.Clamp(20 / edgesHz, 0.001, 0.008), steps = times[times.Count - 1] / windowS * StepsInWindow;
        return edgesHz >= FewestEdgesHz && (flat > 2 * between || edges > 20 * between) && flat + edges > 0.3 * (last - first)
            && steps > 2 * StepsInWindow && steps < 20.0 * times.Count ? windowS : null;
    }

    /// <summary>
    /// Each value holds until the next row, so the mean is exact for any steps. Half a window is lost at each end.
    /// </summary>
    public static Track Mean(Track track, double windowS)
    {
        var mean = new Track(new Series<double>(), new Series<float>(), track.SkewS);
        double stepS = windowS / StepsInWindow;
        for (int n = 0, first = 0; n * stepS + windowS <= track.Times[track.Count - 1]; n++)
        {
            double fromS = n * stepS, sum = 0, before = 0;
            while (track.Times[first + 1] <= fromS)
            {
                first++;
            }

            for (int i = first; i + 1 < track.Count && track.Times[i] < fromS + windowS; i++)
            {
                double position = Math.Min(1, (track.Times[i + 1] - fromS) / windowS) * Resolution;
                double upTo = double.Lerp(Integral[(int)position], Integral[(int)position + 1], position - (int)position);
                (sum, before) = (sum + track.Values[i] * (upTo - before), upTo);
            }

            mean.Times.Add(fromS + windowS / 2);
            mean.Values.Add((float)sum);
        }

        return mean;
    }

    private static double[] MakeIntegral()
    {
        double[] x = [.. Enumerable.Range(0, Resolution).Select(i => (2 * i + 1.0) / Resolution - 1)];
        static double Window(double x) => 0.42 + 0.5 * Math.Cos(Math.PI * x) + 0.08 * Math.Cos(Math.Tau * x);

        double bend = x.Sum(x => Window(x) * x * x) / x.Sum(x => Window(x) * Math.Pow(x, 4));
        double[] weights = [.. x.Select(x => Window(x) * (1 - bend * x * x))];
        return [.. Enumerable.Range(0, Resolution + 2).Select(i => weights.Take(i).Sum() / weights.Sum())];
    }
}
