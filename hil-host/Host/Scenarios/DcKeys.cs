using Dcvoc.Firmware;
using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Host.Scenarios;

/// <summary>The keys of a DC link whose voltage can move.</summary>
internal static class DcKeys
{
    public static readonly Parameter Capacitance = Number(0, "plant.dc_capacitance_f", "F", 0, 1000, 0,
        "The DC link's capacitor. 0: the DC voltage is stiff.");

    public static readonly Parameter Source = Choice(0, "plant.dc_source", ["supply", "power"], 0,
        "A supply holds plant.dc_pu as far as its limits allow. A power source gives plant.dc_power_pu at any voltage.");

    public static readonly Parameter Power = AutoNumber(0, "plant.dc_power_pu", "pu", -3, 3,
        "The most that a supply gives, or what a power source gives. Auto: no limit, or control.p_ref_pu.");

    public static readonly Parameter Sinks = Switch(0, "plant.dc_sinks", true, "Whether a supply can take power back.");

    public static readonly Parameter[] All = [Capacitance, Source, Power, Sinks];
}
