namespace Dcvoc.Files.Recordings;

/// <summary>What a file holds: analog channels against time.</summary>
internal sealed class Recording(string path, string format, IReadOnlyList<Channel> channels)
{
    public const int MaxSamples = 50_000_000;
    public const int MaxChannels = 10_000;
    public const long MaxValues = 200_000_000;

    public string Path { get; } = path;

    public string Format { get; } = format;

    public IReadOnlyList<Channel> Channels { get; set; } = channels;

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

    /// <summary>Where the times come from, as items of --columns.</summary>
    public IReadOnlyList<string> TimeItems { get; set; } = [];

    public List<string> Warnings { get; private set; } = [];

    public int Samples => Times.Count;

    public double DurationS => Times[Samples - 1];

    /// <summary>Readers call this with what the header or the file's size says, before they take the memory.</summary>
    public static void CheckSize(string path, long samples, long channels)
    {
        if (channels > MaxChannels || samples > MaxSamples || samples * channels > MaxValues)
        {
            throw new InputException($"{path}: it holds at least {samples} samples of {channels} channels. The limits are "
                + $"{MaxSamples} samples, {MaxChannels} channels and {MaxValues} values. Export a part of it.");
        }
    }

    /// <summary>The same for a text file, in which no header can be relied on. Counting its lines takes no memory.</summary>
    public static void CheckSize(LineReader lines, int linesAbove, int channels, int? inThisFile = null)
    {
        long most = Math.Min(MaxSamples, MaxValues / Math.Max(1, channels)) + linesAbove;
        CheckSize(lines.Path, lines.CountBeyond(most, shortest: Math.Max(2, inThisFile ?? channels)) - linesAbove, channels);
    }

    /// <summary>One recording of parts that each have their own times. Until <see cref="On"/>, it has the first one's.</summary>
    public static Recording Join(IReadOnlyList<Recording> parts)
    {
        foreach (Recording part in parts.Count > 1 ? parts : [])
        {
            Recording same = parts.First(other => other == part || (other.Samples == part.Samples && other.StartS == part.StartS
                && Enumerable.Range(0, part.Samples).All(i => Math.Abs(other.Times[i] - part.Times[i]) < 1e-9)));
            part.Channels.ToList().ForEach(channel => channel.Base = same);
        }

        var whole = (Recording)parts[0].MemberwiseClone();
        whole.Channels = [.. parts.SelectMany(part => part.Channels).OrderBy(channel => channel.Index)];
        whole.Warnings = [.. parts.SelectMany(part => part.Warnings).Distinct()];
        whole.TimeItems = [.. parts.SelectMany(part => part.TimeItems).Distinct()];
        return whole;
    }

    /// <summary>The same recording, on the finest time base that these channels have.</summary>
    public Recording On(IEnumerable<Channel> chosen)
    {
        var view = (Recording)(chosen.Select(c => c.Base).MaxBy(part => part?.Samples) ?? this).MemberwiseClone();
        (view.Channels, view.Warnings, view.TimeItems) = (Channels, Warnings, TimeItems);
        return view;
    }

    /// <summary>
    /// A channel's values at this recording's times. From another time base they come in straight lines, except across a leap
    /// that may be an angle's wrap.
    /// </summary>
    public Series<float> ValuesOf(Channel channel)
    {
        if (channel.Base is not { } own || own.Times == Times)
        {
            return channel.Values;
        }

        var values = new Series<float>();
        for (int n = 0; n < Samples; n++)
        {
            double timeS = Times[n] + (StartS - own.StartS);
            int i = own.Times.Floor(timeS + 1e-9), next = Math.Min(i + 1, own.Samples - 1);
            double share = (timeS - own.Times[i]) / (own.Times[next] - own.Times[i]);
            double rise = channel.Values[next] - channel.Values[i];
            bool smooth = share is > 0 and < 1 && Math.Abs(rise) < Math.Max(Math.PI, (channel.Max - channel.Min) / 2);
            values.Add((float)(channel.Values[i] + (smooth ? share * rise : 0)));
        }

        return values;
    }

    /// <summary>Starts a sample. The reader then adds a value to each channel.</summary>
    public void AddTime(double timeS)
    {
        CheckSize(Path, Samples + 1, Channels.Count);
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
        Series<float> cells = ValuesOf(channel);
        double held = Enumerable.Range(0, Samples).Select(i => (double?)cells[i]).FirstOrDefault(cell => cell is not double.NaN)
            ?? throw Error($"channel {channel} has no values.");
        for (int i = 0; i < values.Length; i++)
        {
            held = float.IsNaN(cells[i]) ? held : cells[i];
            values[i] = held * factor;
        }

        return values;
    }

    public InputException Error(string message) => new($"{Path}: {message}");
}
