using System.Text.Json;
using System.Text.Json.Nodes;
using Dcvoc.Files;

namespace Dcvoc.Host.Reports;

/// <summary>The <c>summary.json</c> that a command leaves beside its report.</summary>
internal static class SummaryFile
{
    public const string Name = "summary.json";

    public static void Save(string folder, object summary) => AtomicFile.WriteText(
        Path.Combine(folder, Name), (summary as JsonNode ?? Names.ToJson(summary)!).ToJsonString(Names.Json) + "\n");

    public static JsonObject Read(string folder)
    {
        string path = Path.Combine(folder, Name);
        try
        {
            return JsonNode.Parse(TextFile.Read(path), documentOptions: new() { AllowDuplicateProperties = false }) as JsonObject
                ?? throw new InputException($"{path}: this is not a summary.");
        }
        catch (JsonException error)
        {
            throw new InputException($"{path}: not valid JSON. {error.Message}", error);
        }
    }

    /// <summary>Null if the folder holds none that can be read.</summary>
    public static JsonObject? TryRead(string folder)
    {
        try
        {
            return Read(folder);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
