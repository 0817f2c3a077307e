using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Dcvoc.Files;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>One test: the firmware's parameters, the plant and the events. It never changes once built.</summary>
internal sealed partial class Scenario
{
    public const int FormatVersion = 1;

    private readonly Dictionary<Parameter, long> _values = [];
    private readonly Dictionary<Parameter, (Spelling Key, TomlEntry Entry)> _given = [];
    private readonly ParameterSet _control = new();

    /// <summary>Checks each key and value, where later entries win. <see cref="Validate"/> checks them as a whole.</summary>
    public Scenario(IEnumerable<TomlEntry> entries)
    {
        Entries = [.. entries];
        var events = new SortedDictionary<int, List<(string, TomlEntry)>>();
        List<(Spelling Key, TomlEntry Entry)> settings = [];
        foreach (TomlEntry entry in Entries)
        {
            if (EventKey().Match(entry.Key) is { Success: true } match)
            {
                int number = match.Groups[1].Success ? int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) : 1;
                if (number < 1 || number > events.Count + 1)
                {
                    throw entry.Error($"{entry.Key}: events are numbered from 1, and there are {events.Count} so far.");
                }

                events.TryAdd(number, []);
                events[number].Add((match.Groups[2].Value, entry));
            }
            else if (!IsFormatVersion(entry))
            {
                settings.Add((KeyTable.Scenario.Find(entry.Key, entry), entry));
            }
        }

        // The bases come first, wherever they stand, because physical values depend on them.
        ILookup<bool, (Spelling Key, TomlEntry Entry)> isBase =
            settings.ToLookup(item => item.Key.Parameter == Keys.GridFrequency || Bases.Keys.Contains(item.Key.Parameter));
        Take(isBase[true]);
        if (!Has(Parameters.NominalHz))
        {
            _control.Set(Parameters.NominalHz, NominalFor(Value(Keys.GridFrequency)));
        }
        else if (!Has(Keys.GridFrequency))
        {
            _values[Keys.GridFrequency] = _control.Get(Parameters.NominalHz);
        }

        Take(isBase[false]);
        Spelling.CheckRanges(_given.Values.Select(item => (item.Key, item.Entry, Value(item.Key.Parameter))), Bases);
        Events = [.. events.Values.Select(items => new GridEvent(items, Bases))];
    }

    /// <summary>What it was built from.</summary>
    public IReadOnlyList<TomlEntry> Entries { get; }

    public IReadOnlyList<GridEvent> Events { get; }

    /// <summary>A copy of the firmware's parameters at the start.</summary>
    public ParameterSet Control => _control.Copy();

    public Bases Bases => Bases.Of(_control);

    /// <summary>Whether any key was given in physical units.</summary>
    public bool Physical => Entries.Any(entry => KeyTable.Lookup(entry.Key) is { Physical: true });

    public double DurationS => this[Keys.Duration];

    public bool Switching => this[Keys.Model] != 0;

    public Complex Line => new(this[Keys.GridR], this[Keys.GridX]);

    /// <summary>A number, or the index of a choice, from either table.</summary>
    public double this[Parameter key] => (double)Value(key) / Parameter.Scale;

    public static Scenario Load(string path) => new(TomlEntry.ReadFile(path));

    public static Scenario Parse(string toml, string source = "scenario") => new(TomlEntry.Parse(toml, source));

    /// <summary>
    /// Whether this entry states the file's format version. A version that this release cannot read is an error.
    /// </summary>
    public static bool IsFormatVersion(TomlEntry entry) =>
        entry.Key == "format_version" && (entry.Text == $"{FormatVersion}"
            ? true
            : throw entry.Error($"format_version = {entry.Text}: this release reads version {FormatVersion}. Update dcvoc."));

    /// <summary>The nominal frequency that goes with a grid's, both in millionths.</summary>
    public static long NominalFor(long gridHz) => ((double)gridHz / Parameter.Scale) switch
    {
        >= 45 and < 55 => 50 * Parameter.Scale,
        >= 55 and <= 65 => 60 * Parameter.Scale,
        _ => gridHz,
    };

    public Scenario With(IEnumerable<TomlEntry> entries) => new(Entries.Concat(entries));

    /// <summary>With <c>KEY=VALUE</c> assignments on top.</summary>
    public Scenario With(params string[] assignments) => With(assignments.Select(text => TomlEntry.FromAssignment(text)));

    public Scenario WithoutEvents(Func<GridEvent, bool> unwanted) =>
        new(Entries.Where(entry => !EventKey().IsMatch(entry.Key)).Concat(Events.Where(e => !unwanted(e)).SelectMany(
            (e, index) => e.Entries.Select(item => item.Entry with { Key = $"event.{index + 1}.{item.Key}" }))));

    public bool Has(Parameter key) => _given.ContainsKey(key);

    /// <summary>In millionths, as the parameter tables hold values.</summary>
    public long Value(Parameter key) => KeyTable.OnDevice(key) ? _control.Get(key) : _values.GetValueOrDefault(key, key.Default);

    /// <summary>Every time at which an event starts or ends, in order.</summary>
    public List<double> Edges(Func<GridEvent, bool> which) =>
        [.. Events.Where(which).SelectMany(e => e.Occurrences).SelectMany(span => new[] { span.StartS, span.EndS })
            .Where(double.IsFinite).Distinct().Order()];

    public Complex LineAt(double timeS) => Active(EventKind.Impedance, timeS).Aggregate(Line, (line, e) => e.Line(line));

    public ParameterSet ControlAt(double timeS)
    {
        ParameterSet set = Control;
        foreach (GridEvent step in Active(EventKind.Setpoint, timeS))
        {
            set.Set(Parameters.PRef, step.Has(GridEvent.P) ? Parameter.Millionths(step[GridEvent.P]) : set.Get(Parameters.PRef));
            set.Set(Parameters.QRef, step.Has(GridEvent.Q) ? Parameter.Millionths(step[GridEvent.Q]) : set.Get(Parameters.QRef));
        }

        return set;
    }

    /// <summary>Why the firmware would refuse these settings at any point of the test, or null.</summary>
    public string? Refusal()
    {
        foreach (double timeS in Edges(e => e.Kind == EventKind.Setpoint).Prepend(-1))
        {
            if (Validation.Refusal(ControlAt(timeS)) is { } refusal)
            {
                string reason = Units.Explain(refusal, ControlAt(timeS));
                TomlEntry? entry = _given.Where(item => reason.Contains(item.Key.Key + " = ", StringComparison.Ordinal))
                    .OrderBy(item => reason.IndexOf(item.Key.Key, StringComparison.Ordinal))
                    .Select(item => item.Value.Entry).FirstOrDefault();
                return timeS >= 0 ? $"After the set-point step at {timeS} s, {reason}"
                    : entry is null ? reason : $"{entry.Origin}: {reason}";
            }
        }

        return null;
    }

    public void Validate()
    {
        if (Refusal() is { } reason)
        {
            throw new InputException(reason);
        }
    }

    /// <summary>Every setting used, nested as in a scenario file.</summary>
    public JsonObject ToJson(UnitSystem system = UnitSystem.Pu)
    {
        var json = new JsonObject();
        var units = new Units(system, Bases);
        foreach (Parameter key in KeyTable.Scenario.Parameters.Except([Keys.Scr, Keys.XOverR]))
        {
            Shown shown = units.Show(key, Value(key));
            string[] path = shown.Key.Split('.');
            path[..^1].Aggregate((JsonNode)json, (table, name) => table[name] ??= new JsonObject())[path[^1]] = shown.Json;
        }

        json["event"] = new JsonArray([.. Events.Select(e => e.ToJson(units))]);
        return json;
    }

    [GeneratedRegex(@"^event\.(?:([0-9]{1,4})\.)?(.+)$")]
    private static partial Regex EventKey();

    private IEnumerable<GridEvent> Active(EventKind kind, double timeS) =>
        Events.Where(e => e.Kind == kind && e.ActiveAt(timeS)).OrderBy(e => e[GridEvent.At]);

    private void Take(IEnumerable<(Spelling Key, TomlEntry Entry)> settings)
    {
        foreach ((Spelling key, TomlEntry entry) in settings)
        {
            long value = key.Read(entry, Bases);
            _given[key.Parameter] = (key, entry);
            if (KeyTable.OnDevice(key.Parameter))
            {
                _control.Set(key.Parameter, value);
                PhysicalMarks.Set(_control, key.Parameter, key.Physical);
            }
            else
            {
                TakeHostKey(key.Parameter, value);
            }
        }
    }

    private void TakeHostKey(Parameter key, long value)
    {
        _values[key] = value;
        if (key == Keys.Scr || key == Keys.XOverR)
        {
            Complex line = Complex.FromPolarCoordinates(1 / this[Keys.Scr], Math.Atan(this[Keys.XOverR]));
            _values[Keys.GridR] = Parameter.Millionths(line.Real);
            _values[Keys.GridX] = Parameter.Millionths(line.Imaginary);
        }
        else if (key == Keys.GridR || key == Keys.GridX)
        {
            _values[Keys.Scr] = Parameter.Millionths(1 / Math.Max(Line.Magnitude, 1e-6));
            _values[Keys.XOverR] = ParameterText.Millionths(Line.Imaginary / Math.Max(Line.Real, 1e-6));
        }
    }
}
