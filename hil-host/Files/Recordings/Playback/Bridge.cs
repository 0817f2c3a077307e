using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>
/// Replaces what is not waveform (magnitudes, sparse samples, missing values) with a sinusoid that meets the waveform on both
/// sides in size and phase.
/// </summary>
internal sealed class Bridge(Recording recording, TimeWindow window, double frequencyHz, double level, ISet<string> notes)
{
    /// <summary>Fewer samples in a cycle than about 3.3 are no waveform.</summary>
    private const double LongestStepCycles = 0.3;
    private const double LongestHoleS = 0.5;
    private const int SamplesPerCycle = 32;

    private readonly double _cycleS = 1 / frequencyHz;

    public Track[] Repair(Track[] tracks)
    {
        Series<double> times = tracks[0].Times;
        int first = times.Floor(window.FromS - 0.1), last = Math.Min(times.Floor(window.ToS + 0.1) + 1, times.Count - 1);
        bool[] magnitudes = MarkMagnitudes(tracks, first, last);
        return [.. tracks.Select(track => Repair(track, Stretches(track, magnitudes, first, last), first, last))];
    }

    // Alternating voltages are never all at or above zero for long. Recorders store magnitudes so, at any rate.
    private bool[] MarkMagnitudes(Track[] tracks, int first, int last)
    {
        bool[] marks = new bool[last + 1];
        double peak = 0;
        for (int i = first, start = first; i <= last + 1; i++)
        {
            double least = i <= last ? double.MaxValue : -1, most = 0;
            for (int k = 0; k < tracks.Length && least >= 0; k++)
            {
                float value = tracks[k].Values[i];
                (least, most) = (Math.Min(least, value), Math.Max(most, value));
            }

            if (least >= 0)
            {
                peak = Math.Max(peak, Math.Min(most, least * 10));
                continue;
            }

            // A waveform with an offset, such as raw converter counts, is positive from end to end.
            bool everywhere = start == first && i > last;
            if (i > start && !everywhere && peak > 0.1 * level && tracks[0].Times[i - 1] - tracks[0].Times[start] > 2 * _cycleS
                && !Alternates(tracks[0], start, i - 1, peak))
            {
                Array.Fill(marks, true, start, i - start);
            }

            (start, peak) = (i + 1, 0);
        }

        return marks;
    }

    private bool Alternates(Track track, int first, int last, double peak) =>
        track.Fit(track.Times[first], track.Times[last], frequencyHz) is var fit
        && fit.Explained > fit.Variance / 2 && fit.Phasor.Magnitude > 0.05 * peak;

    // The runs of samples that are dense enough, and long enough, to be waveform.
    private List<(int First, int Last)> Stretches(Track track, bool[] magnitudes, int first, int last)
    {
        var stretches = new List<(int First, int Last)>();
        int start = -1, previous = -1;
        for (int i = first; i <= last + 1; i++)
        {
            if (i <= last && (magnitudes[i] || float.IsNaN(track.Values[i])))
            {
                continue;
            }

            if (start < 0 || i > last || track.Times[i] - track.Times[previous] > LongestStepCycles * _cycleS)
            {
                if (start >= 0 && track.Times[previous] - track.Times[start] >= 0.6 * _cycleS)
                {
                    stretches.Add((start, previous));
                }

                start = i;
            }

            previous = i;
        }

        return stretches;
    }

    private Track Repair(Track track, List<(int First, int Last)> stretches, int first, int last)
    {
        if (stretches.Count == 0)
        {
            throw recording.Error("one of the voltages or currents in use has no whole cycle of waveform in the window.");
        }

        if (stretches[0] == (first, last) && !track.Values.Contains(float.NaN))
        {
            return track;
        }

        var repaired = new Track(new Series<double>(), new Series<float>(), track.SkewS);
        for (int n = 0; n <= stretches.Count; n++)
        {
            (int First, int Last)? before = n > 0 ? stretches[n - 1] : null, after = n < stretches.Count ? stretches[n] : null;
            (Complex? start, Complex? end) = (Edge(track, before, atEnd: true), Edge(track, after, atEnd: false));
            Fill(track, repaired, before?.Last ?? first, after?.First ?? last, start, end);
            for (int i = after?.First ?? 0; i <= after?.Last; i++)
            {
                if (!float.IsNaN(track.Values[i]))
                {
                    repaired.Times.Add(track.Times[i]);
                    repaired.Values.Add(track.Values[i]);
                }
            }
        }

        return repaired;
    }

    // The cycle next to a gap. The sample at the very edge is left out: it may already be a magnitude.
    private Complex? Edge(Track track, (int First, int Last)? stretch, bool atEnd)
    {
        if (stretch is not var (first, last))
        {
            return null;
        }

        double fromS = track.Times[first + 1], toS = track.Times[last - 1];
        return (atEnd ? track.Fit(Math.Max(fromS, toS - _cycleS), toS, frequencyHz)
            : track.Fit(fromS, Math.Min(toS, fromS + _cycleS), frequencyHz)).Phasor;
    }

    private void Fill(Track track, Track repaired, int from, int to, Complex? before, Complex? after)
    {
        double fromS = track.Times[from], toS = track.Times[to];
        if (toS == fromS)
        {
            return;
        }

        Complex start = before ?? after!.Value, end = after ?? start;
        Track sizes = Sizes(track, from, to, before, after);
        bool known = sizes.Count > 2;
        double playedFromS = Math.Max(fromS, window.FromS), playedToS = Math.Min(toS, window.ToS);
        if (playedToS > playedFromS)
        {
            string span = $"from {fromS:0.000} to {toS:0.000} s";
            if (!known && toS - fromS > LongestHoleS)
            {
                throw recording.Error(
                    $"there is no waveform {span}: values are missing, or too sparse. Choose a window with --from and --to.");
            }

            notes.Add(known ? $"{span} (magnitudes)" : $"{span} (missing)");
        }

        // The phase advances at the pre-fault frequency, and what is left over at the far side is spread over the gap.
        double slip = (end * Complex.Conjugate(start)).Phase, stepS = _cycleS / SamplesPerCycle;
        double firstS = Math.Max(fromS + (before is null ? 0 : stepS), window.FromS - 0.1);
        double lastS = Math.Min(toS + (after is null ? stepS : -stepS / 2), window.ToS + 0.1);
        for (int n = 0; firstS + n * stepS < lastS; n++)
        {
            double t = firstS + n * stepS;
            int i = Math.Min(sizes.Times.Floor(t), sizes.Count - 2);
            double share = (t - sizes.Times[i]) / (sizes.Times[i + 1] - sizes.Times[i]);
            double size = double.Lerp(sizes.Values[i], sizes.Values[i + 1], share is >= 0 and <= 1 ? share : 1);
            repaired.Times.Add(t);
            repaired.Values.Add(
                (float)(size * Math.Cos(Math.Tau * frequencyHz * t + start.Phase + slip * (t - fromS) / (toS - fromS))));
        }
    }

    // The amplitude across a gap: that of both edges, and between them the recorded magnitudes, if that is what they are.
    // Whether they are peak or RMS values shows where they meet the waveform.
    private Track Sizes(Track track, int from, int to, Complex? before, Complex? after)
    {
        int[] inside = [.. Enumerable.Range(from + 1, Math.Max(0, to - from - 1)).Where(i => !float.IsNaN(track.Values[i]))];
        double factor = 0;
        if (inside.Length > 0 && inside.All(i => track.Values[i] >= 0))
        {
            double?[] ratios = [before?.Magnitude / track.Values[inside[0]], after?.Magnitude / track.Values[inside[^1]]];
            factor = ratios.Any(r => r is > 0.9 and < 1.1) ? 1 : ratios.Any(r => r is > 1.27 and < 1.56) ? Math.Sqrt(2) : 0;

            // A dead phase has no ratio to go by, and needs none.
            factor = factor == 0 && inside.Max(i => track.Values[i]) < 0.02 * level ? 1 : factor;
        }

        var sizes = new Track(new Series<double>(), new Series<float>(), 0);
        void Add(int i, double size)
        {
            sizes.Times.Add(track.Times[i]);
            sizes.Values.Add((float)size);
        }

        inside = factor == 0 ? [] : inside;
        Add(from, before?.Magnitude ?? (inside.Length > 0 ? factor * track.Values[inside[0]] : after!.Value.Magnitude));
        Array.ForEach(inside, i => Add(i, factor * track.Values[i]));
        Add(to, after?.Magnitude ?? sizes.Values[sizes.Count - 1]);
        return sizes;
    }
}
