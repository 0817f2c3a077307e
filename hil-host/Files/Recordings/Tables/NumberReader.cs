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
    public const int LongestNumber = 64;

    private static readonly string[] MissingMarks =
        ["nan", "inf", "infinity", "∞", "n/a", "#n/a", "na", "#nv", "null", "none", "overflow", "1.#inf", "1.#qnan", "1.#ind"];

    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, 16).Select(n => double.Parse($"1e{n}", null))];

    public char Mark { get; private set; }

    /// <summary>What a cell is, taken alone.</summary>
    public static CellKind Kind(string cell) => new NumberReader().Read(cell, out _);

    public static double? Number(string cell) =>
        new NumberReader().Read(cell, out double value) == CellKind.Number ? value : null;

    /// <summary>The unit that follows a number in the cell, as in 50% or 230 V. Empty where the cell is anything else.</summary>
    public static string Suffix(string cell) => cell.Length <= LongestNumber
        && cell.AsSpan().LastIndexOfAnyInRange('0', '9') + 1 is var end and > 0 && end < cell.Length
        && Kind(cell[..end]) == CellKind.Number && cell[end..].Trim() is var unit && Units.IsKnown(unit) ? unit : "";

    /// <summary>Whether the cell holds data: a number, with or without a unit, or a clock time.</summary>
    public static bool IsValue(string cell) =>
        Kind(cell) == CellKind.Number || Suffix(cell).Length > 0 || (cell.Length <= LongestNumber && Clock.Reads(cell));

    /// <summary>Reads a cell of a column whose numbers all end in <paramref name="suffix"/>.</summary>
    public CellKind Read(ReadOnlySpan<char> cell, string suffix, out double value)
    {
        bool marked = cell.EndsWith(suffix);
        CellKind kind = Read(marked ? cell[..^suffix.Length].TrimEnd() : cell, out value);
        return marked || kind == CellKind.Missing ? kind : CellKind.Text;
    }

    public CellKind Read(ReadOnlySpan<char> cell, out double value)
    {
        // Most cells are plain numbers in the mark already seen.
        if (Mark != '\0' && (TryShort(cell, out value) || (Mark == '.'
            && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value))))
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

    // Up to 15 digits and no exponent. Both terms of the division are exact, so it rounds as the library's parser does.
    private bool TryShort(ReadOnlySpan<char> cell, out double value)
    {
        int first = cell is ['-' or '+', ..] ? 1 : 0, mark = -1;
        long digits = 0;
        value = 0;
        if (cell.Length > 15 + first)
        {
            return false;
        }

        for (int i = first; i < cell.Length; i++)
        {
            if (char.IsAsciiDigit(cell[i]))
            {
                digits = 10 * digits + (cell[i] - '0');
            }
            else if (cell[i] == Mark && mark < 0)
            {
                mark = i;
            }
            else
            {
                return false;
            }
        }

        value = (cell is ['-', ..] ? -1.0 : 1.0) * digits / PowersOfTen[mark < 0 ? 0 : cell.Length - 1 - mark];
        return cell.Length > first + (mark < 0 ? 0 : 1);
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
