using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Dcvoc.Host;

/// <summary>How names from the code are written for users: in snake case, as in <c>riding_through</c>.</summary>
internal static class Names
{
    public static JsonSerializerOptions Json { get; } = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    /// <summary>For reading: a field that is missing, or null where it may not be, is an error.</summary>
    public static JsonSerializerOptions StrictJson { get; } =
        new(Json) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    public static string Of(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());

    /// <summary>The name as words in a sentence.</summary>
    public static string Words(Enum value) => Of(value).Replace('_', ' ');

    public static JsonNode? ToJson(object? value) => JsonSerializer.SerializeToNode(value, Json);
}
