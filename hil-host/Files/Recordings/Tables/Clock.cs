using System.Globalization;
using System.Text.RegularExpressions;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>Reads a column of clock times or durations, as seconds since its first. The date may be in any usual order.</summary>
internal sealed partial class Clock
{
    private const int HourS = 3600, DayS = 24 * HourS;

    // Where year, month and day stand in a date.
    private static readonly (int Year, int Month, int Day)[] Orders = [(0, 1, 2), (2, 1, 0), (2, 0, 1)];

    private string? _date;
    private string _zone = "";
    private (int OffsetS, char Half) _zoneRead;

    // The present date's day number in each order, or null where a date so far has ruled that order out.
    private int?[]? _days;
    private long _dayStartS;
    private long _lastS;
    private (long WholeS, double FractionS)? _origin;

    public static bool Reads(string cell) => new Clock().TryRead(cell, out _);

    public static bool IsDate(string cell) => Days(cell).Any(day => day is not null);

    public bool TryRead(ReadOnlySpan<char> cell, out double seconds)
    {
        seconds = double.NaN;
        if (!(cell.Contains(':') ? TryClock(cell, out long wholeS, out double fractionS)
            : TryIsoDuration(cell, out wholeS, out fractionS)))
        {
            return false;
        }

        // Whole seconds and their fraction stay apart, since one double cannot hold a date to the nanosecond.
        _origin ??= (wholeS, fractionS);
        seconds = wholeS - _origin.Value.WholeS + (fractionS - _origin.Value.FractionS);
        return true;
    }

    private static bool TryIsoDuration(ReadOnlySpan<char> cell, out long wholeS, out double fractionS)
    {
        (wholeS, fractionS) = (0, 0);
        if (cell is not ['P', ..] || IsoDuration().Match(cell.ToString()) is not { Success: true } match)
        {
            return false;
        }

        double Part(int n) => match.Groups[n].Success ? double.Parse(match.Groups[n].Value, CultureInfo.InvariantCulture) : 0;
        (wholeS, fractionS) = ((long)(Part(1) * DayS + Part(2) * HourS + Part(3) * 60), Part(4));
        return true;
    }

    private static ReadOnlySpan<char> Digits(scoped ref ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> digits = text.IndexOfAnyExceptInRange('0', '9') is var end and >= 0 ? text[..end] : text;
        text = text[digits.Length..];
        return digits;
    }

    private static int?[] Days(string date)
    {
        if (Elapsed().Match(date) is { Success: true } elapsed)
        {
            return [int.Parse(elapsed.Groups[1].Value, CultureInfo.InvariantCulture), null, null];
        }

        string[] parts = date.Length == 8 && date.All(char.IsAsciiDigit) ? [date[..4], date[4..6], date[6..]]
            : [.. DatePart().Matches(Weekday().Replace(date, "")).Select(part => part.Value)];
        return [.. Orders.Select(order => parts.Length == 3 && DateOnly.TryParseExact(
            $"{parts[order.Year]} {parts[order.Month]} {parts[order.Day]}",
            ["yyyy M d", "yy M d", "yyyy MMM d", "yy MMM d", "yyyy MMMM d"], out DateOnly day) ? day.DayNumber : (int?)null)];
    }

    private bool TryClock(ReadOnlySpan<char> cell, out long wholeS, out double fractionS)
    {
        (wholeS, fractionS) = (0, 0);
        int start = cell[..cell.IndexOf(':')].LastIndexOfAnyExceptInRange('0', '9') + 1, count = 0;
        ReadOnlySpan<char> rest = cell[start..];
        Span<int> fields = [0, 0, 0];
        do
        {
            rest = rest[(count == 0 ? 0 : 1)..];
            if (Digits(ref rest) is not { Length: 1 or 2 } digits)
            {
                return false;
            }

            fields[count++] = int.Parse(digits, CultureInfo.InvariantCulture);
        }
        while (count < 3 && rest is [':', ..]);

        // Some loggers put a colon before the milliseconds.
        if (rest is ['.' or ',', ..] or [':', _, _, _, ..])
        {
            rest = rest[1..];
            double place = 1;
            foreach (char digit in Digits(ref rest))
            {
                (fractionS, place) = (10 * fractionS + (digit - '0'), 10 * place);
            }

            fractionS /= place;
        }

        // A spreadsheet shows a time with decimals as minutes and seconds.
        bool noHours = count == 2 && start == 0;
        (int hours, int minutes, int seconds) = noHours ? (0, fields[0], fields[1]) : (fields[0], fields[1], fields[2]);
        if (minutes > 59 || seconds > 60 || !TryZone(rest) || !TryDate(cell[..start]))
        {
            return false;
        }

        hours = _zoneRead.Half switch { 'A' => hours % 12, 'P' => hours % 12 + 12, _ => hours };
        wholeS = _dayStartS + hours * HourS + minutes * 60 + seconds - _zoneRead.OffsetS;

        // With no date, a clock that falls back by most of its dial has passed midnight, or the full hour.
        int dialS = noHours ? HourS : DayS;
        if (start == 0 && _origin is not null && _lastS - wholeS > 0.9 * dialS)
        {
            (_dayStartS, wholeS) = (_dayStartS + dialS, wholeS + dialS);
        }

        _lastS = wholeS;
        return true;
    }

    private bool TryZone(ReadOnlySpan<char> text)
    {
        if (text.SequenceEqual(_zone))
        {
            return true;
        }

        if (Zone().Match(text.ToString()) is not { Success: true } match)
        {
            return false;
        }

        int Part(string name) => int.TryParse(match.Groups[name].Value, out int value) ? value : 0;
        int offsetS = (match.Groups["sign"].Value == "-" ? -1 : 1) * (Part("hours") * HourS + Part("minutes") * 60);
        (_zone, _zoneRead) = (text.ToString(), (offsetS, char.ToUpperInvariant(match.Groups["half"].Value.FirstOrDefault())));
        return true;
    }

    // Only the time between rows matters, so the order of day and month does not until the date changes. Then the order
    // that makes the shortest step forward is meant: 03/04 to 04/04 is midnight, and not a month.
    private bool TryDate(ReadOnlySpan<char> text)
    {
        if (_date is not null && text.SequenceEqual(_date))
        {
            return true;
        }

        // Python writes a duration of under a day with no days.
        int?[] days = text.IsEmpty ? [0, null, null] : Days(text.TrimEnd(" T_,+-").ToString());
        int?[] steps = [.. days.Zip(_days ?? days, (now, before) => now - before)];
        if (steps.OfType<int>().OrderBy(step => step < 0).ThenBy(Math.Abs).ToArray() is not [int shortest, ..])
        {
            return false;
        }

        (_date, _dayStartS) = (text.ToString(), _dayStartS + (long)shortest * DayS);
        _days = [.. days.Zip(steps, (day, step) => step == shortest ? day : null)];
        return true;
    }

    [GeneratedRegex(@"^P(?:([0-9]{1,6})D)?T(?:([0-9]{1,6})H)?(?:([0-9]{1,6})M)?([0-9]{1,9}(?:\.[0-9]+)?)S$")]
    private static partial Regex IsoDuration();

    [GeneratedRegex(@"^(-?[0-9]{1,6}) days?$")]
    private static partial Regex Elapsed();

    [GeneratedRegex(@"[0-9]+|[a-zA-Z]+")]
    private static partial Regex DatePart();

    [GeneratedRegex(@"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", RegexOptions.IgnoreCase)]
    private static partial Regex Weekday();

    [GeneratedRegex(@"^\s*((?<half>[AaPp])[Mm])?\s*(Z|UTC|GMT)?\s*((?<sign>[-+])(?<hours>[0-9]{1,2}):?(?<minutes>[0-9]{2})?)?"
        + @"\s*([A-Z]{2,3}T|UTC)?$")]
    private static partial Regex Zone();
}
