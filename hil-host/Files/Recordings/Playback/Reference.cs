using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>A steady space vector: Forward * exp(j w t) + Backward * exp(-j w t), on the recording's time axis.</summary>
internal readonly record struct Steady(Complex Forward, Complex Backward, double FrequencyHz)
{
    public bool Reversed => Backward.Magnitude > Forward.Magnitude;

    public double Level => Math.Max(Forward.Magnitude, Backward.Magnitude);

    public double Unbalance => Math.Min(Forward.Magnitude, Backward.Magnitude) / Level;

    public static Steady Of(Track[] tracks, Complex[] weights, double fromS, double toS, double frequencyHz)
    {
        Complex forward = 0, backward = 0;
        for (int k = 0; k < tracks.Length; k++)
        {
            Complex phasor = tracks[k].Fit(fromS, toS, frequencyHz).Phasor
                * Complex.FromPolarCoordinates(0.5, -Math.Tau * frequencyHz * tracks[k].SkewS);
            (forward, backward) = (forward + weights[k] * phasor, backward + weights[k] * Complex.Conjugate(phasor));
        }

        return new Steady(forward, backward, frequencyHz);
    }

    public Complex At(double timeS)
    {
        Complex turn = Complex.FromPolarCoordinates(1, Math.Tau * FrequencyHz * timeS);
        return Forward * turn + Backward * Complex.Conjugate(turn);
    }
}

/// <summary>The first steady stretch of a waveform. It gives the frequency, the phase order and the pre-fault level.</summary>
internal sealed record Reference(Steady Steady, double FromS, bool Settled)
{
    public const double LowestHz = 10, HighestHz = 450, ShortestS = ShortestCycles / HighestHz;

    private const double ShortestCycles = 0.7;
    private const int MostCycles = 5;
    private const string Magnitudes = "never go negative and hold no waveform. "
        + "If they are magnitudes, name the columns so: Va_rms, or u_pu, angle_deg, f_hz.";

    private static readonly double[] SearchSpansS = [0.2, 0.07, 0.03];

    public static Track[] Tracks(Recording recording, VoltageSet set) =>
        [.. set.Channels.Select(c => new Track(recording.Times, c.Values, c.SkewS))];

    /// <summary>Whether three channels start as a balanced set.</summary>
    public static bool IsThreePhase(Recording recording, VoltageSet set)
    {
        try
        {
            return Find(recording, set, new TimeWindow(0, recording.DurationS)).Steady.Unbalance < 0.15;
        }
        catch (InputException)
        {
            return false;
        }
    }

    public static Reference Find(Recording recording, VoltageSet set, TimeWindow window)
    {
        InputException Unusable(string why) => recording.Error($"channels {set} {why}" + (recording.TimeUnitAssumed
            ? " The time column names no unit and was read as seconds; --time-unit states another." : ""));

        if (window.DurationS < ShortestS)
        {
            throw Unusable($"last {window.DurationS:G3} s, much less than a grid cycle.");
        }

        Track[] tracks = Tracks(recording, set);
        Complex[] weights = set.Weights();
        (double fromS, double toS, double stepS) = FirstLiveStretch(tracks, weights, window);
        if (toS - fromS < ShortestS)
        {
            throw Unusable(set.Channels.All(c => c.Min >= 0 && c.Max > 0) ? Magnitudes
                : "hold no waveform: they are constant or missing, or have too few samples in a grid cycle.");
        }

        // An early fault spoils a long span, so shorter ones are tried too. Those need more than a cycle, or noise would fit.
        double hz = 0, explained = 0;
        foreach (double spanS in SearchSpansS.TakeWhile(_ => explained < 0.95))
        {
            double endS = Math.Min(toS, fromS + spanS);
            Track[] thin = [.. tracks.Select(t => t.Thinned(fromS, endS, 2e-4))];
            (double Hz, double Explained) found = Search(thin, weights, fromS, endS, Math.Min(HighestHz, 0.3 / stepS));
            bool enough = spanS == SearchSpansS[0] || ((endS - fromS) * found.Hz > 1.2 && thin[0].Count > 15);
            (hz, explained) = enough && found.Explained > explained ? found : (hz, explained);
        }

        if (!(explained > 0.5) || (toS - fromS) * hz < ShortestCycles || hz < LowestHz)
        {
            throw Unusable(set.Channels.All(c => c.Min >= 0) ? Magnitudes
                : toS - fromS < 0.014 ? $"hold {toS - fromS:G3} s of waveform, less than a grid cycle."
                : $"hold no grid voltage: noise, or nothing periodic from {LowestHz} to {HighestHz} Hz with 4 samples a cycle.");
        }

        Reference reference = Settle(tracks, weights, fromS, toS, hz);
        double volts = reference.Steady.Level * set.VoltsPerUnit;
        return volts > 0 && !(recording.FromRecorder && Units.Volts(set.Voltages[0].Channel.Unit) is not null && volts < 0.2)
            ? reference
            : throw Unusable($"hold no grid voltage, only noise of about {volts:G2} V.");
    }

    // Skips a dead start, and ends where the samples become too sparse for a waveform.
    private static (double FromS, double ToS, double StepS) FirstLiveStretch(Track[] tracks, Complex[] weights, TimeWindow window)
    {
        const double SparseS = 0.3 / 45;
        Series<double> times = tracks[0].Times;
        double Size(int i)
        {
            Complex sum = 0;
            for (int k = 0; k < tracks.Length; k++)
            {
                sum += weights[k] * tracks[k].Values[i];
            }

            return times[i + 1] - times[i] <= SparseS && Complex.IsFinite(sum)
                ? sum.Real * sum.Real + sum.Imaginary * sum.Imaginary : 0;
        }

        int first = times.Floor(window.FromS), last = times.Floor(window.ToS);
        double mean = 0;
        for (int i = first; i < last; i++)
        {
            mean += Size(i) / (last - first);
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
    private static (double Hz, double Explained) Search(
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

            // The end of a ramp is nearly steady, and the cycle after it more so.
            double Growth(int n) => Change(Cycle(startS + n / f, f), Cycle(startS + (n + 1) / f, f)).Magnitude - 1;
            if (cycles > 1 && !(startS + 3 / f <= toS && Growth(0) > 0.003 && Math.Abs(Growth(1)) < Growth(0) / 3))
            {
                return new Reference(Cycle(startS, f), startS, Settled: cycles > 2 || Math.Abs(Growth(0)) < 0.01);
            }
        }

        return new Reference(Steady.Of(tracks, weights, fromS, Math.Min(toS, fromS + 1 / hz), hz), fromS, Settled: false);
    }
}
