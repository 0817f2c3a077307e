using System.Globalization;
using System.Text.RegularExpressions;

namespace Dcvoc.Host.Scenarios;

/// <summary>Numbers with an SI prefix and a unit, such as <c>8 mH</c>.</summary>
internal static partial class Si
{
    /// <summary>From 10⁻¹² up, a factor of 1000 apart.</summary>
    private static readonly string[] s_prefixes = ["p", "n", "u", "m", "", "k", "M", "G"];

    private static readonly string[] s_takePrefixes = ["V", "A", "W", "var", "ohm", "H", "F", "Hz", "s", "V/A", "V/V", "W/s"];

    /// <summary>The value in <paramref name="unit"/>, or null. The text may leave out the unit, or the prefix too.</summary>
    public static double? Parse(string text, string unit)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain))
        {
            return double.IsNaN(plain) ? null : plain;
        }

        if (NumberAndRest().Match(text.Trim()) is not { Success: true } match)
        {
            return null;
        }

        double number = double.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture);
        string rest = Ohms().Replace(match.Groups[2].Value, "ohm").Replace('µ', 'u').Replace('μ', 'u');
        int? exponent = rest.Equals(unit, StringComparison.OrdinalIgnoreCase) ? 0
            : unit is "ms" or "us" or "ns" ? Exponent(rest, "s") - Exponent(unit, "s")
            : s_takePrefixes.Contains(unit) ? Exponent(rest, unit) ?? Exponent(rest, "")
            : null;
        return exponent is { } power ? Shift(number, power) : null;
    }

    /// <summary>With the prefix that suits its size. From 0.1 to under 10,000 it has none.</summary>
    public static string Format(double value, string unit, int digits = 6)
    {
        value = Round(value, digits);
        int thousands = Math.Abs(value) is 0 or (>= 0.1 and < 1e4) || !double.IsFinite(value) || !s_takePrefixes.Contains(unit)
            ? 0
            : Math.Clamp((int)Math.Floor(Math.Log10(Math.Abs(value)) / 3), -4, 3);
        double shown = Round(Shift(value, -3 * thousands), digits);
        return string.Create(CultureInfo.InvariantCulture, $"{shown} {s_prefixes[thousands + 4]}{unit}").TrimEnd();
    }

    /// <summary>To so many significant digits.</summary>
    public static double Round(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static double Shift(double value, int power) =>
        power < 0 ? value / Math.Pow(10, -power) : value * Math.Pow(10, power);

    /// <summary>The power of ten of the prefix before the unit. Only the prefix minds its case: m is not M.</summary>
    private static int? Exponent(string text, string unit) =>
        text.EndsWith(unit, StringComparison.OrdinalIgnoreCase)
        && Array.IndexOf(s_prefixes, text[..^unit.Length].Replace('K', 'k')) is >= 0 and int index
            ? 3 * (index - 4)
            : null;

    [GeneratedRegex(@"^([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(\S+)$")]
    private static partial Regex NumberAndRest();

    [GeneratedRegex("(?:[\u03A9\u2126]|[Oo]hms)$")]
    private static partial Regex Ohms();
}
