using System.Globalization;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Comparing;

/// <summary>A setting that is not the same in all that are compared. A value is null where there is no such setting.</summary>
internal sealed record Difference(string Key, string?[] Values);

/// <summary>What tells runs or captures apart.</summary>
internal static class Differences
{
    /// <summary>More than this in a legend would fill the figure.</summary>
    private const int MostInLabel = 3;

    /// <summary>
    /// A key that only some have, as when they come from different releases, is no difference. An event or a converter that only
    /// some runs have is one.
    /// </summary>
    public static List<Difference> Of(IReadOnlyList<Compared> all, bool physical)
    {
        List<Difference> found = Among([.. all.Select(one => Shown(one, physical))], all.All(one => one.IsRun));

        // A short-circuit ratio is stored as the line's two parts.
        double?[] r = [.. all.Select(one => one.Number(Keys.GridR.Key))];
        double?[] x = [.. all.Select(one => one.Number(Keys.GridX.Key))];
        bool IsLine(Difference d) => d.Key.StartsWith("grid.", StringComparison.Ordinal)
            && KeyTable.Lookup(d.Key)?.Parameter is var key && (key == Keys.GridR || key == Keys.GridX);
        if (found.Count(IsLine) == 2 && r.Zip(x, (a, b) => a / b / (r[0] / x[0])).All(ratio => ratio is > 0.999 and < 1.001))
        {
            found.RemoveAll(IsLine);
            found.Insert(0, new Difference(Keys.Scr.Key, [.. r.Zip(x, (a, b) => $"{1 / double.Hypot(a!.Value, b!.Value):G4}")]));
        }

        return found.Count > 0 ? found : Among([.. all.Select(one => one.Setup)], ofRuns: false);
    }

    /// <summary>
    /// Such as <c>kp = 30</c>. Where the settings are too many or do not tell all apart, the names of the files do.
    /// </summary>
    public static string[] Labels(IReadOnlyList<Compared> all, List<Difference> differences)
    {
        string[] byName = [.. all.Select(one => Path.GetFileName(one.Name))];
        byName = byName.Distinct().Count() == all.Count ? byName : [.. all.Select(one => one.Name)];
        if (all.Any(one => one.IsMeasured) && all.Any(one => one is { IsRun: true, IsMeasured: false }))
        {
            string[] kinds = [.. all.Select(one => one is { IsRun: true, IsMeasured: false } ? "simulated" : "measured")];
            return all.Count == 2 ? kinds : [.. byName.Zip(kinds, (name, kind) => $"{name}, {kind}")];
        }

        string[] bySetting =
            [.. all.Select((_, n) => string.Join(", ", differences.Select(d => $"{Short(d.Key)} = {d.Values[n] ?? "none"}")))];
        return differences.Count is 0 or > MostInLabel || bySetting.Any(label => label.Length > 60) ? byName
            : bySetting.Distinct().Count() == all.Count ? bySetting
            : [.. byName.Zip(bySetting, (name, settings) => $"{name}: {settings}")];
    }

    private static List<Difference> Among(Dictionary<string, string>[] all, bool ofRuns) =>
    [
        .. from key in all.SelectMany(settings => settings.Keys).Distinct()
           let values = all.Select(settings => settings.GetValueOrDefault(key)).ToArray()
           let table = key.Split('.') is ["event" or "converter", var number, ..] parts ? $"{parts[0]}.{number}." : null
           let absent = ofRuns && table is not null
           where values.Distinct().Count() > 1 && (absent || !values.Contains(null))
           select new Difference(key, values),
    ];

    /// <summary>As it would be typed after --set.</summary>
    private static string Short(string key) =>
        key.StartsWith("event.1.", StringComparison.Ordinal) ? key.Remove("event.".Length, 2)
        : key.Split('.') is [_, var last] && KeyTable.Lookup(last) is { } named && named == KeyTable.Lookup(key) ? last
        : key;

    private static Dictionary<string, string> Shown(Compared one, bool physical) => one.Settings.Select(setting =>
    {
        // A further converter's values are on a rating of its own.
        if (physical && one.Bases is { } bases && !setting.Key.StartsWith("converter.", StringComparison.Ordinal)
            && KeyTable.Lookup(setting.Key) is { } spelling && one.Number(setting.Key) is { } value
            && Spelling.Of(spelling.Parameter, physical: true) is { Quantity: { } quantity } twin)
        {
            return (setting.Key[..^spelling.Key.Length] + twin.Key, Si.Format(quantity.ToPhysical(value, bases), twin.Unit, 4));
        }

        return (setting.Key, one.Number(setting.Key)?.ToString(CultureInfo.InvariantCulture) ?? setting.Value);
    }).DistinctBy(item => item.Item1).ToDictionary();
}
