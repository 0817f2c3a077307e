using System.Text.RegularExpressions;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Where a voltage is measured. Phases count from 0; line 0 is A to B, line 1 is B to C, line 2 is C to A.</summary>
internal readonly record struct Role(int Position, bool LineToLine = false, int Sign = 1);

/// <summary>A role that a name may state, and the family of names that differ from it only there.</summary>
internal sealed record Reading(string Family, Role Role, bool Numbered);

/// <summary>What a channel's unit, phase field and name say about it.</summary>
internal static partial class ChannelNames
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    // The second alphabet is Cyrillic.
    private static readonly string[] Alphabets = ["abc", "авс", "rst", "ryb", "uvw", "123", "012"];

    public static bool IsAngle(Channel c) =>
        Units.Radians(c.Unit) is not null || (Units.IsBlank(c.Unit) && Angle().IsMatch(c.Name));

    public static bool IsFrequency(Channel c) => !Rate().IsMatch(c.Name)
        && (Units.Hertz(c.Unit) is not null || (HasNoDimension(c) && Frequency().IsMatch(c.Name)));

    public static bool IsCurrent(Channel c) =>
        Units.IsCurrent(c.Unit) || (Units.Volts(c.Unit) is null && Current().IsMatch(c.Name));

    /// <summary>Nothing says that it is anything else.</summary>
    public static bool MayBeVoltage(Channel c) => Units.Volts(c.Unit) is not null
        || (HasNoDimension(c) && !IsCurrent(c) && !IsAngle(c) && !IsFrequency(c) && !Power().IsMatch(c.Name));

    /// <summary>A scope gives the output of a current probe in volts, so the name outweighs the unit.</summary>
    public static bool IsSurelyVoltage(Channel c) =>
        MayBeVoltage(c) && (Voltage().IsMatch(c.Name) || (Units.Volts(c.Unit) is not null && !Current().IsMatch(c.Name)));

    public static bool IsMagnitude(Channel c) => MayBeVoltage(c) && !(c.Min < 0)
        && (Magnitude().IsMatch(c.Name) || c.Unit.Contains("rms", StringComparison.OrdinalIgnoreCase));

    /// <summary>Named as a magnitude and nothing else, in a table that is about one thing.</summary>
    public static bool IsPlainMagnitude(Channel c) => IsMagnitude(c) && PlainMagnitude().IsMatch(c.Name);

    /// <summary>Named as the voltage, with no phase: "u", "V", "voltage".</summary>
    public static bool IsPlainVoltage(Channel c) => MayBeVoltage(c) && PlainVoltage().IsMatch(c.Name);

    /// <summary>Every way to read a phase out of the name. Only the other names can tell which is meant.</summary>
    public static IEnumerable<Reading> Readings(string name)
    {
        name = BetweenLines().Replace(name.ToLowerInvariant(), "$1$2$3$4");
        foreach (string alphabet in Alphabets)
        {
            bool numbered = char.IsDigit(alphabet[0]);
            for (int i = 0; i < name.Length; i++)
            {
                int first = alphabet.IndexOf(name[i], StringComparison.Ordinal);
                int second = i + 1 < name.Length ? alphabet.IndexOf(name[i + 1], StringComparison.Ordinal) : -1;
                if (first >= 0 && second >= 0 && first != second && alphabet != "012")
                {
                    Role line = second == (first + 1) % 3 ? new Role(first, true) : new Role(second, true, -1);
                    yield return new Reading($"{name[..i]}<{alphabet}{alphabet}>{name[(i + 2)..]}", line, numbered);
                }

                if (first >= 0)
                {
                    yield return new Reading($"{name[..i]}<{alphabet}>{name[(i + 1)..]}", new Role(first), numbered);
                }
            }
        }
    }

    /// <summary>The role in COMTRADE's phase field. Bare numbers there are often something else.</summary>
    public static Role? FromPhaseField(Channel c) => c.Phase.Replace("-", "", StringComparison.Ordinal).ToUpperInvariant() switch
    {
        "A" or "AN" or "AG" or "R" or "L1" or "L1N" or "L1E" or "А" => new Role(0),
        "B" or "BN" or "BG" or "S" or "L2" or "L2N" or "L2E" or "В" => new Role(1),
        "C" or "CN" or "CG" or "T" or "L3" or "L3N" or "L3E" or "С" => new Role(2),
        "AB" or "RS" or "L12" or "L1L2" => new Role(0, true),
        "BC" or "ST" or "L23" or "L2L3" => new Role(1, true),
        "CA" or "TR" or "L31" or "L3L1" => new Role(2, true),
        "BA" => new Role(0, true, -1),
        "CB" => new Role(1, true, -1),
        "AC" => new Role(2, true, -1),
        _ => null,
    };

    private static bool HasNoDimension(Channel c) => Units.IsBlank(c.Unit) || Units.PerUnit(c.Unit) is not null;

    [GeneratedRegex(@"l([123])[-_ ]?l([123])|(?<![a-tw-z])([abc])-([abc])(?![a-z])")]
    private static partial Regex BetweenLines();

    [GeneratedRegex(@"(?<![a-z])[uve]|volt|spannung|tens|напр|电压", Options)]
    private static partial Regex Voltage();

    [GeneratedRegex(@"^\|?(u|v|ug|vg|volts?|voltage|(grid|bus|pcc)[ _]?(u|v|voltage)|(u|v|voltage)[ _]?(grid|bus|pcc|pos))\|?"
        + @"([ _]?(pu|k?v|pct|percent))?$", Options)]
    private static partial Regex PlainVoltage();

    [GeneratedRegex(@"(?<![a-z])(?<!^[uv][_ ])i(?!n[a-z]|de)|(?<![a-z])cur|strom|courant|corrente|ток|电流", Options)]
    private static partial Regex Current();

    [GeneratedRegex(@"(?<![a-z])([pq][abc]?|duty|power)(?![a-z.])", Options)]
    private static partial Regex Power();

    [GeneratedRegex(@"mag|rms|ampl|betrag|retained|(?<![a-z])(abs|eff|amp|vm)(?![a-z])|\|.+\||幅值|有效值", Options)]
    private static partial Regex Magnitude();

    [GeneratedRegex(
        @"^((phase[ _]?)?[abc][ _])?(mag|magnitude|rms|amp|ampl|amplitude|betrag|retained)([ _]?[abc])?(_pu|_pct)?$", Options)]
    private static partial Regex PlainMagnitude();

    [GeneratedRegex(@"angle|theta|winkel|jump|(?<![a-z])(ang|phi|arg)(?![a-z])|phase$|[θφ]|相角", Options)]
    private static partial Regex Angle();

    [GeneratedRegex(@"freq|fréq|^f(g|[ _].*)?$|частота|频率", Options)]
    private static partial Regex Frequency();

    [GeneratedRegex(@"rocof|df/?dt", Options)]
    private static partial Regex Rate();
}
