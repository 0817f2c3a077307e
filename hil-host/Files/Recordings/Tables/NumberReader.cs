using System.Globalization;
using System.Text.RegularExpressions;

namespace Dcvoc.Files.Recordings.Tables;

internal enum CellKind
{
    Text,
    Number,
    Missing,

    /// <summary>A number whose decimal mark is not that of the numbers before it.</summary>
    OtherMark,
}

/// <summary>
/// Reads the numbers of one file. The first decimal mark, point or comma, holds for all: 1,234 is never guessed at.
/// </summary>
internal sealed partial class NumberReader
{
    private const int LongestNumber = 64;

    private static readonly string[] MissingMarks =
        ["nan", "inf", "infinity", "∞", "n/a", "#n/a", "na", "#nv", "null", "none", "overflow", "1.#inf", "1.#qnan", "1.#ind"];

    private static readonly string[] ClockFormats =
    [
        "H:mm:ss.FFFFFFF", "yyyy-MM-dd H:mm:ss.FFFFFFFK", "yyyy-MM-ddTH:mm:ss.FFFFFFFK", "yyyy/MM/dd H:mm:ss.FFFFFFF",
        "d.M.yyyy H:mm:ss.FFFFFFF",
    ];

    private DateTime? _origin;

    public char Mark { get; private set; }

    /// <summary>What a cell is, taken alone.</summary>
    public static CellKind Kind(string cell) => new NumberReader().Read(cell, out _);

    public static double? Number(string cell) =>
        new NumberReader().Read(cell, out double value) == CellKind.Number ? value : null;

    public static bool IsTime(string cell) => new NumberReader().ReadTime(cell, 1, out _) == CellKind.Number;

    /// <summary>Whether the cell is a time that carries its own unit: a clock time, or such as "0.5 sec".</summary>
    public static bool IsTimeWithUnit(string cell) => Kind(cell) == CellKind.Text && IsTime(cell);

    public CellKind Read(ReadOnlySpan<char> cell, out double value)
    {
        // Most cells are plain numbers in the mark already seen.
        if (Mark == '.' && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value))
        {
            return CellKind.Number;
        }

        value = double.NaN;
        int last = cell.LastIndexOfAny('.', ',');
        char mark = last < 0 ? '\0' : cell[last];
        if (cell.Length > LongestNumber || !TryParse(cell, mark, out double number))
        {
            return IsMissing(cell) ? CellKind.Missing : CellKind.Text;
        }

        Mark = Mark == '\0' ? mark : Mark;
        value = number;
        return mark == '\0' || mark == Mark ? CellKind.Number : CellKind.OtherMark;
    }

    /// <summary>Seconds: a number times <paramref name="unitS"/>, a number with its own unit, or a clock time.</summary>
    public CellKind ReadTime(ReadOnlySpan<char> cell, double unitS, out double seconds)
    {
        CellKind kind = Read(cell, out seconds);
        if (kind != CellKind.Text || cell.Length > LongestNumber)
        {
            seconds *= unitS;
            return kind;
        }

        int end = cell.LastIndexOfAnyInRange('0', '9') + 1;
        if (end > 0 && Units.Seconds(cell[end..].ToString()) is { } own)
        {
            kind = Read(cell[..end].Trim(), out seconds);
            seconds *= own;
            return kind;
        }

        const DateTimeStyles Styles = DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;
        if (!cell.Contains(':')
            || !DateTime.TryParseExact(cell.ToString().Replace(',', '.'), ClockFormats, null, Styles, out DateTime clock))
        {
            return CellKind.Text;
        }

        seconds = (clock - (_origin ??= clock)).TotalSeconds;
        return CellKind.Number;
    }

    private static bool IsMissing(ReadOnlySpan<char> cell)
    {
        cell = cell.TrimStart("+-−–");
        foreach (string mark in MissingMarks)
        {
            if (cell.Equals(mark, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return cell.IsEmpty;
    }

    // Thousands may be grouped where that cannot be a decimal mark. Fortran writes its exponent with a D.
    private static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value)
    {
        Span<char> plain = stackalloc char[LongestNumber];
        int length = 0;
        bool grouped = false;
        foreach (char c in cell)
        {
            if (c != mark && c is '.' or ',' or '\'' or '’' or '\u00A0' or '\u202F')
            {
                grouped = true;
                continue;
            }

            plain[length++] = c switch { ',' => '.', '−' => '-', 'D' or 'd' => 'e', _ => c };
        }

        return double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value)
            && (!grouped || Grouped().IsMatch(cell));
    }

    [GeneratedRegex(@"^[-+−]?[0-9]{1,3}([.,'’\u00A0\u202F][0-9]{3})+([.,][0-9]+)?$")]
    private static partial Regex Grouped();
}
