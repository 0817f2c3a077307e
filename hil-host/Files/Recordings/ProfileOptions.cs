namespace Dcvoc.Files.Recordings;

/// <summary>What a user can say about a recording that the file itself does not.</summary>
internal sealed record ProfileOptions
{
    /// <summary>Names or numbers, separated by commas. A leading minus inverts a channel.</summary>
    public string? Channels { get; init; }

    /// <summary>Two or three phase currents, given as <see cref="Channels"/> are.</summary>
    public string? Currents { get; init; }

    /// <summary>What the file's columns are, as in "time=1[ms], ua=2[kV], ub=3, uc=4". The other options win over it.</summary>
    public string? Columns { get; init; }

    /// <summary>The window's start, in seconds after the first sample.</summary>
    public double? FromS { get; init; }

    public double? ToS { get; init; }

    /// <summary>What plays as 1 pu: line-to-line RMS volts for a waveform, the column's own measure for magnitudes.</summary>
    public double? NominalVoltage { get; init; }

    /// <summary>The code page of a file that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>The sheet of a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>The unit of a table's time column.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>The step of a table without a time column.</summary>
    public double? TimeStepS { get; init; }

    /// <summary>The frequency at which to play magnitudes that come with none.</summary>
    public double DefaultFrequencyHz { get; init; } = 50;

    /// <summary>The playback rate. Anything above half of it is filtered out.</summary>
    public double SampleRateHz { get; init; } = 10_000;

    /// <summary>The nominal voltage in a channel's unit. It is given in volts or in that unit: the nearer one is meant.</summary>
    public double? NominalIn(Channel channel, double recorded) => NominalVoltage is not { } stated ? null
        : new[] { stated / (Units.Volts(channel.Unit) ?? 1), stated }.MinBy(level => Math.Abs(Math.Log(level / recorded)));

    /// <summary>Refuses values that make no sense for this recording.</summary>
    public void Check(Recording recording)
    {
        if (NominalVoltage is not (null or (> 0 and < 1e9)))
        {
            throw new InputException($"The nominal voltage must be above 0 and below 1e9, not {NominalVoltage}.");
        }

        double endS = recording.DurationS, fromS = FromS ?? 0;
        if ((FromS ?? ToS) is not null && !(fromS >= 0 && fromS < Math.Min(ToS ?? endS, endS)))
        {
            throw recording.Error($"the window from {fromS} to {ToS ?? endS:G6} s is not within the recording. "
                + $"Times count from its first sample, 0 to {endS:G6} s.");
        }
    }
}
