using System.Text.Json;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Instruments;

/// <summary>A whole capture as JSON, with its parameters. It stands beside the table: <c>step.csv.json</c>.</summary>
internal static class CaptureFile
{
    private const string Format = "dcvoc-capture";
    private const int FormatVersion = 1;
    private const string Extension = ".json";

    private static readonly string[] s_tables = [".csv", ".cfg", ".mat"];

    public static string Beside(string table) => table + Extension;

    /// <summary>The file that belongs to a table, the file itself, or the only one in a folder. Null if there is none.</summary>
    public static string? Find(string path)
    {
        string[] candidates = Directory.Exists(path)
            ? [.. s_tables.SelectMany(table => Directory.GetFiles(path, Beside("*" + table)))]
            : [path.EndsWith(Extension, StringComparison.OrdinalIgnoreCase) ? path : Beside(path)];
        return candidates is [var only] && File.Exists(only) ? only : null;
    }

    public static string ToJson(Capture capture)
    {
        var json = (JsonObject)Names.ToJson(capture)!;
        json.Insert(0, "format", Format);
        json.Insert(1, "format_version", FormatVersion);
        return json.ToJsonString() + "\n";
    }

    public static Capture Read(string path) => Parse(TextFile.Read(path), path);

    public static Capture Parse(string text, string source)
    {
        try
        {
            Head? head = JsonSerializer.Deserialize<Head>(text, Names.Json);
            if (head is { Format: Format, FormatVersion: > FormatVersion })
            {
                throw new InputException($"{source} is a capture of format {head.FormatVersion}, from a later dcvoc. Update.");
            }

            return head is { Format: Format } && JsonSerializer.Deserialize<Capture>(text, Names.StrictJson) is { } capture
                && IsSound(capture)
                ? capture
                : throw new InputException($"{source} is not a capture of `dcvoc scope`, or has been damaged.");
        }
        catch (JsonException error)
        {
            throw new InputException($"{source} is not a whole capture of `dcvoc scope`: {error.Message}");
        }
    }

    /// <summary>
    /// Writes the table in the format that its extension names, and the whole capture beside it. Returns where an earlier
    /// capture of that name went, if there was one.
    /// </summary>
    public static string? Save(Capture capture, string table, Units? units = null)
    {
        string[] data = table.EndsWith(".cfg", StringComparison.OrdinalIgnoreCase)
            ? [Path.ChangeExtension(table, table.EndsWith(".CFG", StringComparison.Ordinal) ? "DAT" : "dat")]
            : [];
        string? kept = EarlierResults.KeepFiles([table, .. data, Beside(table)]);
        capture.Export(table, units);
        AtomicFile.WriteText(Beside(table), ToJson(capture));
        return kept;
    }

    private static bool IsSound(Capture capture) =>
        capture is { StepS: > 0, NominalHz: > 0, Channels: [{ Values.Length: > 0 }, ..] }
        && capture.Channels.All(channel => channel?.Values.Length == capture.Samples && channel.Values.All(float.IsFinite))
        && capture.TriggerIndex >= 0 && capture.TriggerIndex <= capture.Samples;

    private sealed record Head(string? Format, int FormatVersion);
}
