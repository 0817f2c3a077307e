namespace Dcvoc.Files.Recordings;

/// <summary>One analog channel, in the file's own unit. Its index counts from 1.</summary>
internal sealed class Channel(int index, string name, string unit)
{
    // Instruments mark an overflow with 9.9e37, and FLOAT32 files a missing value with the lowest float.
    private const double LargestValue = 1e30;

    public int Index { get; private set; } = index;

    public string Name { get; private set; } = Quote.Printable(name);

    public string Unit { get; private set; } = Quote.Printable(unit);

    /// <summary>
    /// Its place in the file, from 1. Unlike the index, that counts time columns too, and so depends on no guess.
    /// </summary>
    public int Column { get; set; } = index;

    /// <summary>The part of the file whose times it has, in a file with several time bases.</summary>
    public Recording? Base { get; set; }

    /// <summary>It is another channel's time, and no signal.</summary>
    public bool IsTime { get; init; }

    /// <summary>What the file's values have been multiplied by, at the user's word.</summary>
    public double Factor { get; private init; } = 1;

    /// <summary>Where this is the magnitude of a real and an imaginary part, their angle.</summary>
    public Channel? Angle { get; private set; }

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
        (copy.Index, copy.Column, copy.Name, copy.SkewS) = (newIndex, Column + newIndex - Index, Quote.Printable(newName), skewS);
        return copy;
    }

    /// <summary>The same column, where 1 in the file is <paramref name="factor"/> of this unit.</summary>
    public Channel In(string newUnit, double factor = 1)
    {
        Channel copy = factor == 1 ? As(Index, Name, SkewS) : Derived(i => factor * Values[i], factor);
        copy.Unit = newUnit;
        return copy;
    }

    /// <summary>The magnitude, which stands in this real part's place. Its angle stands in that of the imaginary part.</summary>
    public Channel With(Channel imaginary)
    {
        double scale = Units.Volts(imaginary.Unit) / Units.Volts(Unit) ?? 1;
        Channel magnitude = Derived(i => double.Hypot(Values[i], scale * imaginary.Values[i]), Factor);
        magnitude.Angle = imaginary.Derived(i => Math.Atan2(scale * imaginary.Values[i], Values[i]), scale * imaginary.Factor);
        magnitude.Angle.Unit = "rad";
        return magnitude;
    }

    /// <summary>Under a quarter of its cells are filled, and those are few or leave most of the recording out.</summary>
    public bool IsNearlyEmpty()
    {
        IEnumerable<int> filled = Enumerable.Range(0, Values.Count).Where(i => !float.IsNaN(Values[i]));
        return Missing == Values.Count || (Values.Count >= 20 && 4L * Missing > 3L * Values.Count
            && (Values.Count - Missing < 10 || 2 * (filled.Last() - filled.First()) < Values.Count));
    }

    public override string ToString() => $"{Index} {Quote.Text(Name)}";

    private Channel Derived(Func<int, double> value, double factor)
    {
        var derived = new Channel(Index, Name, Unit) { Column = Column, Base = Base, SkewS = SkewS, Factor = factor };
        for (int i = 0; i < Values.Count; i++)
        {
            derived.Add(value(i));
        }

        return derived;
    }
}
