namespace Dcvoc.Translator;

/// <summary>Errors in MSBuild's format. A file that is compiled twice through #line reports each error once.</summary>
internal sealed class Problems
{
    private readonly SortedDictionary<(string Path, int Line, string Code), string> _lines = [];

    public bool Any => _lines.Count > 0;

    public IEnumerable<string> Lines => _lines.Values;

    public void Add(Location location, string code, string message)
    {
        if (!location.IsInSource)
        {
            _lines.TryAdd((message, 0, code), $"translator : error {code}: {message}");
            return;
        }

        FileLinePositionSpan span = location.GetMappedLineSpan();
        int line = span.StartLinePosition.Line + 1, column = span.StartLinePosition.Character + 1;
        _lines.TryAdd((span.Path, line, code), $"{span.Path}({line},{column}): error {code}: {message}");
    }

    /// <summary>Runs one step of the translation, and records why it could not be done, so that the next can go on.</summary>
    public void Attempt(Action step)
    {
        try
        {
            step();
        }
        catch (SubsetException error)
        {
            Add(error.Location, "RT001", $"{error.Message} is outside the real-time subset (docs/subset.md).");
        }
    }
}

/// <summary>A construct that has no translation. The message names it, as the subject of a sentence.</summary>
internal sealed class SubsetException(Location location, string what) : Exception(what)
{
    public SubsetException(IOperation operation, string what)
        : this(operation.Syntax.GetLocation(), what)
    {
    }

    public SubsetException(ISymbol symbol, string what)
        : this(symbol.Locations[0], what)
    {
    }

    public Location Location { get; } = location;

    public static SubsetException Quoting(IOperation operation) =>
        new(operation, $"'{operation.Syntax.ToString().Split('\n')[0].Trim()}'");
}
