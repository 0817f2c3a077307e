using System.Globalization;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>Reads the cells of a time column: numbers of <paramref name="unitS"/>, numbers with a unit, or clock times.</summary>
internal sealed class TimeCells(NumberReader numbers, double unitS)
{
    private readonly Clock _clock = new();
    private decimal? _origin;

    /// <summary>What has been taken off each time. A date as a number would leave a double too few digits for the step.</summary>
    public double OriginS => (double)(_origin ?? 0) * unitS;

    /// <summary>Whether the cell is a clock time, or such as "0.5 sec".</summary>
    public static bool HasOwnUnit(string cell) => Units.Seconds(NumberReader.Suffix(cell)) is not null || Clock.Reads(cell);

    public CellKind Read(ReadOnlySpan<char> cell, out double seconds)
    {
        CellKind kind = numbers.Read(cell, out seconds);
        if (kind == CellKind.Number)
        {
            _origin ??= seconds is > 3e4 and < 1e20 ? Exact(cell, seconds) : 0;
            seconds = unitS * (_origin == 0 || !(Math.Abs(seconds) < 1e20)
                ? seconds : (double)(Exact(cell, seconds) - _origin.Value));
        }

        if (kind != CellKind.Text || cell.Length > NumberReader.LongestNumber)
        {
            return kind;
        }

        if (_clock.TryRead(cell, out seconds))
        {
            return CellKind.Number;
        }

        int end = cell.LastIndexOfAnyInRange('0', '9') + 1;
        if (end > 0 && Units.Seconds(cell[end..].ToString()) is { } own)
        {
            kind = numbers.Read(cell[..end], out seconds);
            seconds *= own;
        }

        return kind;
    }

    private static decimal Exact(ReadOnlySpan<char> cell, double rounded) =>
        decimal.TryParse(cell.ToString().Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal exact)
            ? exact : (decimal)rounded;
}
