using System.Numerics;
using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Host.Scenarios;

internal enum EventKind
{
    Sag,
    Swell,
    PhaseJump,
    Frequency,
    Harmonic,
    Impedance,
    Setpoint,
    Breaker,
    Fault,
    Load,
    DcPower,
    Stop,
}

/// <summary>One <c>[[event]]</c> of a scenario.</summary>
internal sealed class GridEvent
{
    public static readonly Parameter KindKey = Choice(0, "kind",
        [
            "sag", "swell", "phase_jump", "frequency", "harmonic", "impedance", "setpoint", "breaker", "fault", "load",
            "dc_power", "stop",
        ],
        0, "What happens.");

    public static readonly Parameter At = Number(0, "at_s", "s", 0, 1e6, 3, "When it starts.");

    public static readonly Parameter Duration = Number(0, "duration_s", "s", 0.0001, 1e6, 1,
        "How long it lasts. Without it, all but a sag, a swell or a fault last to the end.");

    public static readonly Parameter Repeat = Number(0, "repeat", "", 1, 100, 1, "How many times it happens.");

    public static readonly Parameter Every = Number(0, "every_s", "s", 0.001, 1e6, 2, "From one start to the next.");

    public static readonly Parameter Type = Choice(0, "type", ["A", "B", "C", "D", "E", "F", "G"], 0, "The dip type.");

    public static readonly Parameter Retained = Number(0, "retained_pu", "pu", 0, 1, 0.2, "The retained voltage.");

    public static readonly Parameter Return = Number(0, "return_s", "s", 0, 1e6, 0,
        "How long the voltage takes to return after duration_s, along a straight line. 0 is a step.");

    public static readonly Parameter Voltage = Number(0, "voltage_pu", "pu", 1, 1.8, 1.15, "The voltage of the swell.");

    public static readonly Parameter Jump = Number(0, "phase_jump_deg", "deg", -180, 180, 0,
        "The jump, for the length of the event.");

    public static readonly Parameter Delta = Number(0, "delta_hz", "Hz", -10, 10, 0.5, "The change of frequency.");

    public static readonly Parameter Rate = Number(0, "rate_hz_per_s", "Hz/s", 0, 1000, 0,
        "The rate of that change. 0 is a step.");

    public static readonly Parameter Order = Number(0, "order", "", 2, 49, 5,
        "The harmonic's order. Its sequence is the natural one, so multiples of 3 do not reach a three-wire converter.");

    public static readonly Parameter Magnitude = Number(0, "magnitude_pu", "pu", 0, 0.3, 0.03, "The harmonic's amplitude.");

    public static readonly Parameter R = Number(0, "r_pu", "pu", 0, 2, 0.02, "The line's new resistance. Unchanged if left out.");

    public static readonly Parameter X = Number(0, "x_pu", "pu", 0, 3, 0.2, "The line's new reactance. Unchanged if left out.");

    public static readonly Parameter P = Number(0, "p_ref_pu", "pu", -1.5, 1.5, 1, "The new set point. Unchanged if left out.");

    public static readonly Parameter Q = Number(0, "q_ref_pu", "pu", -1.5, 1.5, 0, "The new set point. Unchanged if left out.");

    public static readonly Parameter Target = AutoNumber(0, "converter", "", 0, NetworkKeys.MostConverters - 1,
        "The converter that it applies to, where the first is 0. Auto: all of them.");

    public static readonly Parameter Phases = Choice(0, "phases",
        ["abc", "ab", "bc", "ca", "ag", "bg", "cg", "abg", "bcg", "cag"], 0,
        "The phases that the fault joins, with g for ground.");

    public static readonly Parameter Poles = Choice(0, "phases", ["abc", "a", "b", "c"], 0,
        "The phases that open. One alone is a fuse that blows upstream of the load.");

    public static readonly Parameter FaultR = Number(0, "r_pu", "pu", 0, 100, 0.02, "The fault's resistance in each phase.");

    public static readonly Parameter FaultX = Number(0, "x_pu", "pu", 0, 100, 0.05, "The fault's reactance in each phase.");

    public static readonly Parameter LoadP = Number(0, "p_pu", "pu", 0, 100, 1, "What takes the place of load.p_pu.");

    public static readonly Parameter DcPower = Number(0, "power_pu", "pu", -3, 3, 0.5,
        "What takes the place of plant.dc_power_pu.");

    public static readonly Parameter Soft = Switch(0, "soft", true,
        "Ramp the current down first. With false the gates go off at once, as in a trip.");

    public static readonly Parameter[] CommonKeys = [KindKey, At, Duration, Repeat, Every];

    private readonly Dictionary<Parameter, long> _values = [];
    private readonly Bases _bases;

    /// <summary>From the event's entries, each with its key inside the event. Later ones win.</summary>
    public GridEvent(IReadOnlyList<(string Key, TomlEntry Entry)> entries, Bases bases)
    {
        Entries = entries;
        _bases = bases;
        TomlEntry? kind = entries.LastOrDefault(item => item.Key == KindKey.Key).Entry;
        Kind = kind is null ? EventKind.Sag : (EventKind)(ParameterText.Parse(KindKey, kind) / Scale);
        Spelling[] known = [.. CommonKeys.Concat(KeysOf(Kind)).SelectMany(Spelling.All)];
        var given = new Dictionary<Parameter, (Spelling, TomlEntry, long)>();
        foreach ((string key, TomlEntry entry) in entries)
        {
            Spelling spelling = known.FirstOrDefault(p => p.Key == key) ?? throw entry.Error(
                $"unknown key {entry.Key}. The nearest known name is {ParameterText.Nearest(key, known.Select(p => p.Key))}. " +
                $"An event of kind {KindKey.Choices[(int)Kind]} takes {string.Join(", ", known.Select(p => p.Key))}.");
            Parameter parameter = spelling.Parameter;
            _values[parameter] = spelling.Read(entry, bases);
            given[parameter] = (spelling, entry, _values[parameter]);
            if (parameter == Repeat || parameter == Order)
            {
                ParameterText.Whole(parameter, entry);
            }
        }

        Spelling.CheckRanges(given.Values, bases);
        if (Kind == EventKind.Stop && (Has(Duration) || this[Repeat] > 1))
        {
            throw entries[0].Entry.Error("a stop lasts to the end of the run, so it takes no duration_s and cannot repeat.");
        }

        if (this[Repeat] > 1 && this[Every] <= DurationS + this[Return])
        {
            throw entries[0].Entry.Error(
                $"an event that repeats needs a duration_s{(Has(Return) ? " plus return_s" : "")} shorter than its every_s.");
        }
    }

    public IReadOnlyList<(string Key, TomlEntry Entry)> Entries { get; }

    public EventKind Kind { get; }

    public string Name => Kind switch
    {
        EventKind.Breaker => "opening of the breaker",
        EventKind.Load => "load step",
        EventKind.DcPower => "DC power step",
        _ => KindKey.Choices[(int)Kind].Replace('_', ' '),
    };

    /// <summary>Infinite for an event that lasts to the end.</summary>
    public double DurationS =>
        Has(Duration) || Kind is EventKind.Sag or EventKind.Swell or EventKind.Fault ? this[Duration] : double.PositiveInfinity;

    /// <summary>Whether the grid's voltage is anything but a balanced sine during it.</summary>
    public bool Distorts =>
        Kind == EventKind.Harmonic || (Kind == EventKind.Sag && this[Type] != 0)
        || (Kind == EventKind.Fault && this[Phases] != 0) || (Kind == EventKind.Breaker && this[Poles] != 0);

    public IEnumerable<(double StartS, double EndS)> Occurrences =>
        Enumerable.Range(0, (int)this[Repeat]).Select(n => this[At] + (n * this[Every]))
            .Select(start => (start, start + DurationS));

    public double this[Parameter key] => (double)_values.GetValueOrDefault(key, key.Default) / Scale;

    public static Parameter[] KeysOf(EventKind kind) => kind switch
    {
        EventKind.Sag => [Type, Retained, Jump, Return],
        EventKind.Swell => [Voltage, Jump],
        EventKind.PhaseJump => [Jump],
        EventKind.Frequency => [Delta, Rate],
        EventKind.Harmonic => [Order, Magnitude],
        EventKind.Impedance => [R, X],
        EventKind.Setpoint => [P, Q, Target],
        EventKind.Breaker => [Poles],
        EventKind.Fault => [Phases, FaultR, FaultX],
        EventKind.Load => [LoadP],
        EventKind.DcPower => [DcPower, Target],
        EventKind.Stop => [Soft, Target],
        _ => [],
    };

    /// <summary>The one converter, of so many, that an event with these entries is for, or null.</summary>
    public static int? TargetOf(IReadOnlyList<(string Key, TomlEntry Entry)> entries, int converters) =>
        entries.LastOrDefault(item => item.Key == Target.Key).Entry is not { } entry || ParameterText.IsAuto(Target, entry) ? null
        : ParameterText.Whole(Target, entry) is var number && number < converters ? number
        : throw entry.Error($"{entry.Key} = {entry.Text}: the converters are numbered from 0 to {converters - 1}.");

    /// <summary>The positive and negative sequence of a dip of type A (0) to G (6), referred to phase a.</summary>
    public static (double Positive, double Negative) DipSequences(int type, double v) => type switch
    {
        0 => (v, 0),
        1 => ((2 + v) / 3, -(1 - v) / 3),
        2 => ((1 + v) / 2, (1 - v) / 2),
        3 => ((1 + v) / 2, -(1 - v) / 2),
        5 => ((1 + (2 * v)) / 3, -(1 - v) / 3),
        _ => ((1 + (2 * v)) / 3, (1 - v) / 3),
    };

    public bool Has(Parameter key) => _values.ContainsKey(key);

    /// <summary>Whether it is for this converter, or for all.</summary>
    public bool Reaches(int converter) => _values.GetValueOrDefault(Target, Auto) == Auto || this[Target] == converter;

    public bool ActiveAt(double timeS) => Occurrences.Any(span => span.StartS <= timeS && timeS < span.EndS);

    /// <summary>The line during this event, from the line without it.</summary>
    public Complex Line(Complex before) => new(Has(R) ? this[R] : before.Real, Has(X) ? this[X] : before.Imaginary);

    /// <summary>Every key that has an effect, with its value.</summary>
    public JsonObject ToJson(UnitSystem system)
    {
        var units = new Units(system, _bases);
        var json = new JsonObject();
        foreach (Parameter key in CommonKeys.Concat(KeysOf(Kind)))
        {
            bool optional = key == R || key == X || key == P || key == Q || key == Target || key == Return
                || (key == Duration && double.IsInfinity(DurationS));
            if (Has(key) || !optional)
            {
                Shown shown = units.Show(key, _values.GetValueOrDefault(key, key.Default));
                json[shown.Key] = shown.Json;
            }
        }

        return json;
    }
}
