using System.Text.RegularExpressions;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>Finds parameters by their keys and twins. A key's table may be left out, as in <c>kp</c>.</summary>
internal sealed partial class KeyTable
{
    /// <summary>The first release's ids.</summary>
    private const int FirstIds = 56;

    private readonly Dictionary<string, Spelling> _byKey;
    private readonly ILookup<string, Spelling> _byEnd;

    public KeyTable(IEnumerable<Parameter> parameters)
    {
        Parameters = [.. parameters];
        _byKey = Parameters.SelectMany(Spelling.All).ToDictionary(spelling => spelling.Key);
        _byEnd = _byKey.Values.Where(s => s.Key.Contains('.')).ToLookup(s => s.Key[(s.Key.IndexOf('.') + 1)..]);
    }

    /// <summary>The parameters that users give a device.</summary>
    public static KeyTable Device { get; } = new(Firmware.Parameters.All.Where(p => p != Firmware.Parameters.PhysicalKeys));

    /// <summary>Every key of a scenario outside its events.</summary>
    public static KeyTable Scenario { get; } =
        new([.. Keys.All, .. RangeKeys.All, .. DcKeys.All, .. NetworkKeys.All, .. StageKeys.All, .. Device.Parameters]);

    /// <summary>Those in which converters can differ.</summary>
    public static KeyTable Converter { get; } = new(Scenario.Parameters.Where(SortedEntries.PerConverter));

    /// <summary>The keys of all kinds of event.</summary>
    public static KeyTable Event { get; } =
        new(GridEvent.CommonKeys.Concat(Enum.GetValues<EventKind>().SelectMany(GridEvent.KeysOf)).DistinctBy(p => p.Key));

    public Parameter[] Parameters { get; }

    public IEnumerable<string> Names => _byKey.Keys;

    public static bool OnDevice(Parameter parameter) => Device._byKey.GetValueOrDefault(parameter.Key)?.Parameter == parameter;

    /// <summary>What a whole key of a scenario or test list names, as <c>event.2.r_ohm</c> does, or null.</summary>
    public static Spelling? Lookup(string key) => Split(key).Key;

    /// <summary>One spelling for all keys that give the same value, as <c>kp</c> and <c>control.kp</c> do.</summary>
    public static string Whole(string key) => Split(key) is (var place, { } found) ? place + found.Parameter.Key : key;

    /// <summary>Refuses entries from one file or command line that give one parameter by two of its keys.</summary>
    public static void RefuseTwins(IEnumerable<TomlEntry> entries, bool repeatsAllowed = true)
    {
        var seen = new Dictionary<(string, Parameter), (Spelling Key, TomlEntry Entry)>();
        foreach (TomlEntry entry in entries)
        {
            if (Split(entry.Key) is not (var place, { } key) || seen.TryAdd((place, key.Parameter), (key, entry)))
            {
                continue;
            }

            (Spelling earlier, TomlEntry first) = seen[(place, key.Parameter)];
            if (earlier != key)
            {
                string where = first.Origin == entry.Origin ? "" : $" ({first.Origin})";
                throw entry.Error($"{first.Key}{where} and {entry.Key} give the same quantity. Keep one of them.");
            }

            if (!repeatsAllowed)
            {
                throw entry.Error($"{place}{key.Key} is given twice.");
            }
        }
    }

    /// <summary>Null if the key is unknown, or could mean several.</summary>
    public Spelling? TryFind(string key)
    {
        if (_byKey.TryGetValue(key, out Spelling? exact))
        {
            return exact;
        }

        // A short key keeps its meaning when keys that came later end in the same way.
        Spelling[] all = [.. _byEnd[key]];
        Spelling[] first = all.Length > 1
            ? [.. all.Where(s => OnDevice(s.Parameter) ? s.Parameter.Id < FirstIds : Keys.All.Contains(s.Parameter))]
            : all;
        return first is [var only] ? only : null;
    }

    /// <summary>What the key names, or an error that gives the nearest known name.</summary>
    public Spelling Find(string key, TomlEntry entry)
    {
        if (TryFind(key) is { } found)
        {
            return found;
        }

        IEnumerable<string> known = this == Scenario ? Names.Concat(Event.Names.Select(name => $"event.{name}")) : Names;
        throw entry.Error(_byEnd.Contains(key)
            ? $"{entry.Key} could be {string.Join(" or ", _byEnd[key].Select(s => s.Key))}. Write the whole key."
            : this == Device && Scenario.TryFind(key) is not null
            ? $"unknown key {entry.Key}: it belongs to a scenario, and a device has no such parameter."
            : $"unknown key {entry.Key}. The nearest known name is {ParameterText.Nearest(key, known)}.");
    }

    /// <summary>The numbered tables that a key stands in, and what it names there.</summary>
    private static (string Place, Spelling? Key) Split(string key)
    {
        Match match = Numbered().Match(key);
        string[] tables = [.. match.Groups["table"].Captures.Select(table => table.Value)];
        string place = string.Concat(tables.Select(table => char.IsAsciiDigit(table[^2]) ? table : table + "1."));
        string? innermost = tables.LastOrDefault()?.Split('.')[0];
        KeyTable keys = innermost == "event" ? Event : innermost == "converter" ? Converter : Scenario;
        return (place, keys.TryFind(key[match.Length..]));
    }

    [GeneratedRegex(@"^(?<table>(?:test|converter|event)\.(?:[0-9]+\.)?)*")]
    private static partial Regex Numbered();
}
