namespace Dcvoc.Files.Recordings.Tables;

/// <summary>The cells of one line, trimmed and unquoted. A space as the separator stands for any run of blanks.</summary>
internal ref struct Cells(ReadOnlySpan<char> line, char separator)
{
    private ReadOnlySpan<char> _rest = line;
    private bool _done;

    public ReadOnlySpan<char> Current { get; private set; }

    public static string[] Split(string line, char separator)
    {
        var cells = new List<string>();
        foreach (ReadOnlySpan<char> cell in new Cells(line, separator))
        {
            cells.Add(cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal));
        }

        return [.. cells];
    }

    public readonly Cells GetEnumerator() => this;

    public bool MoveNext()
    {
        _rest = separator == ' ' ? _rest.TrimStart() : _rest.TrimStart(' ');
        if (_done || (separator == ' ' && _rest.IsEmpty))
        {
            return false;
        }

        int quoted = _rest is ['"', ..] ? ClosingQuote() : 0;
        int end = separator == ' ' ? _rest[quoted..].IndexOfAny(' ', '\t') : _rest[quoted..].IndexOf(separator);
        _done = end < 0;
        Current = (_done ? _rest : _rest[..(quoted + end)]).Trim();
        Current = Current is ['"', .. var inner, '"'] ? inner.Trim() : Current;
        _rest = _done ? [] : _rest[(quoted + end + 1)..];
        return true;
    }

    private readonly int ClosingQuote()
    {
        for (int i = 1; i < _rest.Length; i++)
        {
            if (_rest[i] == '"' && (++i == _rest.Length || _rest[i] != '"'))
            {
                return i;
            }
        }

        return 0;
    }
}
