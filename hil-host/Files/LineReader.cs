using System.Text;

namespace Dcvoc.Files;

/// <summary>Streams the lines of a text file of any size, with any line ends, without allocating for each.</summary>
internal sealed class LineReader : IDisposable
{
    public const int MaxLineLength = 1 << 20;

    private readonly StreamReader? _reader;
    private readonly IEnumerator<string>? _rows;
    private char[] _buffer = new char[1 << 14];
    private int _start;
    private int _end;
    private long _dropped;
    private bool _exhausted;

    /// <summary>With <paramref name="raw"/>, a byte is a character unless the file is UTF-16 or UTF-32.</summary>
    public LineReader(string path, Encoding? legacy, bool raw = false)
    {
        Path = path;
        FileStream stream = InputFile.Open(path);
        try
        {
            Span<byte> head = new byte[Math.Min(stream.Length, 1 << 16)];
            stream.ReadExactly(head);
            TextEncoding.RefuseOtherFormats(path, head);

            // The cut must not fall inside a character, or UTF-8 would look invalid.
            bool cut = stream.Length > head.Length;
            Encoding =
                TextEncoding.Detect(cut ? head[..Math.Max(4, head.LastIndexOfAnyInRange((byte)0, (byte)0x7F))] : head, legacy);
            Encoding = raw && !TextEncoding.IsWide(Encoding) ? Encoding.Latin1 : Encoding;
            stream.Position = 0;
            _reader = new StreamReader(stream, Encoding, detectEncodingFromByteOrderMarks: false, 1 << 14);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The rows of a file that is not text. The first <paramref name="uncounted"/> are not in the file as rows.
    /// </summary>
    public LineReader(string path, IEnumerable<string> rows, int uncounted = 0) =>
        (Path, Encoding, _rows, Number, Terminated) = (path, Encoding.Unicode, rows.GetEnumerator(), -uncounted, true);

    public string Path { get; }

    /// <summary>What separates the cells of a row, where that is known.</summary>
    public char? Separator => _rows is null ? null : '\t';

    public Encoding Encoding { get; }

    /// <summary>The number of the line read last, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>Characters consumed, line ends included.</summary>
    public long Position => _dropped + _start;

    /// <summary>Whether the line read last had a line end.</summary>
    public bool Terminated { get; private set; }

    /// <summary>The next line that is not blank. It is valid until the next call.</summary>
    public bool Next(out ReadOnlySpan<char> line)
    {
        while (NextAny(out line))
        {
            line = line.Trim("\uFEFF\x1A\0");
            if (!line.IsWhiteSpace())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Counts the file's lines, until there are more than <paramref name="most"/>. It gives 0, and reads nothing, where the file
    /// is too small for that many of this length.
    /// </summary>
    public long CountBeyond(long most, int shortest)
    {
        if (_reader is null || _reader.BaseStream.Length / shortest <= most)
        {
            return 0;
        }

        using FileStream stream = InputFile.Open(Path);
        Span<byte> block = new byte[1 << 18];
        long count = 0;
        while (count <= most && block[..stream.Read(block)] is { IsEmpty: false } read)
        {
            count += read.Count((byte)'\n') is > 0 and var feeds ? feeds : read.Count((byte)'\r');
        }

        return count;
    }

    public InputException Error(string message) => Error(Number, message);

    public InputException Error(int number, string message) =>
        new($"{Path}, {(_rows is null ? "line" : "row")} {number}: {message}");

    public void Dispose()
    {
        _reader?.Dispose();
        _rows?.Dispose();
    }

    private bool NextAny(out ReadOnlySpan<char> line)
    {
        if (_rows is not null)
        {
            bool more = _rows.MoveNext();
            line = more ? _rows.Current : [];
            (Number, _dropped) = (Number + (more ? 1 : 0), _dropped + line.Length);
            return more;
        }

        while (true)
        {
            ReadOnlySpan<char> rest = _buffer.AsSpan(_start, _end - _start);
            int length = rest.IndexOfAny('\r', '\n');
            if (_exhausted || (length >= 0 && length + 2 < rest.Length))
            {
                Terminated = length >= 0;
                line = Terminated ? rest[..length] : rest;
                _start += line.Length + rest[line.Length..] switch
                {
                    [] => 0,
                    ['\r', '\n', ..] => 2,
                    ['\r', '\r', '\n', ..] => 3,
                    _ => 1,
                };
                Number += rest.IsEmpty ? 0 : 1;
                return !rest.IsEmpty;
            }

            if (rest.Length > MaxLineLength)
            {
                throw new InputException(
                    $"{Path}: line {Number + 1} is over {MaxLineLength} characters long. Time must run down the rows.");
            }

            _buffer = 2 * rest.Length > _buffer.Length ? new char[2 * _buffer.Length] : _buffer;
            rest.CopyTo(_buffer);
            (_dropped, _start, _end) = (_dropped + _start, 0, rest.Length);
            int read = _reader!.Read(_buffer.AsSpan(_end));
            _end += read;
            _exhausted = read == 0;
        }
    }
}
