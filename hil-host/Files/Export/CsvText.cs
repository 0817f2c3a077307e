using System.Globalization;

namespace Dcvoc.Files.Export;

internal static class CsvText
{
    private const int Digits = 7;

    /// <summary>Under this, the general format turns to an exponent.</summary>
    private const double LeastPlain = 1e-4;

    private static ReadOnlySpan<double> Powers => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10];

    /// <summary>
    /// The bytes of the format G7, and how many. The library works each digit out exactly, which would be most of a run's time,
    /// so it gets only the values that are near a tie, or need an exponent.
    /// </summary>
    public static int Number(double value, Span<byte> text)
    {
        double size = Math.Abs(value);
        if (size is >= LeastPlain and < 999_999)
        {
            int decimals = size >= 1 ? 1 : Digits;
            while (size * Powers[decimals] < Powers[Digits - 1] && decimals < Powers.Length - 1)
            {
                decimals++;
            }

            double scaled = size * Powers[decimals];
            double whole = Math.Round(scaled);
            if (Math.Abs(scaled - whole) < 0.499999)
            {
                return Plain(value < 0, (ulong)(long)whole, decimals, text);
            }
        }

        return value == 0 ? Plain(false, 0, 0, text) : General(value, "G7", text);
    }

    /// <summary>The same for the format G15 of a time that is rounded to the nanosecond.</summary>
    public static int Time(double timeS, Span<byte> text) => Math.Abs(timeS) is >= LeastPlain and < 999_999
        ? Plain(timeS < 0, (ulong)(long)Math.Round(Math.Abs(timeS) * 1e9), 9, text)
        : General(Math.Round(timeS, 9) + 0.0, "G15", text);

    /// <summary>A text cell: quoted where needed, and led by an apostrophe where a spreadsheet would see a formula.</summary>
    public static string Field(string text)
    {
        if (text is ['\t' or '\r' or '\n', ..] || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            text = "'" + text;
        }

        bool plain = !text.Any(",;\"\t\r\n".Contains) && text.AsSpan().Trim().Length == text.Length;
        return plain ? text : $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }

    private static int General(double value, string format, Span<byte> text)
    {
        value.TryFormat(text, out int written, format, CultureInfo.InvariantCulture);
        return written;
    }

    /// <summary>These digits with a point before the last few, and no zeros at the end after it.</summary>
    private static int Plain(bool negative, ulong digits, int decimals, Span<byte> text)
    {
        for (; decimals > 0 && digits % 10 == 0; decimals--)
        {
            digits /= 10;
        }

        int wholes = 1;
        for (double next = Powers[decimals] * 10; next <= (long)digits; next *= 10)
        {
            wholes++;
        }

        int first = negative ? 1 : 0;
        int length = first + wholes + (decimals > 0 ? 1 + decimals : 0);
        text[0] = (byte)'-';
        for (int at = length - 1; at >= first; at--)
        {
            if (at == first + wholes)
            {
                text[at--] = (byte)'.';
            }

            (digits, ulong digit) = Math.DivRem(digits, 10);
            text[at] = (byte)('0' + digit);
        }

        return length;
    }
}
