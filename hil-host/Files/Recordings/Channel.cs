namespace Dcvoc.Files.Recordings;

/// <summary>One analog channel, in the file's own unit. Its index counts from 1.</summary>
internal sealed class Channel(int index, string name, string unit)
{
    // Instruments mark an overflow with 9.9e37, and FLOAT32 files a missing value with the lowest float.
    private const double LargestValue = 1e30;

    public int Index { get; private set; } = index;

    public string Name { get; private set; } = Quote.Printable(name);

    public string Unit { get; } = Quote.Printable(unit);

    /// <summary>COMTRADE's phase field.</summary>
    public string Phase { get; init; } = "";

    /// <summary>How long after its row's time this channel was sampled.</summary>
    public double SkewS { get; set; }

    /// <summary>Primary over secondary, or null where the file gives none.</summary>
    public double? Ratio { get; init; }

    public bool IsSecondary { get; init; }

    /// <summary>The samples; NaN where one is missing. Single precision halves the memory, and outdoes any recorder.</summary>
    public Series<float> Values { get; } = new();

    public int Missing { get; private set; }

    /// <summary>This and the next three keep the file's full precision. They are NaN when there is no such value.</summary>
    public double First { get; private set; } = double.NaN;

    public double Last { get; private set; } = double.NaN;

    public double Min { get; private set; } = double.NaN;

    public double Max { get; private set; } = double.NaN;

    public void Add(double value)
    {
        if (Math.Abs(value) < LargestValue)
        {
            (Min, Max) = (Min <= value ? Min : value, Max >= value ? Max : value);
        }
        else
        {
            value = double.NaN;
            Missing++;
        }

        (First, Last) = (Values.Count == 0 ? value : First, value);
        Values.Add((float)value);
    }

    /// <summary>The same samples, as a channel of another recording.</summary>
    public Channel As(int newIndex, string newName, double skewS)
    {
        var copy = (Channel)MemberwiseClone();
        (copy.Index, copy.Name, copy.SkewS) = (newIndex, Quote.Printable(newName), skewS);
        return copy;
    }

    public override string ToString() => $"{Index} {Quote.Text(Name)}";
}
