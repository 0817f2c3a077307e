using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Dcvoc.Files.Recordings.Comtrade;

/// <summary>Finds the configuration and the data: in a .cfg and its .dat, or in the sections of a .cff.</summary>
internal static partial class ComtradeReader
{
    public static Recording ReadPair(string path, Encoding? legacy) => Read(counts => Pair(path, legacy, counts));

    public static Recording ReadCombined(string path, Encoding? legacy) => Read(counts => Combined(path, legacy, counts));

    // Only the number of records can tell that the rate table was meant in the other way.
    private static Recording Read(Func<bool, SampleSink> read) =>
        (read(false) is { FitsSegmentCounts: false } samples ? samples : read(true)).Finish();

    private static SampleSink Pair(string path, Encoding? legacy, bool countsSegments)
    {
        var config = new ComtradeConfig(path, TextFile.Read(path, legacy), countsSegments);
        string dataPath = InputFile.WithExtension(path, ".dat")
            ?? throw new InputException($"{path}: its data file {Path.GetFileNameWithoutExtension(path)}.dat is not beside it.");
        var samples = new SampleSink(path, config);
        if (config.Format == DataFormat.Ascii)
        {
            using var lines = new LineReader(dataPath, legacy);
            AsciiData.Read(lines, config, samples);
        }
        else
        {
            using FileStream stream = InputFile.Open(dataPath);
            BinaryData.Read(stream, stream.Length, config, samples);
        }

        return samples;
    }

    private static SampleSink Combined(string path, Encoding? legacy, bool countsSegments)
    {
        using var lines = new LineReader(path, legacy, raw: true);
        (string text, long? bytes) = ReadUpToData(lines);
        bool wide = TextEncoding.IsWide(lines.Encoding);
        text = wide ? text : TextFile.Decode(path, Encoding.Latin1.GetBytes(text), legacy);
        var config = new ComtradeConfig(path, text, countsSegments);
        var samples = new SampleSink(path, config);
        if (config.Format == DataFormat.Ascii)
        {
            AsciiData.Read(lines, config, samples);
        }
        else if (wide)
        {
            throw new InputException($"{path}: an editor has saved this file as UTF-16, which destroys binary data.");
        }
        else
        {
            using FileStream stream = InputFile.Open(path);
            stream.Position = lines.Position;
            long rest = stream.Length - stream.Position;
            BinaryData.Read(stream, bytes > 0 ? Math.Min(bytes.Value, rest) : rest, config, samples);
        }

        return samples;
    }

    // The configuration section, each line at its own number so that messages can name it, and the data's declared size.
    private static (string Text, long? Bytes) ReadUpToData(LineReader lines)
    {
        var text = new StringBuilder();
        string section = "";
        for (int number = 1; lines.Next(out ReadOnlySpan<char> line) && lines.Position < TextFile.MaxBytes;)
        {
            if (Marker().Match(line.ToString()) is { Success: true } marker)
            {
                section = marker.Groups[1].Value.ToUpperInvariant();
                if (section == "DAT" && text.Length > 0)
                {
                    Group size = marker.Groups[2];
                    return (text.ToString(), size.Success ? long.Parse(size.Value, CultureInfo.InvariantCulture) : null);
                }
            }
            else if (section == "CFG")
            {
                text.Append('\n', lines.Number - number).Append(line);
                number = lines.Number;
            }
        }

        throw new InputException($"{lines.Path}: it has no '--- file type: {(text.Length == 0 ? "CFG" : "DAT")} ---' section.");
    }

    [GeneratedRegex(@"^(?:ï»¿)?[\s-]*file\s*type[\s:]*(CFG|INF|HDR|DAT)\b(?:\s*\w+\s*:\s*([0-9]{1,18}))?",
        RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex Marker();
}
