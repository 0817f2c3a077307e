using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>The first steady stretch of a waveform. It gives the frequency, the phase order and the pre-fault level.</summary>
internal sealed record Reference(Steady Steady, double FromS, bool Settled)
{
    public const double LowestHz = 10, HighestHz = 450, ShortestS = ShortestCycles / HighestHz;

    private const double ShortestCycles = 0.7;
    private const int MostCycles = 5, MostCyclesForFrequency = 40;

    private static readonly double[] SearchSpansS = [0.2, 0.07, 0.03];

    /// <summary>It is a pre-trigger of under two cycles, and the frequency is that of a later stretch.</summary>
    public bool IsShort { get; init; }

    public static Reference Find(Recording recording, VoltageSet set, Track[] tracks, TimeWindow window)
    {
        InputException Unusable(string why) => recording.Error($"channels {set} {why}{recording.TimeUnitHint}");

        Reference reference = Search(tracks, set.Weights(), window, out string why) ?? throw Unusable(why);
        return reference.Steady.Level > 0 && !recording.IsNoise(set.Voltages[0].Channel, reference.Steady.Level) ? reference
            : throw Unusable($"hold no grid voltage, only noise of about {reference.Steady.Level * set.VoltsPerUnit:G2} V.");
    }

    /// <summary>The first steady cycles, or null and why there are none.</summary>
    public static Reference? Search(Track[] tracks, Complex[] weights, TimeWindow window, out string why)
    {
        (double fromS, double toS, double stepS) = FirstLiveStretch(tracks, weights, window);
        if (window.DurationS < ShortestS || toS - fromS < ShortestS)
        {
            why = window.DurationS < ShortestS ? $"last {window.DurationS:G3} s, much less than a grid cycle."
                : "hold no waveform: they are constant or missing, or have too few samples in a grid cycle.";
            return null;
        }

        // An early fault spoils a long span, so shorter ones are tried too. Those need more than a cycle, or noise would fit.
        double hz = 0, explained = 0;
        foreach (double spanS in SearchSpansS.TakeWhile(_ => explained < 0.95))
        {
            double endS = Math.Min(toS, fromS + spanS);
            Track[] thin = [.. tracks.Select(t => t.Thinned(fromS, endS, 7e-4))];
            (double Hz, double Explained) found = Scan(thin, weights, fromS, endS, Math.Min(HighestHz, 0.3 / stepS));
            bool enough = spanS == SearchSpansS[0] || ((endS - fromS) * found.Hz > 1.2 && thin[0].Count > 15);
            (hz, explained) = enough && found.Explained > explained ? found : (hz, explained);
        }

        why = toS - fromS < 0.014 ? $"hold {toS - fromS:G3} s of waveform, less than a grid cycle."
            : $"hold no grid voltage: noise, or nothing periodic from {LowestHz} to {HighestHz} Hz with 4 samples a cycle.";
        if (!(explained > 0.5 && (toS - fromS) * hz >= ShortestCycles && hz >= LowestHz))
        {
            return null;
        }

        // A short start that is lower than what follows may itself be the fault, unless the voltage returns to it.
        Reference settled = Settle(tracks, weights, fromS, toS, hz);
        double end = Steady.Of(tracks, weights, window.ToS - 1 / hz, window.ToS, hz).Level;
        return settled.FromS > fromS && Opening.Before(settled, tracks, weights, fromS) is { } opening
            && (opening.Steady.Level > 0.98 * settled.Steady.Level || Math.Abs(end / opening.Steady.Level - 1) < 0.03)
                ? opening : settled;
    }

    // Skips a dead start, and ends where the samples become too sparse for a waveform.
    private static (double FromS, double ToS, double StepS) FirstLiveStretch(Track[] tracks, Complex[] weights, TimeWindow window)
    {
        const double SparseS = 0.3 / 45;
        Series<double> times = tracks[0].Times;
        double Size(int i)
        {
            Complex sum = Track.Vector(tracks, weights, i);
            return times[i + 1] - times[i] <= SparseS && Complex.IsFinite(sum)
                ? sum.Real * sum.Real + sum.Imaginary * sum.Imaginary : 0;
        }

        int first = times.Floor(window.FromS), last = times.Floor(window.ToS);
        double mean = 0;
        for (int i = first, stride = 1 + (last - first) / 20_011; i < last; i += stride)
        {
            mean += Size(i) * stride / (last - first);
        }

        while (first < last && Size(first) <= 0.01 * mean)
        {
            first++;
        }

        int end = first;
        double fromS = Math.Max(times[first], window.FromS);
        while (end < last && times[end + 1] - times[end] <= SparseS && times[end] < fromS + 2)
        {
            end++;
        }

        return (fromS, times[end], (times[end] - times[first]) / Math.Max(1, end - first));
    }

    // The frequency whose sinusoids explain the most: a scan fine enough to hit the main lobe, then halving steps.
    private static (double Hz, double Explained) Scan(
        Track[] tracks, Complex[] weights, double fromS, double toS, double highestHz)
    {
        double Explained(double hz)
        {
            double explained = 0, variance = 0;
            for (int k = 0; k < tracks.Length; k++)
            {
                Fit fit = tracks[k].Fit(fromS, toS, hz);
                double square = weights[k].Magnitude * weights[k].Magnitude;
                (explained, variance) = (explained + square * fit.Explained, variance + square * fit.Variance);
            }

            return variance > 0 ? explained / variance : 0;
        }

        double stepHz = 0.4 / (toS - fromS);
        (double Explained, double Hz) best = (0, 0);
        void Try(double hz) => best = Explained(hz) is var share && share > best.Explained && hz > 0 ? (share, hz) : best;
        for (double hz = LowestHz / 2; hz <= highestHz; hz += stepHz)
        {
            Try(hz);
        }

        while ((stepHz /= 2) > 1e-4)
        {
            double centreHz = best.Hz;
            Try(centreHz - stepHz);
            Try(centreHz + stepHz);
        }

        return (best.Hz, best.Explained);
    }

    // Looks for the first whole cycles that agree in size and advance evenly. Whole cycles reject harmonics, and their
    // advance gives the frequency. A simulated source that ramps up is passed over in this way.
    private static Reference Settle(Track[] tracks, Complex[] weights, double fromS, double toS, double hz)
    {
        Steady Cycle(double startS, double f) => Steady.Of(tracks, weights, startS, startS + 1 / f, f);
        static Complex Change(Steady a, Steady b) =>
            a.Reversed ? Complex.Conjugate(b.Backward / a.Backward) : b.Forward / a.Forward;

        // A start-up transient or the first of a fault turns the phase too. The frequency is that of the first cycles that agree.
        double Calm(double startS, double f)
        {
            var advances = new List<double>();
            Steady last = Cycle(startS, f);
            for (int n = 1; n < MostCyclesForFrequency && startS + (n + 1) / f <= toS; n++)
            {
                Steady next = Cycle(startS + n / f, f);
                advances.Add(Change(last, next).Phase);
                last = next;
                double[] run = [.. advances.TakeLast(MostCycles - 1)];
                if (n > 1 && run.Max() - run.Min() < (n == 2 ? 0.0005 : run.Length == MostCycles - 1 ? 0.003 : 0))
                {
                    return n < MostCycles ? f : f * (1 + run.Average() / Math.Tau);
                }
            }

            return f;
        }

        for (double startS = fromS; startS + 2 / hz <= toS; startS += 1 / hz)
        {
            double f = hz;
            int cycles = 0;
            for (int pass = 0; pass < 3; pass++)
            {
                Steady last = Cycle(startS, f);
                double advance = 0;
                for (cycles = 1; cycles < MostCycles && startS + (cycles + 1) / f <= toS + 0.05 / f; cycles++)
                {
                    Steady next = Cycle(startS + cycles / f, f);
                    Complex change = Change(last, next);
                    bool even = cycles == 1 || Math.Abs(change.Phase - advance / (cycles - 1)) < 0.005;
                    if (!(Math.Abs(change.Magnitude - 1) < (cycles == 1 ? 0.02 : 0.005) && even && Math.Abs(change.Phase) < 1))
                    {
                        break;
                    }

                    (last, advance) = (next, advance + change.Phase);
                }

                if (cycles == 1)
                {
                    break;
                }

                f *= 1 + advance / (cycles - 1) / Math.Tau;
            }

            // The end of a ramp is nearly steady, and the cycle after it more so. A slow rise is followed until it has ended.
            double Growth(int n) => Change(Cycle(startS + n / f, f), Cycle(startS + (n + 1) / f, f)).Magnitude - 1;
            bool Converges() => Growth(0) is var first && Growth(1) / first is var ratio
                && (first > 0.003 ? ratio is > -0.33 and < 0.9 : first < -0.003 && ratio is > 0.1 and < 0.75);
            if (cycles > 1 && !(startS + 3 / f <= toS && Converges()))
            {
                f = cycles == MostCycles && startS == fromS ? f : Calm(startS, f);
                return new Reference(Cycle(startS, f), startS, Settled: cycles > 2 || Math.Abs(Growth(0)) < 0.01);
            }
        }

        return new Reference(Steady.Of(tracks, weights, fromS, Math.Min(toS, fromS + 1 / hz), hz), fromS, Settled: false);
    }
}
