using System.Globalization;

namespace Dcvoc.Files.Recordings.Comtrade;

internal enum DataFormat
{
    Ascii,
    Binary,
    Binary32,
    Float32,
}

/// <summary>A channel, and how its raw counts become values: gain * raw + offset.</summary>
internal sealed record AnalogScale(Channel Channel, double Gain, double Offset, double RawMin, double RawMax);

internal sealed record RateSegment(double RateHz, int LastSample);

/// <summary>The configuration part of a COMTRADE recording (IEEE C37.111), of any revision.</summary>
internal sealed class ComtradeConfig
{
    private readonly string _path;
    private readonly string[] _lines;
    private int _number;

    /// <summary>With <paramref name="countsSegments"/>, each rate is followed by its own number of samples.</summary>
    public ComtradeConfig(string path, string text, bool countsSegments)
    {
        (_path, _lines, CountsSegments) = (path, text.Split('\n'), countsSegments);
        string[] station = Next("the station's name");
        Revision = station.Length > 2 && int.TryParse(station[^1], out int year) && year is > 1991 and < 2100 ? year : 1991;

        string[] counts = Next("the channel counts");
        if (counts.Length < 2)
        {
            throw Error($"expected channel counts such as 12,8A,4D, not {Quote.Text(counts[0])}. Is this COMTRADE?");
        }

        int total = Count(counts[0], "channels", Recording.MaxChannels);
        int analogs = Count(Field(counts, 1).TrimEnd('A', 'a'), "analog channels", Recording.MaxChannels);
        Digitals = Count(Field(counts, 2).TrimEnd('D', 'd').PadLeft(1, '0'), "status channels", Recording.MaxChannels);
        if (total != analogs + Digitals)
        {
            Warnings.Add($"The header counts {total} channels, but {analogs} analog and {Digitals} status channels.");
        }

        Analogs = [.. Enumerable.Range(1, analogs).Select(ReadAnalog)];
        for (int i = 1; i <= Digitals; i++)
        {
            if (Next($"status channel {i}").Length >= 10)
            {
                throw Error($"expected status channel {i}, but this is an analog channel. The channel counts are wrong.");
            }
        }

        ReadLineFrequency();
        ReadRates();
        Recording.CheckSize(path, Samples, analogs);
        ReadTimeBaseAndFormat();
    }

    public int Revision { get; }

    public AnalogScale[] Analogs { get; }

    public int Digitals { get; }

    public double LineFrequencyHz { get; private set; }

    public List<RateSegment> Rates { get; } = [];

    /// <summary>The declared number of samples, or 0.</summary>
    public int Samples => Rates.Count == 0 ? 0 : Rates[^1].LastSample;

    /// <summary>The standard has the number of each rate's last sample. Some recorders write how many samples it has.</summary>
    public bool CountsSegments { get; private set; }

    /// <summary>The number of rates is 0, which leaves the time to the timestamps even where a rate follows.</summary>
    public bool DisownsRate { get; private set; }

    public bool UsesTimestamps => DisownsRate || Rates.Any(segment => segment.RateHz == 0);

    public double TimestampUnitS { get; private set; }

    public DataFormat Format { get; private set; }

    public List<string> Warnings { get; } = [];

    private static string Field(string[] fields, int index) => index < fields.Length ? fields[index] : "";

    // The format has no quoting, so a comma in a name makes more fields. The numbers at the line's end show how many.
    private static string[] Rejoined(string[] f)
    {
        static bool IsNumber(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _);

        int extra = f.Length - (f[^1] is "P" or "p" or "S" or "s" || f.Length > 13 ? 13 : 10);
        if (extra <= 0 || IsNumber(f[4 + extra]) || !IsNumber(f[5 + extra]) || (f.Length <= 13 && IsNumber(f[5])))
        {
            return f;
        }

        // A short field after the first part is the phase, and then the commas are in the name of the circuit.
        int inName = f[2].Length <= 2 && f[2 + extra].Length > 3 ? 0 : extra;
        return [f[0], string.Join(", ", f[1..(2 + inName)]), f[2 + inName], "", .. f[(4 + extra)..]];
    }

    private AnalogScale ReadAnalog(int index)
    {
        string[] f = Rejoined(Next($"analog channel {index}"));
        if (f.Length is < 6 or > 13)
        {
            throw Error($"analog channel {index} has {f.Length} fields, where 10 or 13 belong. "
                + (f.Length > 13 ? "A name or a number may hold a comma." : "The channel counts may be wrong."));
        }

        double primary = Number(Field(f, 10), "primary rating", 0), secondary = Number(Field(f, 11), "secondary rating", 0);
        string side = Field(f, 12).ToUpperInvariant();
        if (side is not ("" or "P" or "S" or "0"))
        {
            throw Error($"the last field must be P or S, not {Quote.Text(side)}. A name or a number may hold a comma.");
        }

        var channel = new Channel(index, f[1], f[4])
        {
            Phase = f[2],
            SkewS = Number(Field(f, 7), "skew", 0) * 1e-6,
            Ratio = side is "P" or "S" && secondary > 0 && primary / secondary is > 1e-9 and < 1e9 ? primary / secondary : null,
            IsSecondary = side == "S",
        };
        return new AnalogScale(channel, Number(f[5], "multiplier"), Number(Field(f, 6), "offset", 0),
            Number(Field(f, 8), "minimum", double.NaN), Number(Field(f, 9), "maximum", double.NaN));
    }

    // The line may be blank. Blank lines are skipped, so that shows as the rates arriving one line early.
    private void ReadLineFrequency()
    {
        int before = _number;
        string[] fields = Next("the line frequency");
        int after = _number;
        bool wasBlank = after > before + 1 && Next("the number of rates").Length > 1;
        _number = wasBlank ? before : after;
        if (fields.Length > 1)
        {
            throw Error("expected the line frequency, but this line has several fields. The channel counts may be wrong.");
        }

        LineFrequencyHz = wasBlank ? 0 : Number(fields[0], "line frequency", 0);
    }

    private void ReadRates()
    {
        int count = Count(Next("the number of rates")[0], "sample rates", 100_000);
        DisownsRate = count == 0;
        for (int i = 0; i < Math.Max(1, count); i++)
        {
            string[] fields = Next("a sample rate");
            if (count == 0 && fields[0].Contains('/', StringComparison.Ordinal))
            {
                _number--;
                return;
            }

            double rateHz = Number(fields[0], "sample rate", 0);
            int last = Count(Field(fields, 1), "samples", Recording.MaxSamples);
            if (rateHz < 0 || fields.Length > 2)
            {
                throw Error("expected a sample rate and the number of its last sample.");
            }

            CountsSegments |= last < Samples;
            Rates.Add(new RateSegment(rateHz, last));
        }

        for (int i = 1; i < Rates.Count && CountsSegments; i++)
        {
            int last = Count($"{Rates[i - 1].LastSample + Rates[i].LastSample}", "samples", Recording.MaxSamples);
            Rates[i] = Rates[i] with { LastSample = last };
        }
    }

    private void ReadTimeBaseAndFormat()
    {
        // The dates are of no use here, and may be blank, but their precision sets the timestamps' unit.
        int decimals = 0;
        for (int line = 0; ; line++)
        {
            string[] fields = Next("the data format");
            if (fields[0].Length > 0 && char.IsLetter(fields[0][0]) && Enum.TryParse(fields[0], true, out DataFormat format))
            {
                Format = format;
                break;
            }

            if (line == 2)
            {
                throw Error($"the data format must be ASCII, BINARY, BINARY32 or FLOAT32, not {Quote.Text(fields[0])}.");
            }

            int point = Field(fields, 1).LastIndexOf('.');
            decimals = Math.Max(decimals, point < 0 ? 0 : fields[1].Length - point - 1);
        }

        bool more = UsesTimestamps && _lines.Skip(_number).Any(line => !string.IsNullOrWhiteSpace(line));
        string text = more ? Next("the time factor")[0] : Field(_lines, _number).Trim(' ', '\t', ',');

        // Beside a rate table the factor serves only to cross-check, so a bad one does no harm.
        double factor = more ? Number(text, "time factor", 1) : double.TryParse(text, out double stated) ? stated : 1;
        TimestampUnitS = (factor > 0 ? factor : 1) * (decimals > 6 ? 1e-9 : 1e-6);
    }

    // The fields of the next line that is not blank, without the empty ones that a spreadsheet appends.
    private string[] Next(string what)
    {
        while (_number < _lines.Length)
        {
            string line = _lines[_number++];
            if (!string.IsNullOrWhiteSpace(line))
            {
                return [.. line.TrimEnd(',', ' ', '\t').Split(',').Select(field => field.Trim().Trim('"'))];
            }
        }

        throw new InputException($"{_path}: the configuration ends before {what}.");
    }

    private double Number(string text, string what, double? whenEmpty = null)
    {
        if (text.Length == 0 && whenEmpty is { } fallback)
        {
            return fallback;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw Error($"the {what} must be a number, not {Quote.Text(text)}.");
    }

    private int Count(string text, string what, int limit)
    {
        double count = Number(text, $"number of {what}");
        return count > limit ? throw Error($"the header claims {count:G15} {what}; the limit is {limit}.")
            : count < 0 || !double.IsInteger(count) ? throw Error($"{count} is not a number of {what}.")
            : (int)count;
    }

    private InputException Error(string message) => new($"{_path}, line {_number}: {message}");
}
