using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>How much a channel's name and unit make it look like a voltage.</summary>
internal enum Likeness
{
    /// <summary>It is something else.</summary>
    None,

    /// <summary>Name and unit disagree, as where a scope gives a current probe's output in volts.</summary>
    Doubtful,
    Unknown,
    Likely,
    Certain,
}

/// <summary>A role that a name may state, and the family of names that differ from it only there.</summary>
internal sealed record Reading(string Family, Role Role, bool Numbered);

/// <summary>What a channel's unit, phase field and name say about it.</summary>
internal static partial class ChannelNames
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private const int Outright = 4, Clear = 3;

    // The second alphabet is Cyrillic.
    private static readonly string[] Alphabets = ["abc", "авс", "rst", "ryb", "uvw", "123", "012"];

    public static bool IsAngle(Channel c) =>
        Units.Radians(c.Unit) is not null || (Units.IsBlank(c.Unit) && Says(Angle(), c));

    public static bool IsFrequency(Channel c) => !Rocof().IsMatch(c.Name)
        && (Units.Hertz(c.Unit) is not null || (HasNoDimension(c) && Says(Frequency(), c)));

    public static bool SaysCurrent(Channel c) => Quantity(c.Name) < 0;

    public static bool SaysVoltage(Channel c) => Quantity(c.Name) > 0;

    /// <summary>A scope's input does not count: a current probe gives volts too.</summary>
    public static bool IsInVolts(Channel c) => Units.Volts(c.Unit) is not null && !Says(Input(), c);

    /// <summary>A fault recorder knows what it measures, so its units count for more than a scope's.</summary>
    public static Likeness Judge(Channel c, bool fromRecorder = false)
    {
        int name = Quantity(c.Name);
        if (Units.Volts(c.Unit) is not null)
        {
            return name >= Clear || (fromRecorder && name > -Outright) ? Likeness.Certain
                : name < 0 ? Likeness.Doubtful : Likeness.Likely;
        }

        // A unit that is not known, such as counts, says nothing.
        return Units.IsCurrent(c.Unit) && name == Outright ? Likeness.Doubtful
            : name < 0 || (Units.IsKnown(c.Unit) && !HasNoDimension(c)) || IsAngle(c) || IsFrequency(c)
                || Rocof().IsMatch(c.Name) || (name < Clear && Power().IsMatch(c.Name)) ? Likeness.None
            : name >= Clear ? Likeness.Certain : name > 0 ? Likeness.Likely : Likeness.Unknown;
    }

    public static bool IsMagnitude(Channel c) => !(c.Min < 0) && Judge(c) > Likeness.None
        && (Magnitude().IsMatch(c.Name) || c.Unit.Contains("rms", StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether a channel that holds no wave could be the level of an alternating voltage.</summary>
    public static bool MayBeAcLevel(Channel c) => !NoLevel().IsMatch(Telling(c.Name)) && (Judge(c) == Likeness.Certain
        || (Judge(c) == Likeness.Likely && (IsInVolts(c) || (SaysVoltage(c) && HasNoDimension(c)))));

    /// <summary>Named as a magnitude and nothing else, in a table that is about one thing.</summary>
    public static bool IsPlainMagnitude(Channel c) => IsMagnitude(c) && Says(PlainMagnitude(), c);

    /// <summary>Named as the voltage, with no phase: "u", "V", "voltage".</summary>
    public static bool IsPlainVoltage(Channel c) => Judge(c) > Likeness.None && PlainVoltage().IsMatch(Parts(c.Name)[^1]);

    /// <summary>In lower case, and without a column's number before it.</summary>
    public static string Bare(string name) =>
        string.Join(" / ", name.Split(" / ").Select(part => Ordinal().Replace(part, ""))).ToLowerInvariant();

    /// <summary>Every way to read a phase out of the name. Only the other names can tell which is meant.</summary>
    public static IEnumerable<Reading> Readings(string name)
    {
        name = BetweenLines().Replace(Bare(name), "$1$2$3$4");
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

    // A whole name is a path: upper header rows, or a model's blocks, and then the signal.
    private static string[] Parts(string name) => name.Split(['/', ':', '.', '\\'], StringSplitOptions.TrimEntries);

    private static bool Says(Regex words, Channel c) => Parts(c.Name).Any(words.IsMatch);

    private static int[] Quantities(string text) =>
        [0, .. Word().Matches(text).Select(w => WordQuantity(w.Value.ToLowerInvariant()))];

    // From the last part that clearly names a quantity. In "Voltage Source:Source current", the rest only says where it is.
    // A lone U or V may be a phase.
    private static string Telling(string name) => Parts(name) is var parts
        && Array.FindLastIndex(parts, part => part is not ("U" or "V") && Quantities(part).Any(q => Math.Abs(q) >= Clear))
            is var last and > 0
        ? string.Join('/', parts[last..]) : name;

    // Above 0 for a voltage and below for a current, by the word that says it most clearly, or first. A name that says both
    // outright leaves it to the signals: wholly within one part, and else by being less sure.
    private static int Quantity(string name)
    {
        static bool SaysBoth(int[] words) => words.Contains(Outright) && words.Contains(-Outright);

        name = Apparatus().Replace(name, "");
        int[] words = Quantities(Telling(name));
        return SaysBoth(words) ? 0 : words.MaxBy(Math.Abs) / (SaysBoth(Quantities(name)) ? 2 : 1);
    }

    private static int WordQuantity(string word) => word switch
    {
        _ when Current().IsMatch(word) => -Outright,
        _ when Voltage().IsMatch(word) => Outright,
        _ when Symbol().IsMatch(word) => word[0] == 'i' ? -Outright : Outright,
        "u" or "v" => Clear,
        "i" => -Clear,
        "im" or "imag" or "imaginary" => 0,

        // The last letters of vscia and pccva say more than the first.
        [_, _, .., 'i', 'a' or 'b' or 'c'] => -2,
        [_, .., not 'n', 'u' or 'v', 'a' or 'b' or 'c'] => 2,
        "unit" or "untitled" or "value" or "var" => 0,
        ['u' or 'v', ..] or (['e', ..] and { Length: <= 4 }) => 1,
        ['i', 'n', _, ..] or "in" or ['i', 'd', 'e' or 'x', ..] => 0,
        ['i', ..] => -1,
        _ => 0,
    };

    private static bool HasNoDimension(Channel c) => Units.IsBlank(c.Unit) || Units.PerUnit(c.Unit) is not null;

    [GeneratedRegex(@"l([123])[-_ ]?l([123])|(?<![a-tw-z])([abc])-([abc])(?![a-z])")]
    private static partial Regex BetweenLines();

    // A column's or an input's number before the name proper: "2-Va", "CH2: Va".
    [GeneratedRegex(@"^(ch|ai|col)?\s*[0-9]+[-_.:) ]+(?=.*\p{L})", Options)]
    private static partial Regex Ordinal();

    [GeneratedRegex(@"^(ch|c|channel|kanal|column|ai|dev[0-9]+/ai|input|math|ampl|untitled)[ _]?([0-9]*|[a-h])$", Options)]
    private static partial Regex Input();

    [GeneratedRegex(@"dc|thd|unb|vuf|batt|ref|set|err", Options)]
    private static partial Regex NoLevel();

    // VscIa is Vsc and Ia, and VSCIa is VSC and Ia.
    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^[uvi](abc|[abc]{1,2}[neg]?|[rstuvwy]n?|l|ph|rms|mag|ang)$|^e[abc]$")]
    private static partial Regex Symbol();

    // What a signal belongs to, where more of the name follows.
    [GeneratedRegex(@"(voltage|current)[ _-]?(source|control(ler)?|loop|limiter)(?=.*\p{L}{2})|stromrichter", Options)]
    private static partial Regex Apparatus();

    [GeneratedRegex(@"volt|spannung|^tens|напр|电压|電圧")]
    private static partial Regex Voltage();

    [GeneratedRegex(@"^\|?(u|v|ug|vg|volts?|voltage|(grid|bus|pcc)[ _]?(u|v|voltage)|(u|v|voltage)[ _]?(grid|bus|pcc|pos))\|?"
        + @"([ _]?(pu|k?v|pct|percent))?$", Options)]
    private static partial Regex PlainVoltage();

    [GeneratedRegex(@"^cur(r|$)|current|strom|courant|corr[ei]|^ток|电流|電流")]
    private static partial Regex Current();

    [GeneratedRegex(@"(?<![a-z])([pq][abc]?|duty|power)(?![a-z.])", Options)]
    private static partial Regex Power();

    [GeneratedRegex(@"mag|rms|ampl|betrag|retained|(?<![a-z])(abs|eff|amp|vm)(?![a-z])|\|.+\||幅值|有效值", Options)]
    private static partial Regex Magnitude();

    [GeneratedRegex(
        @"^((phase[ _]?)?[abc][ _])?(mag|magnitude|rms|amp|ampl|amplitude|betrag|retained)([ _]?[abc])?(_pu|_pct)?$", Options)]
    private static partial Regex PlainMagnitude();

    [GeneratedRegex(@"angle|theta|winkel|jump|(?<![a-z])([uvi][abc]{0,2})?(ang|phi|arg)(?![a-z])"
        + @"|_(deg|rad)(?![a-z]|_s)|phase$|^(delta|wt|ph)$|[θφ]|相角", Options)]
    private static partial Regex Angle();

    [GeneratedRegex(@"freq|fréq|^f(g|[ _].*)?$|частота|频率", Options)]
    private static partial Regex Frequency();

    [GeneratedRegex(@"rocof|df/?dt", Options)]
    private static partial Regex Rocof();
}
