using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>Computed values, cut to what a person would write.</summary>
internal static class Figures
{
    public static double Rounded(double value, int digits = 3) => Si.Round(value, digits);

    /// <summary>Three decimals, and no minus sign on a zero.</summary>
    public static string PerUnit(double value) => $"{Math.Round(value, 3) + 0.0:0.000}";
}
