using System.Numerics;
using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>The size of a set in each cycle, and its lowest and highest against its pre-fault level in volts.</summary>
internal readonly record struct Swing(double Level, double Lowest, double Highest)
{
    /// <summary>On the file's own time axis. A fall is under 0.92 of the level, once that is reached.</summary>
    public (double FromS, double ToS, double Size, bool Fallen)[] Cycles { get; init; } = [];

    /// <summary>The size in the first third of a cycle, which is all that a short pre-trigger shows.</summary>
    public double Opening { get; init; }

    public bool Dips => Lowest < 0.92;

    public bool Rises => Highest > 1.15;

    /// <summary>Whether this is small until the other falls, and then grows, as a current does in a fault.</summary>
    public bool GrowsAsFalls(Swing other)
    {
        var fall = other.Cycles.SkipWhile(cycle => !cycle.Fallen).TakeWhile(cycle => cycle.Fallen).ToArray();
        if (fall is not [var first, ..])
        {
            return false;
        }

        // The fault may have begun in the cycle before the fall.
        double before = Cycles.TakeWhile(cycle => cycle.ToS < first.FromS - 0.9 * (first.ToS - first.FromS))
            .Select(cycle => cycle.Size).DefaultIfEmpty(Opening).Max();
        return Cycles.Any(cycle => cycle.ToS > first.FromS && cycle.FromS < fall[^1].ToS && cycle.Size > 1.6 * before);
    }

    public override string ToString() => Dips || Rises ? $"from {Lowest:F2} to {Highest:F2} of its level" : "steady";
}

/// <summary>What the signals say, whatever their names: which are waves, and which of those make a three-phase set.</summary>
internal sealed class Survey
{
    private const int MostSearches = 8, LaterProbes = 6, Reach = 12;
    private const double MostImbalance = 0.15;

    private readonly Recording _recording;
    private readonly Dictionary<Channel, Wave> _waves = [];

    /// <summary>Finds the frequency of the likeliest channel and tries it on all, and then does so again with the rest.</summary>
    public Survey(Recording recording, IEnumerable<Channel> likeliestFirst)
    {
        _recording = recording;
        List<(Channel Channel, Track Track)> rest =
            [.. likeliestFirst.Where(c => c.Max > c.Min && !recording.IsNoise(c, c.Max - c.Min))
            .OrderBy(c => c.Min >= 0).Select(c => (c, Track.Of(recording, [c])[0]))];
        for (int search = 0; search < MostSearches && rest.Count > 0; search++)
        {
            if (SpotsOf(rest[0].Track) is { } probes)
            {
                rest.ForEach(x => Examine(x.Channel, x.Track, probes));
            }

            rest = [.. rest.Skip(1).Where(x => !IsWave(x.Channel))];
        }
    }

    public bool IsWave(Channel channel) => _waves.ContainsKey(channel);

    /// <summary>Three like waves a third of a cycle apart, at any of the times probed.</summary>
    public bool IsBalanced(VoltageSet set) => Imbalances(set).Any(imbalance => imbalance < MostImbalance);

    /// <summary>As one phase of three buses is.</summary>
    public bool IsInPhase(VoltageSet set) => Phasors(set).Where(p => p.All(x => x != 0)).ToArray() is { Length: > 0 } probes
        && probes.All(p => p.All(x => Math.Abs((x / p[0]).Phase) < 0.5));

    /// <summary>Each balanced three of these channels. Those at even spaces, as in V, I, V, I, V, I, come first.</summary>
    public IEnumerable<VoltageSet> Triples(IEnumerable<Channel> channels)
    {
        Channel[] pool = [.. channels.Where(IsWave).Take(100)];
        return
            from a in Enumerable.Range(0, pool.Length)
            from b in Enumerable.Range(a + 1, Reach)
            from c in Enumerable.Range(b + 1, Reach)
            where c < Math.Min(pool.Length, a + Reach)
            let set = VoltageSet.Of([pool[a], pool[b], pool[c]])
            let imbalance = Imbalances(set).Append(1).Min()
            where imbalance < MostImbalance
            orderby pool[c].Index - pool[b].Index != pool[b].Index - pool[a].Index, imbalance > 0.03
            select set;
    }

    public Swing SwingOf(VoltageSet set)
    {
        Track[] tracks = Track.Of(_recording, set.Channels);
        Complex[] weights = set.Weights();
        Reference? start = Reference.Search(tracks, weights, Whole(tracks[0]), out _);
        double level = start?.Steady.Level ?? 0, offsetS = _recording.On(set.Channels).StartS;
        double hz = start?.Steady.FrequencyHz ?? set.Channels.Max(c => _waves.GetValueOrDefault(c)?.Spots.Hz) ?? 50;
        double steadyS = level > 0 ? start!.FromS : double.MaxValue;
        (double FromS, double Size)[] cycles = [.. Cycles(tracks, weights, 1 / hz)];
        double[] shares = [1, .. cycles.Where(cycle => cycle.FromS > steadyS - 0.25 / hz).Select(cycle => cycle.Size / level)];
        return new Swing(level * set.VoltsPerUnit, shares.Min(), shares.Max())
        {
            Opening = Enumerable.Range(0, tracks[0].Times.Floor(0.3 / hz) + 1)
                .Average(i => Track.Vector(tracks, weights, i).Magnitude),
            Cycles = [.. cycles.Select(cycle => (offsetS + cycle.FromS, offsetS + cycle.FromS + 1 / hz, cycle.Size,
                cycle.FromS > steadyS && cycle.Size < 0.92 * level))],
        };
    }

    private static TimeWindow Whole(Track track) => new(0, track.Times[track.Count - 1]);

    // The RMS of the space vector's alternating part, in each cycle that has the samples for it.
    private static IEnumerable<(double FromS, double Size)> Cycles(Track[] tracks, Complex[] weights, double cycleS)
    {
        Series<double> times = tracks[0].Times;
        (Complex sum, double squares, int count, double fromS) = (0, 0, 0, times[0]);
        for (int i = 0; i < times.Count; i++)
        {
            if (times[i] >= fromS + cycleS)
            {
                if (count > 3 && times[i] < fromS + 1.5 * cycleS)
                {
                    yield return (fromS, Math.Sqrt(Math.Max(0, squares / count - Math.Pow(sum.Magnitude / count, 2))));
                }

                (sum, squares, count, fromS) = (0, 0, 0, times[i]);
            }

            if (Track.Vector(tracks, weights, i) is var u && Complex.IsFinite(u))
            {
                (sum, squares, count) = (sum + u, squares + u.Real * u.Real + u.Imaginary * u.Imaginary, count + 1);
            }
        }
    }

    // Two cycles at the start, where the wave is first steady, and at times from there to the end.
    private static Spots? SpotsOf(Track track)
    {
        if (Reference.Search([track], [1], Whole(track), out _) is not { } reference)
        {
            return null;
        }

        double hz = reference.Steady.FrequencyHz, spanS = Math.Max(0, Whole(track).ToS - 2 / hz - reference.FromS);
        return new Spots(hz,
            [0, .. Enumerable.Range(0, LaterProbes + 1).Select(n => reference.FromS + spanS * n / LaterProbes)]);
    }

    // The ripple on a magnitude is periodic too, but it is small against the mean.
    private void Examine(Channel channel, Track track, Spots probes)
    {
        Complex[] phasors = [.. probes.StartsS.Select(t => track.Fit(t, t + 2 / probes.Hz, probes.Hz)).Select(fit =>
            fit.Explained > 0.7 * fit.Variance && fit.Phasor.Magnitude > 0.05 * Math.Abs(fit.Mean)
                && !_recording.IsNoise(channel, fit.Phasor.Magnitude) ? fit.Phasor : 0)];
        if (phasors.Any(phasor => phasor != 0))
        {
            _waves[channel] = new Wave(probes, phasors);
        }
    }

    // For each probe, the phasor of each channel. None where the channels are not waves of one frequency.
    private IEnumerable<Complex[]> Phasors(VoltageSet set)
    {
        Wave?[] waves = [.. set.Channels.Select(_waves.GetValueOrDefault)];
        return waves[0] is { } first && waves.All(wave => ReferenceEquals(wave?.Spots, first.Spots))
            ? first.Phasors.Select((_, n) => waves.Select(wave => wave!.Phasors[n]).ToArray()) : [];
    }

    // The two lesser sequences against the greatest, in either phase order.
    private IEnumerable<double> Imbalances(VoltageSet set)
    {
        Complex[] weights = set.Weights();
        return Phasors(set).Select(phasors =>
        {
            (Complex forward, Complex backward, Complex zero) = (0, 0, 0);
            for (int k = 0; k < phasors.Length; k++)
            {
                (forward, backward) = (forward + weights[k] * phasors[k], backward + weights[k] * Complex.Conjugate(phasors[k]));
                zero += phasors.Length == 3 ? weights[k].Magnitude * set.Voltages[k].Role.Sign * phasors[k] : 0;
            }

            (double most, double least) =
                (Math.Max(forward.Magnitude, backward.Magnitude), Math.Min(forward.Magnitude, backward.Magnitude));
            return most > 0 ? (least + zero.Magnitude) / most : 1;
        });
    }

    private sealed record Spots(double Hz, double[] StartsS);

    private sealed record Wave(Spots Spots, Complex[] Phasors);
}
