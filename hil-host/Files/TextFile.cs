using System.Text;

namespace Dcvoc.Files;

/// <summary>Reads a small text file that a person may have saved with any editor.</summary>
internal static class TextFile
{
    public const int MaxBytes = 16 << 20;

    /// <summary>The file's text, with <c>\n</c> line ends and without byte-order mark or padding.</summary>
    public static string Read(string path) => Read(path, null);

    public static string Read(string path, Encoding? legacy)
    {
        using FileStream stream = InputFile.Open(path);
        if (stream.Length > MaxBytes)
        {
            throw new InputException($"{path}: {stream.Length} bytes is too large for this kind of file; the limit is 16 MiB.");
        }

        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return Decode(path, bytes, legacy);
    }

    public static string Decode(string path, ReadOnlySpan<byte> bytes, Encoding? legacy)
    {
        TextEncoding.RefuseOtherFormats(path, bytes);
        string text = TextEncoding.Detect(bytes, legacy).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\x1A', '\0');
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException($"{path}: this is not a text file (it holds zero bytes).");
        }

        // CR CR LF is what a CR LF file becomes when it is written once more in text mode.
        return text.Replace("\r\r\n", "\n", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
    }
}
