using System.Globalization;
using System.Text.Json.Serialization;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Sweeps;

/// <summary>A scenario key and the values that a sweep gives it.</summary>
internal sealed record Axis(string Key, string[] Values)
{
    private const int MostValues = 10_000;

    /// <summary>Whether a random sweep picks one of the values, as of 50 and 60 Hz, and none between them.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Pick { get; init; }

    /// <summary>
    /// From <c>KEY=A,B,C</c>, <c>KEY=FROM:TO:step=STEP</c>, <c>KEY=FROM:TO:count=COUNT</c> or <c>KEY=FROM:TO:COUNT</c>.
    /// </summary>
    public static Axis Parse(string text)
    {
        TomlEntry entry = TomlEntry.FromAssignment(text, "--axis");
        if (!entry.Text.Contains(':'))
        {
            return new Axis(entry.Key, [.. entry.Text.Split(',', StringSplitOptions.TrimEntries).Distinct()]);
        }

        double? Read(string part) => Number(entry.Key, part);
        string[]? values = entry.Text.Split([':', '='], StringSplitOptions.TrimEntries) switch
        {
            [var from, var to, "step", var step] => Stepped(Read(from), Read(to), Read(step)),
            [var from, var to, "count", var count] => Counted(Read(from), Read(to), Read(count)),
            [var from, var to, var count] => Counted(Read(from), Read(to), Read(count)),
            _ => null,
        };
        return new Axis(entry.Key, values ?? throw entry.Error(
            $"{text}: write KEY=A,B,C, KEY=FROM:TO:step=STEP, or KEY=FROM:TO:COUNT with a count of 2 to {MostValues}." +
            (AsInMatlab(entry) is { } meant ? $" For MATLAB's {entry.Text}, write {meant}." : "")));
    }

    /// <summary>A warning if this axis could also be meant as MATLAB's FROM:STEP:TO, or null.</summary>
    public static string? Ambiguity(string text, Func<string, string, bool> allows)
    {
        TomlEntry entry = TomlEntry.FromAssignment(text, "--axis");
        string[] parts = entry.Text.Split(':', StringSplitOptions.TrimEntries);
        if (AsInMatlab(entry) is not { } meant || !allows(entry.Key, parts[2]))
        {
            return null;
        }

        string[] values = Parse(text).Values;
        string taken = string.Join(", ", values.Length <= 6 ? values : [.. values[..3], "...", values[^1]]);
        return $"--axis {text} is read as FROM:TO:COUNT, which gives {taken}. For MATLAB's FROM:STEP:TO, write {meant}. " +
            $"To keep these values with no warning, write {entry.Key}={parts[0]}:{parts[1]}:count={parts[2]}.";
    }

    /// <summary>A value as a number in the key's unit, or null for a word.</summary>
    public double? Number(string text) => Number(Key, text);

    /// <summary>The parameter that the key names, in whichever way it is spelled.</summary>
    public Parameter? Target() => KeyTable.Lookup(Key)?.Parameter;

    public bool Numeric() => Values.All(value => Number(value) is not null);

    /// <summary>Whether its values are better spaced by their logarithm, because they span a decade.</summary>
    public bool Logarithmic() => Numeric() && Values.Min(Number) > 0 && Values.Max(Number) >= 10 * Values.Min(Number);

    /// <summary>One of the words, or a number between the extremes.</summary>
    public string Draw(Random random)
    {
        if (Pick || !Numeric())
        {
            return Values[random.Next(Values.Length)];
        }

        double low = Values.Min(Number)!.Value;
        double high = Values.Max(Number)!.Value;
        double part = random.NextDouble();
        return Text(Logarithmic() ? low * Math.Pow(high / low, part) : low + ((high - low) * part), low, high);
    }

    /// <summary>The place of the listed value that is nearest to this one.</summary>
    public int IndexNear(string value) => Array.IndexOf(Values, value) is >= 0 and int index
        ? index
        : Values.Index().MinBy(item => Math.Abs((Number(item.Item) - Number(value)) ?? double.MaxValue)).Index;

    private static double? Number(string key, string text) =>
        (Si.Parse(text, "") ?? Si.Parse(text, KeyTable.Lookup(key)?.Unit ?? "")) is { } number && double.IsFinite(number)
            ? number
            : null;

    private static string? AsInMatlab(TomlEntry entry) =>
        entry.Text.Split(':', StringSplitOptions.TrimEntries) is [var from, var step, var to]
        && Stepped(Number(entry.Key, from), Number(entry.Key, to), Number(entry.Key, step)) is not null
            ? $"{entry.Key}={from}:{to}:step={step}"
            : null;

    private static string[]? Stepped(double? from, double? to, double? step) =>
        (to - from) / step is { } steps && Math.Floor(steps + 1e-9) is var whole
            ? Counted(from, from + (whole * step), whole + 1)
            : null;

    private static string[]? Counted(double? first, double? last, double? values) =>
        (first, last, values) is ({ } from, { } to, { } count and >= 2 and <= MostValues) && count % 1 == 0
            ? [.. Enumerable.Range(0, (int)count).Select(n => Text(from + ((to - from) * n / (count - 1)), from, to)).Distinct()]
            : null;

    /// <summary>Six decimals, as a parameter in per unit has. Henries and farads need more.</summary>
    private static string Text(double value, double from, double to) => value.ToString(
        Math.Max(Math.Abs(from), Math.Abs(to)) < 0.001 ? "0.############" : "0.######", CultureInfo.InvariantCulture);
}
