using System.Text;
using Dcvoc.Files.Recordings.Comtrade;
using Dcvoc.Files.Recordings.Selection;
using Dcvoc.Files.Recordings.Tables;

namespace Dcvoc.Files.Recordings;

/// <summary>Reads a recording of any supported kind.</summary>
internal static class RecordingReader
{
    /// <summary>A file whose channels all have the recording's own times.</summary>
    public static Recording Read(string path) =>
        Read(path, new ProfileOptions()) is var recording && recording.Channels.DistinctBy(c => c.Base).Count() < 2 ? recording
            : throw new InputException($"{path}: its channels have different time bases.");

    public static Recording Read(string path, ProfileOptions options)
    {
        try
        {
            return ReadAny(path, options);
        }
        catch (OutOfMemoryException error)
        {
            throw new InputException($"{path}: there is not enough memory to read it. Export a part of it.", error);
        }
    }

    private static Recording ReadAny(string path, ProfileOptions options)
    {
        byte[] head;
        using (FileStream stream = InputFile.Open(path))
        {
            stream.ReadExactly(head = new byte[Math.Min(stream.Length, 1 << 14)]);
        }

        Encoding? legacy = TextEncoding.Named(options.Encoding);
        bool workbook = head is [(byte)'P', (byte)'K', ..] && Workbook.Is(path);
        if (options.Sheet is not null && !workbook)
        {
            throw new InputException($"{path}: --sheet is for .xlsx workbooks.");
        }

        Recording recording = workbook ? Workbook.Read(path, options)
            : MatFile.Is(head) && !path.EndsWith(".dat", StringComparison.OrdinalIgnoreCase) ? MatTable.Read(path, options)
            : WithOwnTimeBase(path, legacy, options) ?? Table(path, head, legacy, options);
        if (recording.Samples == 0)
        {
            throw recording.Error("it holds no samples.");
        }

        string[] incomplete = [.. recording.Channels.Where(c => c.Missing > 0).Select(c => $"{c.Missing} in channel {c}")];
        if (incomplete.Length > 0)
        {
            recording.Warnings.Add($"Values are missing or out of range: {Quote.List(incomplete)}.");
        }

        return recording;
    }

    private static Recording? WithOwnTimeBase(string path, Encoding? legacy, ProfileOptions options)
    {
        Recording? recording = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".CFG" => ComtradeReader.ReadPair(path, legacy),
            ".CFF" => ComtradeReader.ReadCombined(path, legacy),
            ".DAT" or ".HDR" or ".INF" when InputFile.WithExtension(path, ".cfg") is { } config =>
                ComtradeReader.ReadPair(config, legacy),
            ".INF" => PscadReader.Read(path, legacy),
            ".OUT" when PscadReader.IndexOf(path) is { } index => PscadReader.Read(index, legacy),
            _ => null,
        };
        return recording is null || (options is { TimeUnit: null, TimeStepS: null }
            && new StatedColumns(options.Columns) is { Times: [], StepS: null }) ? recording : throw recording.Error(
                "it has its own time base; --time-unit and --time-step are for tables, as are time and step in --columns.");
    }

    private static Recording Table(string path, byte[] head, Encoding? legacy, ProfileOptions options)
    {
        BinaryFormats.Refuse(path, head);
        if (path.EndsWith(".dat", StringComparison.OrdinalIgnoreCase) && LooksLikeComtrade(path))
        {
            throw new InputException($"{path}: this looks like COMTRADE data, which needs its .cfg beside it.");
        }

        Recording One(string file) => TableReader.Read(() => new LineReader(file, legacy), "Table", options);
        return ChannelFiles.Join(One(path), One);
    }

    // Read as a table, its sample numbers would pass for seconds and its counts for volts.
    private static bool LooksLikeComtrade(string path)
    {
        using var lines = new LineReader(path, legacy: null);
        return lines.Next(out ReadOnlySpan<char> line) && line.TrimStart(" 0").StartsWith("1,") && !line.Contains('.')
            && lines.Next(out line) && line.TrimStart(" 0").StartsWith("2,");
    }
}
