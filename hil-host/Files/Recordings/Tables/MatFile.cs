using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>A real array of a MAT-file, column after column. Its name is its path, such as out.signals(2).values.</summary>
internal sealed record MatArray(string Name, int Rows, int Columns, Func<int, double> Value);

/// <summary>The numbers and texts in a level 5 MAT-file, with structures and cell arrays opened.</summary>
internal sealed class MatFile
{
    public const int MaxBytes = 1 << 30;

    private const int HeaderBytes = 128, MaxDepth = 16, MaxArrays = 100_000;
    private const int MiMatrix = 14, MiCompressed = 15;
    private const int CellClass = 1, StructClass = 2, CharClass = 4, FirstNumericClass = 6, LastNumericClass = 15;
    private const int OpaqueClass = 17, ComplexFlag = 0x800;

    private readonly string _path;
    private readonly bool _bigEndian;
    private long _bytes;
    private int _arrays;

    public MatFile(string path)
    {
        _path = path;
        using FileStream stream = InputFile.Open(path);
        byte[] file = Take(stream, stream.Length);
        _bigEndian = file[HeaderBytes - 2] == 'M';
        for (ArraySegment<byte> rest = new ArraySegment<byte>(file)[HeaderBytes..]; rest.Count >= 8;)
        {
            (int type, ArraySegment<byte> data) = Next(ref rest);
            ReadArray(type == MiCompressed ? Inflate(data) : type == MiMatrix ? data : throw Damaged(), null, 0);
        }
    }

    public List<MatArray> Numbers { get; } = [];

    public Dictionary<string, string> Texts { get; } = [];

    /// <summary>What only MATLAB can open, or is no list of real numbers.</summary>
    public List<string> Unread { get; } = [];

    public static bool Is(ReadOnlySpan<byte> head) => head.Length >= HeaderBytes
        && head[(HeaderBytes - 4)..HeaderBytes] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    private int Int32(ArraySegment<byte> bytes, int index) => bytes.Count < 4 * index + 4 ? throw Damaged()
        : _bigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes[(4 * index)..])
        : BinaryPrimitives.ReadInt32LittleEndian(bytes[(4 * index)..]);

    // An element is its type, its size and its data, padded to 8 bytes. Up to 4 bytes of data may share the first 8.
    private (int Type, ArraySegment<byte> Data) Next(ref ArraySegment<byte> rest)
    {
        int first = Int32(rest, 0);
        (int type, int start, int size) = first >>> 16 == 0 ? (first, 8, Int32(rest, 1)) : (first & 0xFFFF, 4, first >>> 16);
        if (size < 0 || size > rest.Count - start)
        {
            throw Damaged();
        }

        ArraySegment<byte> data = rest.Slice(start, size);
        rest = rest[Math.Min(rest.Count, type == MiCompressed ? start + size : (start + size + 7) & ~7)..];
        return (type, data);
    }

    private byte[] Take(Stream stream, long count)
    {
        if ((_bytes += count) > MaxBytes)
        {
            throw new InputException($"{_path}: a MAT-file may hold {MaxBytes >> 20} MiB, packed and unpacked together. "
                + "Save only the time and the voltages.");
        }

        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private byte[] Inflate(ArraySegment<byte> packed)
    {
        try
        {
            using var source = new MemoryStream(packed.Array!, packed.Offset, packed.Count);
            using var stream = new ZLibStream(source, CompressionMode.Decompress);
            byte[] tag = Take(stream, 8);

            // Deflate packs about 1,000 to 1 at best, so a larger claim is false, and needs no memory.
            long size = (uint)Int32(tag, 1);
            return Int32(tag, 0) == MiMatrix && size <= 1100L * packed.Count ? Take(stream, size) : throw Damaged();
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw Damaged();
        }
    }

    private void ReadArray(ArraySegment<byte> rest, string? name, int depth)
    {
        if (depth > MaxDepth || ++_arrays > MaxArrays)
        {
            throw new InputException($"{_path}: a MAT-file may hold {MaxArrays} arrays, nested {MaxDepth} deep. "
                + "Save only the time and the voltages.");
        }

        if (rest.Count == 0)
        {
            return;
        }

        int flags = Int32(Next(ref rest).Data, 0), kind = flags & 0xFF;
        ArraySegment<byte> sizes = kind == OpaqueClass ? new byte[8] : Next(ref rest).Data;
        string own = Text(Next(ref rest));
        name ??= own;

        // Simulink logs a vector signal as 3 by 1 by N, so sizes of 1 do not count.
        int[] shape = [.. Enumerable.Range(0, sizes.Count / 4).Select(i => Int32(sizes, i)).Where(size => size != 1)];
        double count = shape.Aggregate(1.0, (product, size) => product * size);
        if (shape.Any(size => size < 0))
        {
            throw Damaged();
        }

        if (kind is CellClass or StructClass)
        {
            string[] fields = kind == StructClass ? Fields(ref rest) : [""];
            for (int i = 0; i < count * fields.Length; i++)
            {
                string element = count > 1 ? $"({i / fields.Length + 1})" : "";
                ReadArray(Next(ref rest).Data, name + element + fields[i % fields.Length], depth + 1);
            }
        }
        else if (kind == CharClass && shape.Length <= 1)
        {
            Texts[name] = Text(Next(ref rest));
        }
        else if (kind is >= FirstNumericClass and <= LastNumericClass && (flags & ComplexFlag) == 0 && shape.Length <= 2)
        {
            Func<int, double> values = Values(Next(ref rest), count);

            // The array with no name is where MATLAB keeps its objects.
            Numbers.AddRange(name.Length == 0 || count == 0 ? []
                : [new MatArray(name, shape.FirstOrDefault(1), shape.Skip(1).FirstOrDefault(1), values)]);
        }
        else
        {
            Unread.Add(kind == OpaqueClass && Text(Next(ref rest)) is "MCOS" ? $"{name} (a {Text(Next(ref rest))})" : name);
        }
    }

    private string[] Fields(ref ArraySegment<byte> rest)
    {
        int width = Int32(Next(ref rest).Data, 0);
        ArraySegment<byte> names = Next(ref rest).Data;
        return width <= 0 || names.Count / width > MaxArrays ? throw Damaged()
            : [.. Enumerable.Range(0, names.Count / width).Select(i => "." + Text((1, names.Slice(i * width, width))))];
    }

    // Numbers are stored in the smallest type that holds them, whatever their class.
    private Func<int, double> Values((int Type, ArraySegment<byte> Data) element, double count) => element.Type switch
    {
        1 => Values<sbyte>(element.Data, count),
        2 => Values<byte>(element.Data, count),
        3 => Values<short>(element.Data, count),
        4 => Values<ushort>(element.Data, count),
        5 => Values<int>(element.Data, count),
        6 => Values<uint>(element.Data, count),
        7 => Values<float>(element.Data, count),
        9 => Values<double>(element.Data, count),
        12 => Values<long>(element.Data, count),
        13 => Values<ulong>(element.Data, count),
        _ => throw Damaged(),
    };

    private Func<int, double> Values<T>(ArraySegment<byte> data, double count)
        where T : unmanaged, System.Numerics.INumberBase<T>
    {
        int width = Marshal.SizeOf<T>();
        for (int at = 0; _bigEndian && at + width <= data.Count; at += width)
        {
            data.AsSpan(at, width).Reverse();
        }

        return data.Count == count * width
            ? i => double.CreateTruncating(MemoryMarshal.Read<T>(data.AsSpan(i * width))) : throw Damaged();
    }

    private string Text((int Type, ArraySegment<byte> Data) element)
    {
        Encoding encoding = element.Type switch
        {
            4 or 17 => new UnicodeEncoding(_bigEndian, byteOrderMark: false),
            18 => new UTF32Encoding(_bigEndian, byteOrderMark: false),
            _ => Encoding.UTF8,
        };
        return Quote.Printable(encoding.GetString(element.Data[..Math.Min(element.Data.Count, 256)]).Split('\0')[0]);
    }

    private InputException Damaged() => new($"{_path}: the MAT-file is cut or damaged.");
}
