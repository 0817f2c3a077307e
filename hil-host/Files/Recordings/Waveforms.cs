using System.Numerics;
using Dcvoc.Files.Recordings.Playback;
using Dcvoc.Files.Recordings.Selection;

namespace Dcvoc.Files.Recordings;

/// <summary>The voltages and currents that a recording has measured. Time 0 is the start of the window.</summary>
internal sealed class Waveforms
{
    private Waveforms(Recording recording, VoltageSet voltages, VoltageSet currents, ProfileOptions options)
    {
        options.Check(recording);
        List<string> warnings = [.. recording.Warnings, .. voltages.Warnings, .. currents.Warnings];
        TimeWindow asked = TimeWindow.Of(recording, options, warnings);

        // The currents may have a time base of their own.
        Recording timed = recording.On(currents.Channels);
        double laterS = timed.StartS - recording.StartS;
        var window = new TimeWindow(Math.Max(asked.FromS, laterS), Math.Min(asked.ToS, laterS + timed.DurationS));
        if (window.DurationS < 0.99 * asked.DurationS)
        {
            warnings.Add(window.DurationS > 0 ? $"The currents cover only {window.FromS:G5} to {window.ToS:G5} s, which is used."
                : throw recording.Error("the currents were not recorded at the same time as the voltages."));
        }

        Steady start = Reference.Find(recording, voltages, Track.Of(recording, voltages.Channels), window).Steady;
        (Recording, FrequencyHz, Reversed, DurationS, Warnings) =
            (recording, start.FrequencyHz, start.Reversed, window.DurationS, warnings);
        Voltages = new Probes(recording, voltages, "V", window, FrequencyHz, warnings);
        Currents = new Probes(timed, currents, "A", new(window.FromS - laterS, window.ToS - laterS), FrequencyHz, warnings);
        Columns = StatedColumns.Line(recording, voltages, currents);
        Description = $"{Path.GetFileName(recording.Path)}: voltages {voltages}; currents {currents}; {FrequencyHz:F2} Hz; "
            + $"{window.FromS:0.####} to {window.ToS:0.####} s";
    }

    public Recording Recording { get; }

    public Probes Voltages { get; }

    public Probes Currents { get; }

    /// <summary>That of the voltages' first steady cycles.</summary>
    public double FrequencyHz { get; }

    /// <summary>The voltages' phase order is A-C-B. Nothing has been swapped.</summary>
    public bool Reversed { get; }

    public double DurationS { get; }

    /// <summary>The voltages' mean sample rate in the file.</summary>
    public double RateHz => (Recording.Samples - 1) / Recording.DurationS;

    /// <summary>One line: file, channels, frequency, window.</summary>
    public string Description { get; }

    /// <summary>This reading as a value of --columns.</summary>
    public string Columns { get; }

    public IReadOnlyList<string> Warnings { get; }

    public static Waveforms Load(string path, ProfileOptions options)
    {
        Recording recording = RecordingReader.Read(path, options);
        VoltageSet? currents = CurrentFinder.Stated(recording, options);
        VoltageSet voltages = VoltageFinder.Stated(recording, options) ?? VoltageFinder.Guess(recording, currents);
        if (voltages.HoldsMagnitudes)
        {
            throw recording.Error($"channels {voltages} are no waveforms, which a measurement needs.");
        }

        currents ??= CurrentFinder.Guess(recording, voltages) ?? throw recording.Error(
            $"it has no two or three phase currents that stand out. Name them with --currents. "
            + VoltageFinder.Inventory(recording));
        return voltages.Channels.IntersectBy(currents.Channels.Select(c => c.Index), c => c.Index).FirstOrDefault() is { } both
            ? throw recording.Error($"channel {both} cannot be both a voltage and a current.")
            : new Waveforms(recording.On(voltages.Channels), voltages, currents, options);
    }
}

/// <summary>The two or three channels of one three-phase quantity, on the primary side of any instrument transformer.</summary>
internal sealed class Probes
{
    private readonly Recording _recording;
    private readonly Track[] _tracks;
    private readonly double[] _factors;
    private readonly TimeWindow _window;
    private readonly double _frequencyHz;

    public Probes(Recording recording, VoltageSet set, string unit, TimeWindow window, double frequencyHz, List<string> warnings)
    {
        (_recording, _window, _frequencyHz) = (recording, window, frequencyHz);
        (Channels, Roles) = ([.. set.Channels], [.. set.Voltages.Select(v => v.Role)]);
        Channel first = Channels[0];
        double? perUnit = Units.PerUnit(first.Unit);
        Unit = Channels.All(c => (unit == "V" ? Units.Volts(c.Unit) : Units.Amperes(c.Unit)) is not null) ? unit
            : perUnit is null ? "" : "pu";
        double factor = perUnit ?? set.VoltsPerUnit * (first.IsSecondary ? first.Ratio ?? 1 : 1);
        _factors = [.. set.Voltages.Select(v => factor * set.Scale(v.Channel) * v.Role.Sign)];
        Weights = [.. set.Weights().Select((weight, k) => weight * factor / _factors[k])];

        _tracks = Track.Of(recording, Channels);
        Clipped = _tracks[0].AveragedS is null ? WaveformChecks.Clipped(recording, set, window, frequencyHz) : [];
        var bridged = new HashSet<string>();
        _tracks = new Bridge(recording, window, frequencyHz, Channels.Max(c => c.Max - c.Min) / 2, bridged).Repair(_tracks);
        if (bridged.Count > 0)
        {
            warnings.Add(
                $"Channels {set} have no waveform {Quote.List(bridged)}. A sinusoid of matching size and phase fills it.");
        }
    }

    public IReadOnlyList<Channel> Channels { get; }

    /// <summary>Where each is measured. The sign is already in its samples.</summary>
    public IReadOnlyList<Role> Roles { get; }

    /// <summary>The space vector is the sum of each channel's samples times its weight.</summary>
    public IReadOnlyList<Complex> Weights { get; }

    /// <summary>V, A or pu. It is empty for the file's own measure, such as counts, or the volts of a current probe.</summary>
    public string Unit { get; }

    public IReadOnlyList<Channel> Clipped { get; }

    /// <summary>One channel at n / rate, over the window. What lies above half that rate is filtered out. Offsets stay.</summary>
    public double[] Samples(int k, double rateHz)
    {
        double firstS = _window.FromS - _tracks[k].SkewS;
        double[] samples = new double[WaveformSource.Length(_recording, _window, rateHz)];
        var resampler = new Resampler(_tracks[k], rateHz, _frequencyHz, firstS);
        for (int n = 0; n < samples.Length; n++)
        {
            samples[n] = _factors[k] * resampler.At(firstS + n / rateHz);
        }

        return samples;
    }

    /// <summary>The amplitude-invariant space vector, alpha + j beta, at the same times.</summary>
    public Complex[] Vector(double rateHz)
    {
        var vector = new Complex[WaveformSource.Length(_recording, _window, rateHz)];
        for (int k = 0; k < _tracks.Length; k++)
        {
            double[] samples = Samples(k, rateHz);
            for (int n = 0; n < vector.Length; n++)
            {
                vector[n] += Weights[k] * samples[n];
            }
        }

        return vector;
    }
}
