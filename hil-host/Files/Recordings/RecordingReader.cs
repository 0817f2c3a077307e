using System.Text;
using Dcvoc.Files.Recordings.Comtrade;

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
            _ => throw new InputException($"{path}: not a COMTRADE file."),
        };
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
}
