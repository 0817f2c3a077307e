using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Host.Suites;

/// <summary>The limits that a test may state. One that it leaves out is not checked.</summary>
internal static class Limits
{
    private const string Prefix = "limits.";

    public static readonly Parameter Connected = Switch(0, "stays_connected", true,
        "Whether the converter must stay on, or must trip.");

    public static readonly Parameter Cause = Choice(0, "trips_on", [.. Enum.GetValues<Trip>().Select(trip => Names.Of(trip))], 0,
        "The trip that it must end in.");

    public static readonly Parameter Clearing = Number(0, "trip_s", "s", 0, 600, 0, "From the event until it trips.");

    public static readonly Parameter Rise = Number(0, "rise_s", "s", 0, 600, 0,
        "From the event until the reactive current is at 90% of its final change, and stays there. The inrush does not count.");

    public static readonly Parameter BandEntry = Number(0, "band_entry_s", "s", 0, 600, 0,
        "From the event until the reactive current first enters the band, and stays there in the same way.");

    public static readonly Parameter Settling = Number(0, "settling_s", "s", 0, 600, 0,
        "From the event until the reactive current stays within the band.");

    public static readonly Parameter BandBelow = Number(0, "band_below_pu", "pu", 0, 2, ReactiveBand.BelowPu,
        "How far the reactive current may be below its demand. Stating either side checks the band at the event's end.");

    public static readonly Parameter BandAbove = Number(0, "band_above_pu", "pu", 0, 2, ReactiveBand.AbovePu,
        "How far above.");

    public static readonly Parameter Gain = Number(0, "reactive_gain", "", 0, 10, 2,
        "The demand: this times the voltage's distance below 0.9 or above 1.1 pu, on top of the current before.");

    public static readonly Parameter Cap = Number(0, "reactive_cap_pu", "pu", 0, 2, ReactiveBand.RatedPu,
        "The most that is demanded.");

    public static readonly Parameter Peak = Number(0, "peak_current_pu", "pu", 0, 4, 0, "The largest bridge current.");

    public static readonly Parameter Phase = Number(0, "phase_current_pu", "pu", 0, 4, 0,
        "The largest line current in any phase, from two cycles into the event to its end.");

    public static readonly Parameter Recovery = Number(0, "recovery_s", "s", 0, 600, 0,
        "From the last event's end until the active power stays above its recovery fraction.");

    public static readonly Parameter Fraction = Number(0, "recovery_fraction", "", 0, 1, 0.9, "Of the power before the event.");

    public static readonly Parameter NegativeBand = Number(0, "negative_band_pu", "pu", 0, 2, 0,
        "How far the negative-sequence current may be from its demand at the event's end. " +
        "It may be lower still while a phase is at 97% of the current limit.");

    public static readonly Parameter NegativeGain = Number(0, "negative_gain", "", 0, 10, 2,
        "That demand: this times the negative-sequence voltage.");

    public static readonly Parameter AngleMin = Number(0, "negative_angle_min_deg", "deg", -180, 180, -180,
        "The least angle by which the negative-sequence current leads its voltage at the event's end. An inductor has 90.");

    public static readonly Parameter AngleMax = Number(0, "negative_angle_max_deg", "deg", -180, 180, 180, "The greatest.");

    public static readonly Parameter Distortion = Number(0, "distortion_percent", "%", 0, 100, 0,
        "All of the line current but its fundamental, over the rated current, at the end of the event or else of the run. " +
        "This and the next cannot be measured in stream mode.");

    public static readonly Parameter DcInjection = Number(0, "dc_injection_percent", "%", 0, 100, 0,
        "The line current's DC part, over the rated current, at the same time.");

    public static readonly Parameter PowerBand = Number(0, "power_band_pu", "pu", 0, 2, 0,
        "How far the active power may rest from its droop. A rest is the end of each quiet second or more after an event.");

    public static readonly Parameter Droop = Number(0, "droop_hz", "Hz", 0.01, 1000, 1.59,
        "That droop: the fall of frequency for which the power rises by its rating.");

    public static readonly Parameter VoltageBand = Number(0, "voltage_band_pu", "pu", 0, 2, 0,
        "How far the voltage may rest from its droop about forming.u_ref_pu.");

    public static readonly Parameter VoltageDroop = Number(0, "voltage_droop", "", 0, 10, 0.2,
        "That droop: the part by which the voltage falls for the rated reactive power.");

    public static readonly Parameter Swing = Number(0, "power_swing_pu", "pu", 0, 4, 0,
        "How far the active power may still move at a rest.");

    public static readonly Parameter Outside = Number(0, "outside_s", "s", 0, 600, 0,
        "The time, from the event on, that the voltage may spend outside the next two.");

    public static readonly Parameter VoltageMin = Number(0, "voltage_min_pu", "pu", 0, 2, 0.8, "The lower edge.");

    public static readonly Parameter VoltageMax = Number(0, "voltage_max_pu", "pu", 0, 2, 1.1, "The upper edge.");

    public static readonly Parameter Opposing = Number(0, "opposing_power_pu", "pu", 0, 2, 0.2,
        "The least change of power against a phase jump, held for 5 ms within 0.1 s. Stating it checks it.");

    public static readonly Parameter OpposingTime = Number(0, "opposing_s", "s", 0, 600, 0,
        "From the jump until 90% of that least change is held.");

    public static readonly Parameter Inertia = Number(0, "inertia_s", "s", 0, 600, 0,
        "The least inertia constant, from the extra energy in the first 0.5 s of a frequency ramp.");

    public static readonly Parameter[] All =
    [
        Connected, Cause, Clearing, Rise, BandEntry, Settling, BandBelow, BandAbove, Gain, Cap, Peak, Phase, Recovery, Fraction,
        NegativeBand, NegativeGain, AngleMin, AngleMax, Distortion, DcInjection,
        PowerBand, Droop, VoltageBand, VoltageDroop, Swing, Outside, VoltageMin, VoltageMax, Opposing, OpposingTime, Inertia,
    ];

    public static readonly KeyTable Table = new(All);

    /// <summary>Those that need an unbalanced event.</summary>
    public static readonly Parameter[] Negative = [NegativeBand, AngleMin, AngleMax];

    /// <summary>Those that need every step of the host's plant.</summary>
    public static readonly Parameter[] Quality = [Distortion, DcInjection];

    public static readonly Parameter[] WithoutDefault =
    [
        Cause, Clearing, Rise, BandEntry, Settling, Peak, Phase, Recovery, .. Negative, .. Quality,
        PowerBand, VoltageBand, Swing, Outside, OpposingTime, Inertia,
    ];

    /// <summary>Those that are measured while the event lasts.</summary>
    public static readonly Parameter[] InEvent = [Rise, BandEntry, Settling, BandBelow, BandAbove, Phase, .. Negative];

    public static bool Has(TomlEntry entry) => entry.Key.StartsWith(Prefix, StringComparison.Ordinal);

    /// <summary>The scenario, and the limits that are stated among its entries.</summary>
    public static (Scenario Scenario, Dictionary<Parameter, long> Limits) Split(IEnumerable<TomlEntry> entries)
    {
        ILookup<bool, TomlEntry> isLimit = entries.ToLookup(Has);
        var scenario = new Scenario(isLimit[false]);
        List<(Spelling Key, TomlEntry Entry, long Value)> given =
        [
            .. from entry in isLimit[true]
               let key = Table.Find(entry.Key[Prefix.Length..], entry)
               select (key, entry, key.Read(entry, scenario.Bases)),
        ];
        Spelling.CheckRanges(given, scenario.Bases);
        return (scenario, given.GroupBy(item => item.Key.Parameter).ToDictionary(same => same.Key, same => same.Last().Value));
    }

    public static bool NeedsEvent(SuiteTest test, Parameter limit) =>
        limit == Connected ? test[limit] == 0 : limit != Peak && !Quality.Contains(limit);

    /// <summary>How long the event must last for the limit to be measured.</summary>
    public static int CyclesNeeded(Parameter limit) => limit == Phase || Negative.Contains(limit) ? PhasePeaks.AfterCycles : 0;
}
