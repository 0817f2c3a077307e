namespace Dcvoc.Files.Recordings;

/// <summary>Units as files spell them. Each method gives the factor to the base unit, or null for another kind of unit.</summary>
internal static class Units
{
    public static double? Volts(string unit) => Plain(unit) switch
    {
        "v" or "volt" or "volts" or "vac" or "vrms" or "vpk" or "в" or "伏" => 1,
        "kv" or "kvolt" or "kvolts" or "kilovolt" or "kilovolts" or "kvrms" or "кв" or "千伏" => 1e3,
        "mv" => unit.Contains('M', StringComparison.Ordinal) ? 1e6 : 1e-3,
        "millivolt" or "millivolts" or "мв" => 1e-3,
        "uv" => 1e-6,
        _ => null,
    };

    public static double? Seconds(string unit) => Plain(unit) switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" or "sek" or "с" or "秒" => 1,
        "ms" or "msec" or "millis" or "millisecond" or "milliseconds" or "мс" or "毫秒" => 1e-3,
        "us" or "usec" or "micros" or "microsecond" or "microseconds" or "мкс" or "微秒" => 1e-6,
        "ns" or "nsec" or "nanosecond" or "nanoseconds" => 1e-9,
        "ps" => 1e-12,
        "min" or "minute" or "minutes" => 60,
        "h" or "hour" or "hours" => 3600,
        "day" or "days" => 86_400,
        _ => null,
    };

    public static double? Radians(string unit) => Plain(unit) switch
    {
        "deg" or "degree" or "degrees" or "°" or "º" or "grad" or "град" => Math.PI / 180,
        "rad" or "radian" or "radians" => 1,
        _ => null,
    };

    public static double? Hertz(string unit) => Plain(unit) switch
    {
        "hz" or "гц" => 1,
        "khz" => 1e3,
        "mhz" => 1e-3,
        "rad/s" => 1 / Math.Tau,
        _ => null,
    };

    public static double? PerUnit(string unit) => Plain(unit) switch
    {
        "pu" or "perunit" => 1,
        "%" or "pct" or "percent" => 0.01,
        _ => null,
    };

    public static double? Amperes(string unit) => Plain(unit) switch
    {
        "a" or "amp" or "amps" or "ampere" or "amperes" or "arms" or "а" => 1,
        "ka" or "ка" => 1e3,
        "ma" => 1e-3,
        _ => null,
    };

    public static bool IsCurrent(string unit) => Amperes(unit) is not null;

    public static bool IsBlank(string unit) => Plain(unit) is "" or "-" or "none" or "value";

    public static bool IsKnown(string unit) =>
        (Volts(unit) ?? Seconds(unit) ?? Radians(unit) ?? Hertz(unit) ?? PerUnit(unit)) is not null || IsCurrent(unit)
        || Plain(unit) is "w" or "kw" or "mw" or "watt" or "var" or "kvar" or "mvar" or "kva" or "mva" or "hz/s" or "°c";

    // Both Unicode mus are a "u", and so is what a wrong code page makes of them.
    private static string Plain(string unit) => string.Concat(unit.Replace("Â", "", StringComparison.Ordinal).ToLowerInvariant()
        .Where(c => c is not (' ' or '.')).Select(c => c is 'µ' or 'μ' ? 'u' : c));
}
