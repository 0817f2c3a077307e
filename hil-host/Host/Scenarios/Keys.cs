using Dcvoc.Firmware;
using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Host.Scenarios;

/// <summary>The keys of a scenario that belong to the host. The others are the firmware's <see cref="Parameters"/>.</summary>
internal static class Keys
{
    public static readonly Parameter Duration = Number(0, "duration_s", "s", 0.01, 1e6, 6, "The simulated time.");

    public static readonly Parameter GridR = Number(0, "grid.r_pu", "pu", 0, 2, 0.02, "The line's resistance.");

    public static readonly Parameter GridX = Number(0, "grid.x_pu", "pu", 0, 3, 0.2, "The line's reactance.");

    public static readonly Parameter Scr = Number(0, "grid.scr", "", 0.5, 1000, 4.975186,
        "The short-circuit ratio. With grid.x_over_r it is another way to give the line, and the later way wins.");

    public static readonly Parameter XOverR = Number(0, "grid.x_over_r", "", 0, 1000, 10, "The line's X/R.");

    public static readonly Parameter GridVoltage = Number(0, "grid.voltage_pu", "pu", 0, 1.5, 1, "The source's voltage.");

    public static readonly Parameter GridFrequency = Number(0, "grid.frequency_hz", "Hz", 40, 100, 50,
        "The source's frequency. Of this and control.nominal_hz, one that is left out follows the other.");

    public static readonly Parameter Model = Choice(0, "plant.model", ["averaged", "switching"], 0, "The model of the bridge.");

    public static readonly Parameter Dc = Number(0, "plant.dc_pu", "pu", 0.5, 6, 2.6,
        "The DC voltage, over the peak phase voltage.");

    public static readonly Parameter InductorFactor = Number(0, "plant.l_factor", "", 0.25, 2, 1,
        "The plant's filter inductor over the one that the controller is told.");

    public static readonly Parameter CapacitorFactor = Number(0, "plant.c_factor", "", 0.25, 2, 1, "The same for the capacitor.");

    public static readonly Parameter LeadIn = Number(0, "profile.lead_in_s", "s", 0.5, 600, 1.5,
        "The steady stretch before a recording.");

    public static readonly Parameter RowPeriod = Number(0, "output.period_s", "s", 0.00005, 1, 0.001,
        "The time between rows of the trace, rounded to whole steps.");

    public static readonly Parameter Units = Choice(0, "output.units", ["auto", "pu", "si"], 0,
        "The units of a run's results, as --units gives them. Auto: si if any key is given in physical units.");

    public static readonly Parameter Settled = Number(0, "verdict.settled_current_pu", "pu", 0.001, 1, 0.02,
        "The current's phasor has settled in an event if it moves less than this at the event's end.");

    public static readonly Parameter Recovered = AutoNumber(0, "verdict.recovered_current_pu", "pu", 0.001, 1,
        "It is steady if it moves less than this, and has recovered if it ends this near. Auto: 0.05, and 0.02 in a sweep.");

    public static readonly Parameter[] All =
    [
        Duration, GridR, GridX, Scr, XOverR, GridVoltage, GridFrequency,
        Model, Dc, InductorFactor, CapacitorFactor, LeadIn, RowPeriod, Units, Settled, Recovered,
    ];
}
