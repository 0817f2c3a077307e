using Dcvoc.Firmware;
using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Host.Scenarios;

/// <summary>The range of grids that a converter is meant for. Only <c>check</c> uses it.</summary>
internal static class RangeKeys
{
    public static readonly Parameter LeastScr = AutoNumber(0, "range.scr_min", "", 0.5, 1000,
        "The weakest grid that check and --propose cover. Auto: 2, but with all four on auto, check covers no range.");

    public static readonly Parameter MostScr = AutoNumber(0, "range.scr_max", "", 0.5, 1000, "The stiffest. Auto: 20.");

    public static readonly Parameter LeastXOverR = AutoNumber(0, "range.x_over_r_min", "", 0, 1000, "Their least X/R. Auto: 1.");

    public static readonly Parameter MostXOverR = AutoNumber(0, "range.x_over_r_max", "", 0, 1000, "Their largest. Auto: 10.");

    public static readonly Parameter[] All = [LeastScr, MostScr, LeastXOverR, MostXOverR];
}
