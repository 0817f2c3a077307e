using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;

namespace Dcvoc.Files.Export;

internal static class CsvText
{
    private const int Digits = 7;

    /// <summary>The four digits of each number, one in each byte and the first in the lowest.</summary>
    private static readonly uint[] s_fours = Fours();

    private static ReadOnlySpan<double> Powers => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10];

    /// <summary>
    /// The bytes of the format G7, and how many. The library works each digit out exactly, which would be most of a run's time,
    /// so it gets only the values that are near a tie, or need an exponent.
    /// </summary>
    public static int Number(double value, Span<byte> text)
    {
        double size = Math.Abs(value);
        int wholes = 0;
        while (wholes < Digits && size >= Powers[wholes])
        {
            wholes++;
        }

        int zeros = (size < 0.1 ? 1 : 0) + (size < 0.01 ? 1 : 0) + (size < 0.001 ? 1 : 0);
        double scaled = size * Powers[Digits + zeros - wholes];
        double rounded = Math.Round(scaled);
        if (!(scaled >= 1e6 && rounded < 1e7 && Math.Abs(scaled - rounded) < 0.499999))
        {
            text[0] = (byte)'0';
            return value == 0 ? 1 : General(value, "G7", text);
        }

        (uint high, uint low) = Math.DivRem(double.ConvertToIntegerNative<uint>(rounded), 10_000);
        ulong digits = (s_fours[high] >> 8) | ((ulong)s_fours[low] << 24);
        int kept = sizeof(ulong) - (BitOperations.LeadingZeroCount(digits) / 8);
        digits += 0x30_3030_3030_3030;
        text[0] = (byte)'-';
        int at = value < 0 ? 1 : 0;
        if (wholes == 0)
        {
            "0.000000"u8.CopyTo(text[at..]);
            BinaryPrimitives.WriteUInt64LittleEndian(text[(at + 2 + zeros)..], digits);
            return at + 2 + zeros + kept;
        }

        BinaryPrimitives.WriteUInt64LittleEndian(text[at..], digits);
        BinaryPrimitives.WriteUInt64LittleEndian(text[(at + wholes)..], (digits >> (8 * wholes) << 8) | '.');
        return at + (kept > wholes ? kept + 1 : wholes);
    }

    /// <summary>The same for the format G15 of a time that is rounded to the nanosecond.</summary>
    public static int Time(double timeS, Span<byte> text)
    {
        if (timeS is not (>= 1 and < 999_999))
        {
            return General(Math.Round(timeS, 9) + 0.0, "G15", text);
        }

        ((long)Math.Round(timeS * 1e9)).TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
        text[(length - 9)..length].CopyTo(text[(length - 8)..]);
        text[length - 9] = (byte)'.';
        return text[..(length + 1)].TrimEnd((byte)'0').TrimEnd((byte)'.').Length;
    }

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

    private static uint[] Fours()
    {
        uint[] fours = new uint[10_000];
        for (uint n = 0; n < fours.Length; n++)
        {
            fours[n] = (n / 1000) | ((n / 100 % 10) << 8) | ((n / 10 % 10) << 16) | ((n % 10) << 24);
        }

        return fours;
    }
}
