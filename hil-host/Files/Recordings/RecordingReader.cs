using System.Text;
using Dcvoc.Files.Recordings.Comtrade;
using Dcvoc.Files.Recordings.Tables;

namespace Dcvoc.Files.Recordings;

/// <summary>Reads a recording of any supported kind.</summary>
internal static class RecordingReader
{
    public static Recording Read(string path) => Read(path, new ProfileOptions());

    public static Recording Read(string path, ProfileOptions options)
    {
        InputFile.Open(path).Dispose();
        Encoding? legacy = TextEncoding.Named(options.Encoding);
        Recording recording = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".CFG" => ComtradeReader.ReadPair(path, legacy),
            ".CFF" => ComtradeReader.ReadCombined(path, legacy),
            ".DAT" or ".HDR" or ".INF" when InputFile.WithExtension(path, ".cfg") is { } config =>
                ComtradeReader.ReadPair(config, legacy),
            ".INF" => PscadReader.Read(path, legacy),
            ".OUT" when PscadReader.IndexOf(path) is { } index => PscadReader.Read(index, legacy),
            ".DAT" when LooksLikeComtrade(path) =>
                throw new InputException($"{path}: this looks like COMTRADE data, which needs its .cfg beside it."),
            _ => ScopeFolder.Join(TableReader.Read(path, legacy, options), file => TableReader.Read(file, legacy, options)),
        };
        if (recording.Format != TableReader.Format && (options.TimeUnit is not null || options.TimeStepS is not null))
        {
            throw recording.Error("it has its own time base; --time-unit and --time-step are for tables.");
        }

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

    // Read as a table, its sample numbers would pass for seconds and its counts for volts.
    private static bool LooksLikeComtrade(string path)
    {
        using var lines = new LineReader(path, null);
        return lines.Next(out ReadOnlySpan<char> line) && line.TrimStart(" 0").StartsWith("1,") && !line.Contains('.')
            && lines.Next(out line) && line.TrimStart(" 0").StartsWith("2,");
    }
}
