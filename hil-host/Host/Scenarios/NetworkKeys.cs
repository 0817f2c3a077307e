using Dcvoc.Firmware;
using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Host.Scenarios;

/// <summary>
/// The keys of the bus at which the converters, the load and the line meet. A transformer and a feeder are in their
/// converter's per unit, and the rest in the first converter's.
/// </summary>
internal static class NetworkKeys
{
    public const int MostConverters = 32;

    public static readonly Parameter Converters = AutoNumber(0, "bus.converters", "", 1, MostConverters,
        "How many converters there are. Copies of the first make up the number. Auto: the first and the [[converter]] tables.");

    public static readonly Parameter Scr = Number(0, "bus.scr", "", 0.5, 1000, 4.975186,
        "The short-circuit ratio over the rating of all the converters. grid.scr is over the first one's.");

    public static readonly Parameter FeederR = Number(0, "feeder.r_pu", "pu", 0, 1, 0,
        "The resistance between a converter's terminals and the bus.");

    public static readonly Parameter FeederX = Number(0, "feeder.x_pu", "pu", 0, 2, 0, "The reactance between them.");

    public static readonly Parameter TransformerR = Number(0, "transformer.r_pu", "pu", 0, 1, 0,
        "The winding resistance of a transformer between the converter's filter and its line or feeder.");

    public static readonly Parameter TransformerX = Number(0, "transformer.x_pu", "pu", 0, 1, 0,
        "Its leakage reactance, as the converter's side sees it.");

    public static readonly Parameter LoadP = Number(0, "load.p_pu", "pu", 0, 100, 0,
        "The power that the load's resistors take at 1 pu of voltage.");

    public static readonly Parameter LoadL = Number(0, "load.q_l_pu", "pu", 0, 100, 0,
        "The reactive power that inductors in parallel with them take.");

    public static readonly Parameter LoadC = Number(0, "load.q_c_pu", "pu", 0, 100, 0,
        "The reactive power that capacitors in parallel with them give.");

    public static readonly Parameter BankC = Number(0, "bank.c_pu", "pu", 0, 20, 0,
        "The susceptance of a capacitor bank at the bus, each phase in star.");

    public static readonly Parameter BankR = Number(0, "bank.r_pu", "pu", 0, 10, 0, "The resistance in series with the bank.");

    /// <summary>The key of a <c>[[converter]]</c> table that is no key of a scenario.</summary>
    public static readonly Parameter Count = Number(0, "count", "", 0, MostConverters, 1,
        "How many equal converters the table adds.");

    /// <summary>With one converter and all of these at zero, the bus is only the converter's terminals.</summary>
    public static readonly Parameter[] Elements = [FeederR, FeederX, LoadP, LoadL, LoadC, BankC, BankR];

    public static readonly Parameter[] All = [Converters, Scr, TransformerR, TransformerX, .. Elements];
}
