using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Plays sampled voltages: scaled, repaired, and resampled once to the playback rate.</summary>
internal sealed class WaveformSource : IVoltageSource
{
    public const int MaxSamples = 40_000_000;
    public const string ReversedOrder = "The phase order is A-C-B. B and C are swapped, so that it plays in positive order.";

    // Samples before time 0 and after the end, for the cubic in At.
    private const int Margin = 2;
    private const double LongestSkewS = 0.02;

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

        Reference start = Reference.Find(recording, set, window);
        if (window.DurationS * _rateHz > MaxSamples)
        {
            throw recording.Error($"{window.DurationS:G5} s is more than the {MaxSamples / _rateHz:G5} s that can be played at "
                + $"{_rateHz} Hz. Choose a window with --from and --to.");
        }

        Reference healthy = PreFault(recording, set, start, warnings);
        FrequencyHz = start.Steady.FrequencyHz;
        Judge(recording, set, healthy, options, warnings);
        (double level, Level) = ChooseLevel(set, healthy.Steady.Level, options.NominalVoltage);
        Complex[] weights = [.. set.Weights().Select(w => (healthy.Steady.Reversed ? Complex.Conjugate(w) : w) / level)];

        var bridged = new HashSet<string>();
        Track[] tracks = new Bridge(recording, window, FrequencyHz, healthy.Steady.Level, bridged)
            .Repair(Reference.Tracks(recording, set));
        if (bridged.Count > 0)
        {
            warnings.Add($"There is no waveform {Quote.List(bridged)}. A sinusoid of matching size and phase plays there.");
        }

        _samples = Resample(tracks, weights);
        LevelCheck.Peak(recording, HighestCycle(), options.NominalVoltage is not null, warnings);
        double cycleS = 1 / FrequencyHz;
        _leadIn = Steady.Of(tracks, weights, start.FromS, Math.Min(start.FromS + cycleS, window.ToS), FrequencyHz);
        _leadOut = Steady.Of(tracks, weights, Math.Max(window.FromS, window.ToS - cycleS), window.ToS, FrequencyHz);
        Complex opening = Steady.Of(tracks, weights, window.FromS, window.FromS + cycleS, FrequencyHz).Forward;
        if (start.Settled && start.FromS > window.FromS && (opening - _leadIn.Forward).Magnitude > 0.02)
        {
            warnings.Add($"The voltage is first steady at {start.FromS:0.000} s, and its level is taken there. What comes before "
                + $"plays as a disturbance; --from {start.FromS:0.000} skips it.");
        }
    }

    public double FrequencyHz { get; }

    public string Level { get; }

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
    private Reference PreFault(Recording recording, VoltageSet set, Reference start, List<string> warnings)
    {
        Reference whole;
        try
        {
            whole = _window.FromS > 0 ? Reference.Find(recording, set, _window with { FromS = 0 }) : start;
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

    private static void Judge(
        Recording recording, VoltageSet set, Reference healthy, ProfileOptions options, List<string> warnings)
    {
        Steady steady = healthy.Steady;
        string unbalance = $"start {steady.Unbalance * 100:F0} % unbalanced. A channel may be wrong, dead or inverted "
            + "(--channels 1,-2,3 inverts one), or the recording may start in a fault";
        if (steady.Unbalance > (options.NominalVoltage is null ? 0.3 : 0.9))
        {
            throw recording.Error(
                $"channels {set} {unbalance}{(options.NominalVoltage is null ? " (state --nominal-voltage)" : "")}.");
        }

        if (steady.Unbalance > 0.05)
        {
            warnings.Add($"The voltages {unbalance}.");
        }

        if (steady.Reversed)
        {
            warnings.Add(ReversedOrder);
        }

        if (!healthy.Settled)
        {
            warnings.Add(
                "The voltage is not steady for two cycles at the start. Level and frequency are those of the one cycle at "
                + $"{healthy.FromS:0.000} s; --nominal-voltage states the level.");
        }

        double hz = steady.FrequencyHz, statedHz = recording.LineFrequencyHz;
        if (statedHz > 0 ? Math.Abs(hz / statedHz - 1) > 0.05 : hz is < 45 or > 65)
        {
            string contrast = statedHz > 0 ? $"but the header says {statedHz} Hz" : "far from 50 and 60 Hz";
            warnings.Add($"The voltage runs at {hz:F1} Hz, {contrast}.");
        }
    }

    // The peak phase voltage that plays as 1 pu, in the first channel's unit.
    private static (double Level, string Words) ChooseLevel(VoltageSet set, double preFault, double? nominal)
    {
        Channel first = set.Voltages[0].Channel;
        bool perUnit = Units.PerUnit(first.Unit) is not null;
        double toRms = perUnit ? 1 : Math.Sqrt(1.5), level = nominal / set.VoltsPerUnit / toRms ?? preFault;

        // The stated voltage may be that of the instrument transformer's other side. The nearer one is meant.
        double across = level * (first.IsSecondary ? 1 / first.Ratio : first.Ratio) ?? level;
        level = Math.Abs(Math.Log(across / preFault)) < Math.Abs(Math.Log(level / preFault)) ? across : level;
        string measure = perUnit ? "peak" : first.IsSecondary ? "RMS line to line, secondary" : "RMS line to line";
        return (level,
            $"1 pu is {$"{level * toRms:G6} {first.Unit}".Trim()} {measure} ({(nominal is null ? "pre-fault" : "stated")})");
    }

    private Vector2[] Resample(Track[] tracks, Complex[] weights)
    {
        var samples = new Vector2[(int)(_window.DurationS * _rateHz) + 2 * Margin + 2];
        for (int k = 0; k < tracks.Length; k++)
        {
            double firstS = _window.FromS - Margin / _rateHz - tracks[k].SkewS;
            var resampler = new Resampler(tracks[k], _rateHz, FrequencyHz, firstS);
            for (int n = 0; n < samples.Length; n++)
            {
                Complex part = weights[k] * resampler.At(firstS + n / _rateHz);
                samples[n] += new Vector2((float)part.Real, (float)part.Imaginary);
            }
        }

        return samples;
    }

    // The largest mean magnitude over a cycle.
    private double HighestCycle()
    {
        int length = Math.Min(_samples.Length, (int)(_rateHz / FrequencyHz));
        double highest = 0, sum = 0;
        for (int n = 0; n < _samples.Length; n++)
        {
            sum += _samples[n].Length() - (n >= length ? _samples[n - length].Length() : 0);
            highest = Math.Max(highest, sum / length);
        }

        return highest;
    }
}
