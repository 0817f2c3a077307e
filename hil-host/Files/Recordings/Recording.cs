namespace Dcvoc.Files.Recordings;

/// <summary>What a file holds: analog channels against time.</summary>
internal sealed class Recording(string path, string format, IReadOnlyList<Channel> channels)
{
    public const int MaxSamples = 50_000_000;
    public const int MaxChannels = 10_000;
    public const long MaxValues = 200_000_000;

    public string Path { get; } = path;

    public string Format { get; } = format;

    public IReadOnlyList<Channel> Channels { get; } = channels;

    /// <summary>Seconds since the first sample. They never fall, but a solver may repeat one at a switching instant.</summary>
    public Series<double> Times { get; init; } = new();

    /// <summary>The first sample's time on the file's own axis.</summary>
    public double StartS { get; set; }

    /// <summary>What the header states, or 0.</summary>
    public double LineFrequencyHz { get; init; }

    /// <summary>The file names no time unit, and seconds were taken.</summary>
    public bool TimeUnitAssumed { get; init; }

    /// <summary>It comes from a recorder behind instrument transformers, where a fraction of a volt is noise.</summary>
    public bool FromRecorder { get; init; }

    /// <summary>A sentence to end a message with, where the fault may lie in the time's unit.</summary>
    public string TimeUnitHint =>
        TimeUnitAssumed ? " The time column names no unit and was read as seconds; --time-unit states another." : "";

    public List<string> Warnings { get; } = [];

    public int Samples => Times.Count;

    public double DurationS => Times[Samples - 1];

    /// <summary>Starts a sample. The reader then adds a value to each channel.</summary>
    public void AddTime(double timeS)
    {
        if (Samples == MaxSamples || (long)Samples * Channels.Count >= MaxValues)
        {
            throw Error($"it holds more than {MaxSamples} samples or {MaxValues} values. Export a part of it.");
        }

        StartS = Samples == 0 ? timeS : StartS;
        if (!(Math.Abs(timeS - StartS) < 1e12))
        {
            throw Error($"the time of sample {Samples + 1} is out of range.");
        }

        Times.Add(timeS - StartS);
    }

    /// <summary>Whether a voltage of this size, in the channel's unit, is too small to be real.</summary>
    public bool IsNoise(Channel channel, double size) => FromRecorder && size * Units.Volts(channel.Unit) < 0.2;

    /// <summary>A channel's values times a factor. An empty cell keeps the value above it, or at the top the first one.</summary>
    public double[] Filled(Channel channel, double factor)
    {
        double[] values = new double[Samples];
        double held = channel.Missing == Samples ? throw Error($"channel {channel} has no values.")
            : channel.Values[Enumerable.Range(0, Samples).First(i => !float.IsNaN(channel.Values[i]))];
        for (int i = 0; i < values.Length; i++)
        {
            held = float.IsNaN(channel.Values[i]) ? held : channel.Values[i];
            values[i] = held * factor;
        }

        return values;
    }

    public InputException Error(string message) => new($"{Path}: {message}");
}
