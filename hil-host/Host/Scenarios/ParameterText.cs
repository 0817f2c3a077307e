using System.Text.Json.Nodes;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>Between what people write and the keys and values of a parameter table.</summary>
internal static class ParameterText
{
    /// <summary>The entry's value in millionths, or an error that gives the allowed range.</summary>
    public static long Parse(Parameter parameter, TomlEntry entry)
    {
        string text = entry.Text.Trim();
        if (parameter.Choices is { } choices)
        {
            int index = Array.FindIndex(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase));
            return index >= 0
                ? index * Parameter.Scale
                : throw entry.Error(
                    $"{entry.Key} = {text} is not known: it must be {parameter.Range()}. " +
                    $"The nearest is {Nearest(text, choices)}.");
        }

        if (IsAuto(parameter, entry))
        {
            return Parameter.Auto;
        }

        if (Si.Parse(text, parameter.Unit) is not { } number)
        {
            throw entry.Error($"{entry.Key} = {text} is not a number with a decimal point: it must be {parameter.Range()}.");
        }

        long value = Millionths(number);
        return parameter.Allows(value)
            ? value
            : throw entry.Error($"{entry.Key} = {text} is out of range: it must be {parameter.Range()}.");
    }

    public static int Whole(Parameter parameter, TomlEntry entry) =>
        Parse(parameter, entry) is var value && value % Parameter.Scale == 0
            ? (int)(value / Parameter.Scale)
            : throw entry.Error($"{entry.Key} = {entry.Text} must be a whole number.");

    public static bool IsAuto(Parameter parameter, TomlEntry entry) =>
        parameter.AllowsAuto && entry.Text.Trim().Equals("auto", StringComparison.OrdinalIgnoreCase);

    /// <summary>A number too large to hold becomes one that is out of every range.</summary>
    public static long Millionths(double number) => Parameter.Millionths(Math.Clamp(number, -2e12, 2e12));

    public static JsonNode ToJson(Parameter parameter, long value) =>
        parameter.Choices is ["false", "true"] ? JsonValue.Create(value != 0)
        : parameter.Choices is not null || value == Parameter.Auto ? JsonValue.Create(parameter.Format(value))
        : JsonValue.Create((double)value / Parameter.Scale);

    /// <summary>The name that is fewest edits away, whether by its whole key or, less so, by its last part.</summary>
    public static string Nearest(string wanted, IEnumerable<string> known) =>
        known.MinBy(name => Math.Min(Edits(wanted, name), Edits(LastPart(wanted), LastPart(name)) + 1.5)) ?? "";

    private static string LastPart(string key) => key[(key.LastIndexOf('.') + 1)..];

    private static int Edits(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a.Take(100))
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int change = diagonal + (char.ToLowerInvariant(letter) == char.ToLowerInvariant(b[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(change, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
