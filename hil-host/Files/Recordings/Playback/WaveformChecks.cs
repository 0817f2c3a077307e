using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Holds a waveform that is about to play against the file that it comes from.</summary>
internal sealed class WaveformChecks(Recording recording, VoltageSet set, List<string> warnings)
{
    public const string ReversedOrder = "The phase order is A-C-B. B and C are swapped, so that it plays in positive order.";

    /// <summary>Clipping can spoil the other checks, so a refusal mentions it.</summary>
    public static bool TellsOfClipping(string warning) => warning.StartsWith("The peaks", StringComparison.Ordinal);

    /// <summary>Balance, phase order, steadiness and frequency, where the level is taken.</summary>
    public void Start(Track[] tracks, Reference healthy, bool levelStated)
    {
        Steady steady = healthy.Steady;
        if (steady.Unbalance > 0.05)
        {
            string fault = $"start {steady.Unbalance * 100:F0} % unbalanced. {Cause(tracks, healthy, levelStated)}";
            warnings.Add(steady.Unbalance > (levelStated ? 0.9 : 0.3)
                ? throw recording.Error($"channels {set} {fault}") : $"The voltages {fault}");
        }

        if (steady.Reversed)
        {
            warnings.Add(ReversedOrder);
        }

        if (!healthy.Settled || healthy.IsShort)
        {
            warnings.Add("The voltage is not steady for two cycles at the start. " + (healthy.IsShort
                ? "The level is that of the short stretch before the first disturbance"
                : $"Level and frequency are those of the one cycle at {healthy.FromS:0.000} s")
                + (levelStated ? "." : "; --nominal-voltage states the level."));
        }

        double hz = steady.FrequencyHz, statedHz = recording.LineFrequencyHz;
        if (statedHz > 0 ? Math.Abs(hz / statedHz - 1) > 0.05 : hz is < 45 or > 65)
        {
            string contrast = statedHz > 0 ? $"but the header says {statedHz} Hz" : "far from 50 and 60 Hz";
            warnings.Add($"The voltage runs at {hz:F1} Hz, {contrast}.{recording.TimeUnitHint}");
        }
    }

    public static Channel[] Clipped(Recording recording, VoltageSet set, TimeWindow window, double frequencyHz) =>
    [
        .. set.Channels.Where(c =>
            new[] { c.Max, c.Min }.Any(extreme => IsFlat((c.Base ?? recording).Times, c, extreme, window, frequencyHz))),
    ];

    public void Clipping(TimeWindow window, double frequencyHz)
    {
        Channel[] clipped = Clipped(recording, set, window, frequencyHz);
        if (clipped.Length > 0)
        {
            warnings.Add($"The peaks of {Quote.List(clipped)} are clipped, and play so. Where that lowers the pre-fault level, a "
                + "sag plays too shallow: state --nominal-voltage, or record with a wider range.");
        }
    }

    /// <summary>Compares the lowest cycle of any phase, in the file and as played.</summary>
    public void Depth(double recordedPu, double playedPu)
    {
        if (!set.LineToLine && recordedPu < 0.85 && 1 - playedPu < (1 - recordedPu) / 2)
        {
            warnings.Add($"A phase falls to {recordedPu:F2} pu in the file, but none plays below {playedPu:F2} pu. The rest is "
                + "zero sequence, as in an earth fault on an unearthed grid, which does not reach a converter with three wires.");
        }
    }

    private string Cause(Track[] tracks, Reference healthy, bool levelStated)
    {
        Complex[] weights = set.Weights();
        double hz = healthy.Steady.FrequencyHz;
        for (int k = tracks.Length - 1; k >= 0; k--)
        {
            if (Steady.Of(tracks, [.. weights.Select((w, i) => i == k ? -w : w)], healthy.FromS, healthy.FromS + 1 / hz, hz)
                is { Unbalance: < 0.05 } mended && mended.Level > healthy.Steady.Level * (tracks.Length == 3 ? 1.2 : 0))
            {
                return $"One is inverted: give --channels {set.Option(inverting: k)}.";
            }
        }

        return "A channel may be wrong or dead, or the recording may start in a fault"
            + (levelStated || healthy.Steady.Unbalance > 0.9 ? " (skip that with --from)." : " (state --nominal-voltage).");
    }

    // Whether the channel stays at its extreme for longer than a sinusoid could, given the size of its smallest step. A
    // converter's limit is one exact value. An amplifier's has noise on it, and so takes a wider band and a longer stay.
    private static bool IsFlat(Series<double> times, Channel channel, double extreme, TimeWindow window, double frequencyHz)
    {
        double size = (channel.Max - channel.Min) / 2, exact = 0, near = 0;
        (float limit, float band) = ((float)extreme, (float)(0.02 * size));
        int first = times.Floor(window.FromS), last = times.Floor(window.ToS);
        Series<float> values = channel.Values;
        for (int i = first; i <= last; i++)
        {
            int nearFrom = i;
            for (int exactFrom = i; i <= last && Math.Abs(values[i] - limit) < band; i++)
            {
                exactFrom = values[i] == limit ? exactFrom : i + 1;
                exact = i == last || values[i + 1] != limit ? Math.Max(exact, Drop(exactFrom, i)) : exact;
            }

            near = i == nearFrom ? near : Math.Max(near, Drop(nearFrom, i - 1));
        }

        // How far a sinusoid falls from its peak in half the stay. A stay of half a cycle is a magnitude, or a dead line.
        double Drop(int from, int to) =>
            to - from >= 2 && (times[to] - times[from]) * frequencyHz is < 0.5 and > 0.055 and var cycles
                ? 1 - Math.Cos(Math.PI * cycles) : 0;

        // With many samples in a cycle, the smallest step is one count, and a grid's own flat top stays within a few of those.
        double drop = Math.Max(exact > 0.015 ? exact : 0, near > 0.12 ? near : 0);
        double counts = last - first > 100 * window.DurationS * frequencyHz ? 5 : 1.5;
        return drop > 0 && drop * size > counts * Enumerable.Range(first, last - first)
            .Select(i => Math.Abs(values[i + 1] - values[i])).Where(step => step > 0).Append(float.MaxValue).Min();
    }
}
