using System.IO.Compression;
using System.Text;

namespace Dcvoc.Files.Tests;

/// <summary>Writes the elements of a level 5 MAT-file.</summary>
internal static class MatSample
{
    public static byte[] File(IEnumerable<byte[]> variables) =>
        [.. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)), 0, 1, .. "IM"u8,
            .. variables.SelectMany(bytes => bytes)];

    public static byte[] Words(params int[] words) => [.. words.SelectMany(BitConverter.GetBytes)];

    public static byte[] Element(int type, params byte[] data) =>
        [.. Words(type, data.Length), .. data, .. new byte[-data.Length & 7]];

    /// <summary>A matrix with so many rows, column after column. With two parts it is complex.</summary>
    public static byte[] Numbers(string name, int rows, params double[][] parts) => Element(14,
    [
        .. Head(parts.Length == 2 ? 0x806 : 6, name, rows, parts[0].Length / rows),
        .. parts.SelectMany(part => Element(9, [.. part.SelectMany(BitConverter.GetBytes)])),
    ]);

    public static byte[] Structure(string name, params (string Field, byte[] Value)[] fields) => Element(14,
    [
        .. Head(2, name, 1, 1), .. Element(5, Words(16)),
        .. Element(1, [.. fields.SelectMany(x => Encoding.ASCII.GetBytes(x.Field.PadRight(16, '\0')))]),
        .. fields.SelectMany(x => x.Value),
    ]);

    /// <summary>A packed matrix of doubles, whose samples are claimed but only begun.</summary>
    public static byte[] Claim(string name, int rows, int columns)
    {
        byte[] head = [.. Head(6, name, rows, columns), .. Words(9, 8 * rows * columns)];
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.NoCompression, leaveOpen: true))
        {
            zlib.Write([.. Words(14, head.Length + 8 * rows * columns), .. head, .. new byte[rows / 100 * columns]]);
        }

        return [.. Words(15, (int)packed.Length), .. packed.ToArray()];
    }

    private static byte[] Head(int flags, string name, int rows, int columns) =>
        [.. Element(6, Words(flags, 0)), .. Element(5, Words(rows, columns)), .. Element(1, Encoding.ASCII.GetBytes(name))];
}
