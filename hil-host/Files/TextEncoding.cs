using System.Text;
using System.Text.Unicode;

namespace Dcvoc.Files;

/// <summary>Works out how a text file is encoded.</summary>
internal static class TextEncoding
{
    static TextEncoding() => RegisterCodePages();

    public static void RegisterCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding? Named(string? name)
    {
        try
        {
            string? number = name?.ToUpperInvariant().Replace("CP", "", StringComparison.Ordinal);
            return name is null ? null : int.TryParse(number, out int page)
                ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException($"'{name}' is not a known encoding. Examples: windows-1252, windows-1251, gb18030.", error);
        }
    }

    /// <summary>Unicode where the bytes show it, else <paramref name="legacy"/>, else the likeliest code page.</summary>
    public static Encoding Detect(ReadOnlySpan<byte> bytes, Encoding? legacy) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        _ => UnmarkedUtf16(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : legacy ?? GuessCodePage(bytes)),
    };

    public static bool IsWide(Encoding encoding) => encoding is UnicodeEncoding or UTF32Encoding;

    /// <summary>Names the formats that people mistake for text.</summary>
    public static void RefuseOtherFormats(string path, ReadOnlySpan<byte> bytes)
    {
        string? kind = bytes switch
        {
            [0x50, 0x4B, 3, 4, ..] => "a zip archive or an Office file",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Office file",
            [0x1F, 0x8B, ..] => "a gzip archive",
            _ when bytes.StartsWith("MATLAB "u8) && bytes[..Math.Min(20, bytes.Length)].IndexOf("MAT-file"u8) > 0 =>
                "a MATLAB file",
            _ when bytes.StartsWith(@"{\rtf"u8) => "rich text",
            _ => null,
        };
        if (kind is not null)
        {
            throw new InputException($"{path}: this is {kind}. Unpack it, or save it as plain text (a table as CSV).");
        }
    }

    // Digits and separators in UTF-16 have a zero in every other byte.
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> bytes)
    {
        int pairs = Math.Min(bytes.Length, 512) / 2, little = 0, big = 0;
        for (int i = 0; i < pairs; i++)
        {
            little += bytes[2 * i] != 0 && bytes[2 * i + 1] == 0 ? 1 : 0;
            big += bytes[2 * i] == 0 && bytes[2 * i + 1] != 0 ? 1 : 0;
        }

        return 2 * little > pairs ? Encoding.Unicode : 2 * big > pairs ? Encoding.BigEndianUnicode : null;
    }

    // A few channel names are too little text for a statistical detector, but the shape of the runs of high bytes tells:
    // accents stand alone, Chinese comes in pairs led by A1..D7, Japanese in pairs led by 81..9F, and Cyrillic words have
    // any length. A wrong guess garbles names only: digits and separators are the same in all of them.
    private static Encoding GuessCodePage(ReadOnlySpan<byte> bytes)
    {
        int high = 0, alone = 0, odd = 0, runs = 0, pairs = 0, chinese = 0, japanese = 0;
        for (int start; (start = bytes.IndexOfAnyInRange((byte)0x80, (byte)0xFF)) >= 0; runs++)
        {
            bytes = bytes[start..];
            int length = bytes.IndexOfAnyInRange((byte)0, (byte)0x7F) is var end and >= 0 ? end : bytes.Length;
            high += length;
            alone += length == 1 ? 1 : 0;
            odd += length % 2;
            for (int i = 0; i + 1 < length; i += 2, pairs++)
            {
                chinese += bytes[i] is >= 0xA1 and <= 0xD7 && bytes[i + 1] >= 0xA1 ? 1 : 0;
                japanese += bytes[i] <= 0x9F ? 1 : 0;
            }

            bytes = bytes[length..];
        }

        int page = pairs > 1 && 3 * japanese > 2 * pairs ? 932
            : high <= 2 || 3 * alone >= high ? 1252
            : 10 * odd <= runs && 10 * chinese >= 9 * pairs ? 54936
            : high <= 2 * runs ? 1252 : 1251;
        return Encoding.GetEncoding(page);
    }
}
