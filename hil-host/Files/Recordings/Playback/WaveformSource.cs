using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Plays sampled voltages: scaled, repaired, and resampled once to the playback rate.</summary>
internal sealed class WaveformSource : IVoltageSource
{
    public const int MaxSamples = 40_000_000;

    // Samples before time 0 and after the end, for the cubic in At.
    private const int Margin = 2;
    private const double LongestSkewS = 0.02, LargestOffsetPu = 0.005;

    private readonly Vector2[] _samples;
    private readonly double _rateHz;
    private readonly TimeWindow _window;
    private readonly Steady _leadIn;
    private readonly Steady _leadOut;

    public WaveformSource(Recording recording, VoltageSet set, TimeWindow window, ProfileOptions options, List<string> warnings)
    {
        (_rateHz, _window) = (options.SampleRateHz, window);
        if (set.Channels.FirstOrDefault(c => Math.Abs(c.SkewS) > LongestSkewS) is { } skewed)
        {
            throw recording.Error($"channel {skewed} has a skew of {skewed.SkewS:G3} s; the limit is {LongestSkewS} s.");
        }

        Track[] recorded = Track.Of(recording, set.Channels);
        Reference start = Reference.Find(recording, set, recorded, window);
        int length = Length(recording, window, _rateHz);
        Reference healthy = PreFault(recording, set, recorded, start, warnings);
        FrequencyHz = start.Steady.FrequencyHz;
        var checks = new WaveformChecks(recording, set, warnings);
        if (recorded[0].AveragedS is { } averagedS)
        {
            warnings.Add($"The voltages are switched (PWM). Their mean over {averagedS * 1e3:G2} ms plays, without the ripple.");
        }
        else
        {
            checks.Clipping(window, FrequencyHz);
        }

        checks.Start(recorded, healthy, options.NominalVoltage is not null);
        (double level, Level) = ChooseLevel(set, healthy.Steady.Level, options);
        Complex[] weights = [.. set.Weights().Select(w => (healthy.Steady.Reversed ? Complex.Conjugate(w) : w) / level)];

        var bridged = new HashSet<string>();
        Track[] tracks = new Bridge(recording, window, FrequencyHz, healthy.Steady.Level, bridged).Repair(recorded);
        if (bridged.Count > 0)
        {
            warnings.Add($"There is no waveform {Quote.List(bridged)}. A sinusoid of matching size and phase plays there.");
        }

        _samples = new Vector2[length + 2 * Margin + 1];
        double recordedPu = tracks.Select((track, k) => Add(track, weights[k])).Min();
        checks.Depth(recordedPu, weights.Min(LowestPlayed));
        RemoveOffset(warnings);
        double cycleS = 1 / FrequencyHz;
        _leadIn = start.Steady.Scaled(level, healthy.Steady.Reversed);
        _leadOut = Steady.Of(tracks, weights, Math.Max(window.FromS, window.ToS - cycleS), window.ToS, FrequencyHz);
        LevelCheck.Judge(recording, HighestCycle(), _leadOut.Level, options.NominalVoltage is not null, warnings);
        Complex opening = Steady.Of(tracks, weights, window.FromS, window.FromS + cycleS, FrequencyHz).Forward;
        if (start is { Settled: true, IsShort: false } && start.FromS > window.FromS
            && (opening - _leadIn.Forward).Magnitude > 0.02)
        {
            warnings.Add($"The voltage is first steady at {start.FromS:0.000} s, and its level is taken there. What comes before "
                + $"plays as a disturbance; --from {start.FromS:0.000} skips it. If the fault has begun by then, state "
                + "--nominal-voltage.");
        }
    }

    public double FrequencyHz { get; }

    public string Level { get; }

    private int CycleLength => Math.Min(_samples.Length, (int)Math.Round(_rateHz / FrequencyHz));

    /// <summary>The number of samples in a window, both ends included.</summary>
    public static int Length(Recording recording, TimeWindow window, double rateHz) => window.DurationS * rateHz <= MaxSamples
        ? (int)(window.DurationS * rateHz + 1e-6) + 1
        : throw recording.Error($"{window.DurationS:G5} s is more than the {MaxSamples / rateHz:G5} s that can be played at "
            + $"{rateHz} Hz. Choose a window with --from and --to.");

    public Complex At(double timeS)
    {
        if (!(timeS >= 0 && timeS <= _window.DurationS + 1e-9))
        {
            return (timeS < 0 ? _leadIn : _leadOut).At(_window.FromS + timeS);
        }

        // A cubic through four samples: exact at the playback instants, and smooth for a plant that steps between them.
        double position = timeS * _rateHz + Margin;
        int i = (int)position;
        float x = (float)(position - i);
        Vector2 v = x * (x - 1) / 6 * ((x + 1) * _samples[i + 2] - (x - 2) * _samples[i - 1])
            + (x + 1) * (x - 2) / 2 * ((x - 1) * _samples[i] - x * _samples[i + 1]);
        return new Complex(v.X, v.Y);
    }

    // A window that opens during a sag keeps the level from before it.
    private Reference PreFault(Recording recording, VoltageSet set, Track[] tracks, Reference start, List<string> warnings)
    {
        Reference whole;
        try
        {
            whole = _window.FromS > 0 ? Reference.Find(recording, set, tracks, _window with { FromS = 0 }) : start;
        }
        catch (InputException)
        {
            return start;
        }

        double share = start.Steady.Level / whole.Steady.Level;
        if (Math.Abs(share - 1) > 0.05)
        {
            warnings.Add(
                $"The window opens at {share:G3} times the level of the recording's start. The higher one counts as pre-fault.");
        }

        return share < 0.95 && whole.Settled ? whole : start;
    }

    // The peak phase voltage that plays as 1 pu, in the first channel's unit.
    private static (double Level, string Words) ChooseLevel(VoltageSet set, double preFault, ProfileOptions options)
    {
        Channel first = set.Voltages[0].Channel;
        bool perUnit = Units.PerUnit(first.Unit) is not null;
        double toRms = perUnit ? 1 : Math.Sqrt(1.5), ratio = (first.IsSecondary ? 1 / first.Ratio : first.Ratio) ?? 1;

        // The stated voltage may be that of the instrument transformer's other side. The nearer one is meant.
        double level =
            new[] { 1, ratio }.Select(side => side * options.NominalIn(first, preFault * toRms / side) / toRms ?? preFault)
            .MinBy(candidate => Math.Abs(Math.Log(candidate / preFault)));
        string measure = perUnit ? "peak" : first.IsSecondary ? "RMS line to line, secondary" : "RMS line to line";
        return (level, $"1 pu is {$"{level * toRms:G6} {first.Unit}".Trim()} {measure} "
            + (options.NominalVoltage is null ? "(pre-fault)" : "(stated)"));
    }

    // Adds a track to the space vector, and returns its lowest cycle as a phase in per unit.
    private double Add(Track track, Complex weight)
    {
        double firstS = _window.FromS - Margin / _rateHz - track.SkewS;
        var resampler = new Resampler(track, _rateHz, FrequencyHz, firstS);
        var lowest = new LowestCycle(CycleLength);
        for (int n = 0; n < _samples.Length; n++)
        {
            double value = resampler.At(firstS + n / _rateHz);
            _samples[n] += new Vector2((float)(weight.Real * value), (float)(weight.Imaginary * value));
            lowest.Add(value);
        }

        return 1.5 * weight.Magnitude * lowest.Amplitude;
    }

    private double LowestPlayed(Complex weight)
    {
        var axis = new Vector2((float)Math.Cos(weight.Phase), (float)Math.Sin(weight.Phase));
        var lowest = new LowestCycle(CycleLength);
        foreach (Vector2 sample in _samples)
        {
            lowest.Add(Vector2.Dot(sample, axis));
        }

        return lowest.Amplitude;
    }

    // A grid has no lasting direct voltage, so one that most cycles share is a probe's offset. What a fault leaves decays.
    private void RemoveOffset(List<string> warnings)
    {
        int length = CycleLength, count = Math.Min(21, _samples.Length / length);
        Vector2[] means = [.. Enumerable.Range(0, count).Select(n => (int)((long)n * _samples.Length / count))
            .Select(first => _samples[first..(first + length)].Aggregate(Vector2.Add) / length)];
        var offset = new Vector2(
            means.Select(mean => mean.X).Order().ElementAt(count / 2), means.Select(mean => mean.Y).Order().ElementAt(count / 2));
        if (count >= 3 && offset.Length() > LargestOffsetPu
            && 3 * means.Count(mean => (mean - offset).Length() < offset.Length() / 2) > 2 * count)
        {
            warnings.Add($"The channels have a DC offset of {offset.Length():G2} pu, as from a probe. It is removed.");
            for (int n = 0; n < _samples.Length; n++)
            {
                _samples[n] -= offset;
            }
        }
    }

    // The largest mean magnitude over a cycle.
    private double HighestCycle()
    {
        int length = CycleLength;
        double highest = 0, sum = 0;
        for (int n = 0; n < _samples.Length; n++)
        {
            sum += _samples[n].Length() - (n >= length ? _samples[n - length].Length() : 0);
            highest = Math.Max(highest, sum / length);
        }

        return highest;
    }

    private struct LowestCycle(int length)
    {
        private (double Sum, double Squares, int Count) _cycle;

        public double Amplitude { get; private set; } = double.MaxValue;

        public void Add(double value)
        {
            _cycle = (_cycle.Sum + value, _cycle.Squares + value * value, _cycle.Count + 1);
            if (_cycle.Count == length)
            {
                double variance = Math.Max(0, _cycle.Squares / length - Math.Pow(_cycle.Sum / length, 2));
                (Amplitude, _cycle) = (Math.Min(Amplitude, Math.Sqrt(2 * variance)), default);
            }
        }
    }
}
