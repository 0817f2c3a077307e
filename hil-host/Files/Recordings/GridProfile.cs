using System.Numerics;
using Dcvoc.Files.Recordings.Playback;
using Dcvoc.Files.Recordings.Selection;

namespace Dcvoc.Files.Recordings;

/// <summary>A recording made into a grid voltage. It never changes, so runs may share one.</summary>
internal sealed class GridProfile
{
    private readonly IVoltageSource _source;

    private GridProfile(Recording recording, VoltageSet voltages, ProfileOptions options, List<string> warnings)
    {
        var window = TimeWindow.Of(recording, options, warnings);
        _source = voltages.HoldsMagnitudes
            ? new MagnitudeSource(recording, voltages, window, options, warnings)
            : new WaveformSource(recording, voltages, window, options, warnings);
        (DurationS, Warnings) = (window.DurationS, warnings);
        Voltages = _source is not MagnitudeSource { AngleUnit: var unit } ? voltages
            : voltages with { Angles = [.. voltages.Angles.Select(c => Units.Radians(c.Unit) is null ? c.In(unit) : c)] };
        Description = $"{Path.GetFileName(recording.Path)}: {voltages}; {_source.Level}; {FrequencyHz:F2} Hz; "
            + $"{window.FromS:0.####} to {window.ToS:0.####} s";
    }

    public double DurationS { get; }

    /// <summary>What plays, in the units in which it was read.</summary>
    public VoltageSet Voltages { get; }

    /// <summary>The frequency found at the start, which the lead-in has too.</summary>
    public double FrequencyHz => _source.FrequencyHz;

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>One line: file, channels, level, frequency, window.</summary>
    public string Description { get; }

    public static GridProfile Load(string path, ProfileOptions options)
    {
        Recording recording = RecordingReader.Read(path, options);
        VoltageSet voltages = VoltageFinder.Stated(recording, options)
            ?? VoltageFinder.Guess(recording, CurrentFinder.Stated(recording, options));
        return From(recording.On(voltages.All), voltages, options);
    }

    /// <summary>The recording must be <see cref="Recording.On"/> the set's time base.</summary>
    public static GridProfile From(Recording recording, VoltageSet voltages, ProfileOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.SampleRateHz, 1000);
        options.Check(recording);
        List<string> warnings = [.. recording.Warnings, .. voltages.Warnings];
        try
        {
            return new GridProfile(recording, voltages, options, warnings);
        }
        catch (InputException error)
        {
            string[] others =
                voltages.Others.Count == 0 ? [] : [$"Other candidates for --channels: {Quote.List(voltages.Others, "; ")}."];
            IEnumerable<string> causes = warnings.Where(warning =>
                WaveformChecks.TellsOfClipping(warning) || warning.StartsWith("No names", StringComparison.Ordinal));
            throw new InputException(string.Join(' ', [error.Message, .. causes, .. others]), error);
        }
    }

    /// <summary>
    /// The amplitude-invariant space vector, alpha + j beta, in per unit and positive phase order. Time 0 is the window's
    /// start. Before it and after <see cref="DurationS"/>, the voltage continues steadily with no step in phase.
    /// </summary>
    public Complex At(double timeS) => _source.At(timeS);
}
