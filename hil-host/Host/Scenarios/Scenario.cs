using System.Numerics;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>One test: the firmware's parameters, the plant and the events. It never changes once built.</summary>
internal sealed class Scenario
{
    public const int FormatVersion = 1;
    public const string ColumnsKey = "profile.columns";

    private readonly Dictionary<Parameter, long> _values = [];
    private readonly Dictionary<Parameter, (Spelling Key, TomlEntry Entry)> _given = [];
    private readonly ParameterSet _control = new();
    private readonly int _number;

    /// <summary>Checks each key and value, where later entries win. <see cref="Validate"/> checks them as a whole.</summary>
    public Scenario(IEnumerable<TomlEntry> entries)
    {
        Entries = [.. entries];
        var sorted = new SortedEntries(Entries);
        List<List<(Spelling Key, TomlEntry Entry)>> settings = sorted.Converters();
        Converters = [this, .. settings.Index().Skip(1).Select(own => new Scenario(own.Index, own.Item))];
        Read(settings[0]);
        Events =
        [
            .. sorted.Events.Select(items =>
                new GridEvent(items, Converters[GridEvent.TargetOf(items, settings.Count) ?? 0].Bases)),
        ];
        foreach (Scenario other in Converters.Skip(1))
        {
            other.Events =
            [
                .. Events.Where(e => e.Kind is EventKind.Setpoint or EventKind.DcPower or EventKind.Stop)
                    .Where(e => e.Reaches(other._number))
                    .Select(e => new GridEvent(e.Entries, other.Bases)),
            ];
        }
    }

    private Scenario(int number, List<(Spelling Key, TomlEntry Entry)> settings)
    {
        _number = number;
        Entries = [.. settings.Select(item => item.Entry with { Key = item.Key.Key })];
        Converters = [this];
        Read(settings);

        // Each has noise of its own.
        _values[StageKeys.Seed] = Value(StageKeys.Seed) + (number * Parameter.Scale);
    }

    /// <summary>What it was built from.</summary>
    public IReadOnlyList<TomlEntry> Entries { get; }

    public IReadOnlyList<GridEvent> Events { get; private set; } = [];

    /// <summary>
    /// This one as converter 0, and then each further converter. Those hold only a converter's keys, in its own per unit,
    /// and the events that stop it, or change its set point or its DC source.
    /// </summary>
    public IReadOnlyList<Scenario> Converters { get; }

    /// <summary>Whether there is more to it than one converter on one line.</summary>
    public bool HasNetwork =>
        Converters.Count > 1 || NetworkKeys.Elements.Any(key => Value(key) != 0)
        || Events.Any(e => e.Kind is EventKind.Breaker or EventKind.Fault or EventKind.Load);

    /// <summary>The rated power of all the converters, over the first one's.</summary>
    public double TotalRatingPu => Converters.Sum(converter => converter.Bases.PowerW / Bases.PowerW);

    public bool HasDcLink => Value(DcKeys.Capacitance) > 0;

    /// <summary>A copy of the firmware's parameters at the start.</summary>
    public ParameterSet Control => _control.Copy();

    public Bases Bases => Bases.Of(_control);

    /// <summary>Whether any key was given in physical units.</summary>
    public bool Physical => Entries.Any(entry => KeyTable.Lookup(entry.Key) is { Physical: true });

    /// <summary>
    /// What a recording's columns are, as --columns gives it, or null. It is the one key whose value is free text.
    /// </summary>
    public string? Columns => Entries.LastOrDefault(IsColumns)?.Text is [_, ..] text ? text : null;

    public double DurationS => this[Keys.Duration];

    public bool Switching => this[Keys.Model] != 0;

    public Complex Line => new(this[Keys.GridR], this[Keys.GridX]);

    /// <summary>
    /// What lies between the terminals and the line or feeder: the filter's grid-side inductor, and a transformer.
    /// </summary>
    public Complex Coupling => new(this[NetworkKeys.TransformerR], this[Parameters.FilterGridL] + this[NetworkKeys.TransformerX]);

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

    public static bool IsColumns(TomlEntry entry) => entry.Key is ColumnsKey or "columns";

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
        new(Entries.Where(entry => !SortedEntries.InEvent(entry)).Concat(Events.Where(e => !unwanted(e)).SelectMany(
            (e, index) => e.Entries.Select(item => item.Entry with { Key = $"event.{index + 1}.{item.Key}" }))));

    public bool Has(Parameter key) => _given.ContainsKey(key);

    public bool IsAuto(Parameter key) => Value(key) == Parameter.Auto;

    /// <summary>In millionths, as the parameter tables hold values.</summary>
    public long Value(Parameter key) => KeyTable.OnDevice(key) ? _control.Get(key) : _values.GetValueOrDefault(key, key.Default);

    /// <summary>Every time at which an event starts or ends, in order.</summary>
    public List<double> Edges(Func<GridEvent, bool> which) =>
        [.. Events.Where(which).SelectMany(e => e.Occurrences).SelectMany(span => new[] { span.StartS, span.EndS })
            .Where(double.IsFinite).Distinct().Order()];

    /// <summary>The events of a kind that are under way, the latest last. Those for another converter are left out.</summary>
    public IEnumerable<GridEvent> Active(EventKind kind, double timeS) =>
        Events.Where(e => e.Kind == kind && e.ActiveAt(timeS) && e.Reaches(_number)).OrderBy(e => e[GridEvent.At]);

    /// <summary>Whether the breaker has been told to cut the bus off from the source.</summary>
    public bool IslandedAt(double timeS) => OpenPhasesAt(timeS).Count() > 1;

    /// <summary>The phases in which the breaker has been told to open, as letters.</summary>
    public IEnumerable<char> OpenPhasesAt(double timeS) =>
        Active(EventKind.Breaker, timeS).SelectMany(e => GridEvent.Poles.Choices[(int)e[GridEvent.Poles]]).Distinct();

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

    /// <summary>Why the firmware or the plant would refuse these settings at any point of the test, or null.</summary>
    public string? Refusal() => Converters
        .Select(converter => (converter.FirmwareRefusal() ?? converter.DcRefusal()) is not { } reason ? null
            : Converters.Count > 1 ? $"Converter {converter._number}: {reason}" : reason)
        .FirstOrDefault(reason => reason is not null);

    public void Validate()
    {
        if (Refusal() is { } reason)
        {
            throw new InputException(reason);
        }
    }

    /// <inheritdoc cref="SettingsJson"/>
    public JsonObject ToJson(UnitSystem system = UnitSystem.Pu) => SettingsJson.Of(this, system);

    private string? FirmwareRefusal()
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

    /// <summary>On a stiff link, a source's limits would silently do nothing.</summary>
    private string? DcRefusal()
    {
        string? what = Events.Any(e => e.Kind == EventKind.DcPower && e.Reaches(_number))
            ? "A DC power step"
            : DcKeys.All.FirstOrDefault(key => Value(key) != key.Default)?.Key;
        return HasDcLink || what is null ? null : $"{what} needs a DC capacitor. Give {DcKeys.Capacitance.Key}.";
    }

    private void Read(List<(Spelling Key, TomlEntry Entry)> settings)
    {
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
    }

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
        if (key == NetworkKeys.Scr)
        {
            TakeHostKey(Keys.Scr, ParameterText.Millionths(this[key] * TotalRatingPu));
        }
        else if (key == Keys.Scr || key == Keys.XOverR)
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
