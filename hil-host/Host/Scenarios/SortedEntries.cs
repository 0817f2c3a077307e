using System.Globalization;
using System.Text.RegularExpressions;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>A scenario's entries, sorted into its own settings, its events and the settings of each further converter.</summary>
internal sealed partial class SortedEntries
{
    private readonly List<(Spelling Key, TomlEntry Entry)> _settings = [];
    private readonly List<List<(string Key, TomlEntry Entry)>> _tables = [];

    public SortedEntries(IEnumerable<TomlEntry> entries)
    {
        foreach (TomlEntry entry in entries.Where(entry => !Scenario.IsFormatVersion(entry) && !Scenario.IsColumns(entry)))
        {
            if (Numbered().Match(entry.Key) is not { Success: true } match)
            {
                _settings.Add((KeyTable.Scenario.Find(entry.Key, entry), entry));
                continue;
            }

            string kind = match.Groups[1].Value;
            List<List<(string, TomlEntry)>> items = kind == "event" ? Events : _tables;
            int number = match.Groups[2].Success ? int.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture) : 1;
            if (number < 1 || number > items.Count + 1)
            {
                throw entry.Error(kind == "event"
                    ? $"{entry.Key}: events are numbered from 1, and there are {items.Count} so far."
                    : $"{entry.Key}: [[converter]] tables are numbered from 1, and there are {items.Count} so far. " +
                        "The first converter has none: its keys are the scenario's own.");
            }

            if (number > items.Count)
            {
                items.Add([]);
            }

            items[number - 1].Add((match.Groups[3].Value, entry));
        }
    }

    /// <summary>Each event's entries, with their keys inside the event.</summary>
    public List<List<(string Key, TomlEntry Entry)>> Events { get; } = [];

    public static bool InEvent(TomlEntry entry) => entry.Key.StartsWith("event.", StringComparison.Ordinal);

    /// <summary>Whether each converter has its own value of this key. All run on one clock and one nominal frequency.</summary>
    public static bool PerConverter(Parameter key) => KeyTable.OnDevice(key)
        ? key != Parameters.NominalHz && key != Parameters.SampleRate
        : key.Key.Split('.')[0] is "plant" or "transformer" or "feeder" or "stage";

    /// <summary>
    /// The settings of each converter: the first, those of the tables, and then copies of the first up to
    /// <c>bus.converters</c>. Where the tables fill the bus, they leave no place for the first.
    /// </summary>
    public List<List<(Spelling Key, TomlEntry Entry)>> Converters()
    {
        List<List<(Spelling Key, TomlEntry Entry)>> own = [.. _tables.SelectMany(Added)];
        TomlEntry? stated = _settings.FindLast(item => item.Key.Parameter == NetworkKeys.Converters).Entry;
        bool auto = stated is null || ParameterText.IsAuto(NetworkKeys.Converters, stated);
        int total = auto ? own.Count + 1 : ParameterText.Whole(NetworkKeys.Converters, stated!);
        if (own.Count > total || total > NetworkKeys.MostConverters)
        {
            throw (stated ?? _tables[^1][0].Entry).Error($"the [[converter]] tables add {own.Count} converters, and " +
                (auto ? $"a bus takes at most {NetworkKeys.MostConverters} in all." : $"bus.converters is {total}."));
        }

        List<(Spelling Key, TomlEntry Entry)> none = [];
        own = own.Count == total ? own : [none, .. own, .. Enumerable.Repeat(none, total - own.Count - 1)];

        // A further converter has no use for the line and the bus, whose physical values need not fit its rating.
        return
        [
            .. own.Select((keys, number) => _settings
                .Where(item => number == 0 || !OfFirstRating(item.Key.Parameter))
                .Concat(keys).ToList()),
        ];
    }

    private static bool OfFirstRating(Parameter key) =>
        key != Keys.GridFrequency && key.Key.Split('.')[0] is "grid" or "bus" or "load" or "bank";

    private static IEnumerable<List<(Spelling Key, TomlEntry Entry)>> Added(List<(string Key, TomlEntry Entry)> table)
    {
        ILookup<bool, (string Key, TomlEntry Entry)> isCount = table.ToLookup(item => item.Key == NetworkKeys.Count.Key);
        List<(Spelling Key, TomlEntry Entry)> keys = [.. isCount[false].Select(item => (Own(item.Key, item.Entry), item.Entry))];
        return Enumerable.Repeat(
            keys, isCount[true].Select(item => ParameterText.Whole(NetworkKeys.Count, item.Entry)).LastOrDefault(1));
    }

    private static Spelling Own(string key, TomlEntry entry) =>
        !key.StartsWith("event.", StringComparison.Ordinal)
        && (KeyTable.Converter.TryFind(key) ?? KeyTable.Scenario.Find(key, entry)) is var found && PerConverter(found.Parameter)
            ? found
            : throw entry.Error($"{entry.Key}: all the converters share {key}. Give it outside [[converter]].");

    [GeneratedRegex(@"^(event|converter)\.(?:([0-9]{1,4})\.)?(.+)$")]
    private static partial Regex Numbered();
}
