using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>
/// An array of a MAT-file, column after column. Its name is its path, such as out.signals(2).values. A complex one is two, whose
/// parts are .re and .im. Time runs along its longer side.
/// </summary>
internal sealed record MatArray(string Name, string Part, int Rows, int Columns, Func<int, double> Value)
{
    public int Length => Math.Max(Rows, Columns);

    public int Width => Math.Min(Rows, Columns);
}

/// <summary>The numbers and texts in a level 5 MAT-file, with structures and cell arrays opened.</summary>
internal sealed class MatFile : IDisposable
{
    public const int MaxBytes = 1 << 30;

    private const int HeaderBytes = 128, MaxDepth = 16, MaxArrays = 100_000, LongestText = 1024;
    private const int MiMatrix = 14, MiCompressed = 15;
    private const int CellClass = 1, StructClass = 2, CharClass = 4, FirstNumericClass = 6, LastNumericClass = 15;
    private const int OpaqueClass = 17, ComplexFlag = 0x800;

    private readonly FileStream _file;
    private readonly string _path;
    private readonly Dictionary<int, long> _widths = [];
    private readonly byte[] _skipped = new byte[1 << 16];
    private bool _bigEndian;
    private bool _keeps;
    private long _values;
    private int _arrays;

    // The variable being read, how far its stream has been read, and where the next byte is wanted. What lies between is skipped.
    private Stream _stream;
    private long _read;
    private long _at;

    private MatFile(string path)
    {
        _path = path;
        _stream = _file = InputFile.Open(path);
    }

    public List<MatArray> Numbers { get; } = [];

    public Dictionary<string, string> Texts { get; } = [];

    /// <summary>What only MATLAB can open, or is no list of numbers.</summary>
    public List<string> Unread { get; } = [];

    public static bool Is(ReadOnlySpan<byte> head) => head.Length >= HeaderBytes
        && head[(HeaderBytes - 4)..HeaderBytes] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    /// <summary>A first pass keeps no samples, so that every limit is checked before the memory is taken.</summary>
    public static MatFile Read(string path)
    {
        using MatFile first = new(path), second = new(path) { _keeps = true };
        try
        {
            first.ReadVariables();
            second.ReadVariables();
            return second;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new InputException($"{path}: the MAT-file is cut or damaged.", error);
        }
    }

    /// <summary>Closes the file. What was read stays.</summary>
    public void Dispose()
    {
        _stream.Dispose();
        _file.Dispose();
    }

    private void ReadVariables()
    {
        _bigEndian = Take(HeaderBytes)[^2] == 'M';
        var variables = new List<Element>();
        for (long next = HeaderBytes, total = 0; next + 8 <= _file.Length; next = variables[^1].Next)
        {
            Seek(next);
            variables.Add(_file.Length <= MaxBytes && variables.Count < MaxArrays ? Next(_file.Length) : throw TooLarge());
            total = Open(variables[^1]) + total is <= MaxBytes and var sum ? sum : throw TooLarge();
        }

        variables.ForEach(variable => ReadArray(Open(variable) + _at, null, 0));
    }

    private void Seek(long position)
    {
        (_stream as ZLibStream)?.Dispose();
        (_stream, _file.Position, _read, _at) = (_file, position, position, position);
    }

    private int Int32(byte[] bytes, int index = 0) => bytes.Length < 4 * index + 4 ? throw new InvalidDataException()
        : _bigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(4 * index))
        : BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(4 * index));

    // Goes to the start of a variable's array, and returns its size unpacked.
    private long Open(Element variable)
    {
        Seek(variable.Start);
        if (variable.Type != MiCompressed)
        {
            return variable.Type == MiMatrix ? variable.Size : throw new InvalidDataException();
        }

        // Deflate packs about 1,000 to 1 at best, so a larger claim is false.
        _stream = new ZLibStream(_file, CompressionMode.Decompress, leaveOpen: true);
        return Next(_at + 1100 * variable.Size) is { Type: MiMatrix } array ? array.Size : throw new InvalidDataException();
    }

    // An element is its type, its size and its data, padded to 8 bytes. Up to 4 bytes of data may share the first 8.
    private Element Next(long end)
    {
        long from = _at;
        int first = Int32(Take(4));
        (int type, long size) = first >>> 16 == 0 ? (first, (uint)Int32(Take(4))) : (first & 0xFFFF, (long)(first >>> 16));
        return size > end - _at ? throw new InvalidDataException()
            : new Element(type, _at, size, type == MiCompressed ? _at + size : from + ((_at - from + size + 7) & ~7));
    }

    // The next element, with no more than so many of its bytes.
    private (Element Element, byte[] Data) Next(long end, long most)
    {
        Element element = Next(end);
        byte[] data = Take(Math.Min(element.Size, most));
        _at = element.Next;
        return (element, data);
    }

    private byte[] Take(long count)
    {
        for (; _read < _at; _read += Math.Min(_at - _read, _skipped.Length))
        {
            _stream.ReadExactly(_skipped, 0, (int)Math.Min(_at - _read, _skipped.Length));
        }

        byte[] bytes = new byte[count];
        _stream.ReadExactly(bytes);
        _read = _at += count;
        return bytes;
    }

    private void ReadArray(long end, string? name, int depth)
    {
        if (depth > MaxDepth || ++_arrays > MaxArrays)
        {
            throw TooLarge();
        }

        if (_at == end)
        {
            return;
        }

        int flags = Int32(Next(end, 8).Data), kind = flags & 0xFF;
        byte[] sizes = kind == OpaqueClass ? new byte[8] : Next(end, 256).Data;
        string own = Text(end);
        name ??= own;

        // Simulink logs a vector signal as 3 by 1 by N, so sizes of 1 do not count.
        int[] shape = [.. Enumerable.Range(0, sizes.Length / 4).Select(i => Int32(sizes, i)).Where(size => size != 1)];
        double count = shape.Aggregate(1.0, (product, size) => size >= 0 ? product * size : throw new InvalidDataException());
        if (kind is CellClass or StructClass)
        {
            string[] fields = kind == StructClass ? Fields(end) : [""];
            for (int i = 0; i < count * fields.Length; i++)
            {
                Element inner = Next(end);
                string element = count > 1 ? $"({i / fields.Length + 1})" : "";
                ReadArray(_at + inner.Size, name + element + fields[i % fields.Length], depth + 1);
                _at = inner.Next;
            }
        }
        else if (kind == CharClass && shape.Length <= 1)
        {
            Texts[name] = Text(end);
        }
        else if (kind is < FirstNumericClass or > LastNumericClass || shape.Length > 2)
        {
            Unread.Add(kind == OpaqueClass && Text(end) is "MCOS" ? $"{name} (a {Text(end)})" : name);
        }
        else if (name.Length > 0 && count > 0)
        {
            // The array with no name is where MATLAB keeps its objects.
            foreach (string part in (flags & ComplexFlag) == 0 ? [""] : new[] { ".re", ".im" })
            {
                var array =
                    new MatArray(name, part, shape.FirstOrDefault(1), shape.Skip(1).FirstOrDefault(1), Values(end, count));
                _widths[array.Length] = _widths.GetValueOrDefault(array.Length) + (count > 1 ? array.Width : 0);
                Recording.CheckSize(_path, array.Length, _widths[array.Length]);
                Numbers.Add((_values += (long)count) <= Recording.MaxValues ? array : throw TooLarge());
            }
        }
    }

    private string[] Fields(long end)
    {
        int width = Int32(Next(end, 4).Data);
        (Element element, byte[] names) = Next(end, 64 * MaxArrays);
        return width <= 0 ? throw new InvalidDataException() : element.Size > names.Length || names.Length / width > MaxArrays
            ? throw TooLarge() : [.. names.Chunk(width).Select(field => "." + Text(1, field))];
    }

    // Numbers are stored in the smallest type that holds them, whatever their class.
    private Func<int, double> Values(long end, double count)
    {
        (Element element, byte[] data) = Next(end, _keeps ? MaxBytes : 0);
        Func<int, double> As<T>()
            where T : unmanaged, System.Numerics.INumberBase<T>
        {
            int width = Marshal.SizeOf<T>();
            for (int at = 0; _bigEndian && at + width <= data.Length; at += width)
            {
                data.AsSpan(at, width).Reverse();
            }

            return element.Size == count * width
                ? i => double.CreateTruncating(MemoryMarshal.Read<T>(data.AsSpan(i * width))) : throw new InvalidDataException();
        }

        return element.Type switch
        {
            1 => As<sbyte>(),
            2 => As<byte>(),
            3 => As<short>(),
            4 => As<ushort>(),
            5 => As<int>(),
            6 => As<uint>(),
            7 => As<float>(),
            9 => As<double>(),
            12 => As<long>(),
            13 => As<ulong>(),
            _ => throw new InvalidDataException(),
        };
    }

    private string Text(long end) => Next(end, LongestText) is var (element, data) ? Text(element.Type, data) : "";

    private string Text(int type, byte[] data)
    {
        Encoding encoding = type switch
        {
            4 or 17 => new UnicodeEncoding(_bigEndian, byteOrderMark: false),
            18 => new UTF32Encoding(_bigEndian, byteOrderMark: false),
            _ => Encoding.UTF8,
        };
        return Quote.Printable(encoding.GetString(data).Split('\0')[0]);
    }

    private InputException TooLarge() => new($"{_path}: a MAT-file may hold {MaxBytes >> 20} MiB unpacked, {Recording.MaxValues} "
        + $"values, and {MaxArrays} arrays nested {MaxDepth} deep. Save only the time and the voltages.");

    private sealed record Element(int Type, long Start, long Size, long Next);
}
