using System.Text.RegularExpressions;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>Where the numbers are in a text table, judged from its first lines.</summary>
internal sealed partial class TableShape
{
    public const int HeadLines = 400;

    private const int HeadCharacters = 4 << 20, SampledRows = 40;

    private readonly string _path;
    private readonly string[] _lines;

    public TableShape(LineReader reader)
    {
        _path = reader.Path;
        var head = new List<(int Number, string Text)>();
        int zeros = 0;
        while (head.Count < HeadLines && reader.Position < HeadCharacters && reader.Next(out ReadOnlySpan<char> line))
        {
            zeros += line.Contains('\0') ? 1 : 0;
            if (!line.TrimStart(",;\t\" ").IsEmpty)
            {
                head.Add((reader.Number, line.ToString().Replace("\0", "", StringComparison.Ordinal)));
            }
        }

        // An instrument may pad a name in its header with zero bytes.
        if (5 * zeros > head.Count)
        {
            throw Error("this is a binary file, not a text table. COMTRADE data needs its .cfg beside it; a scope's own format "
                + "must be exported as CSV.");
        }

        JoinQuoted(head);
        _lines = [.. head.Select(line => line.Text)];
        string[] sample = [.. _lines.Where(line => !IsComment(line)).TakeLast(SampledRows)];
        Separator = reader.Separator ?? "\t;,| ".MaxBy(separator => Score(sample, separator));
        string[][] rows = [.. _lines.Select(line => Cells.Split(line, Separator))];
        if (rows.Any(row => row.Length > Recording.MaxChannels) || RunsAcross(rows))
        {
            throw Error($"its {rows.Max(row => row.Length)} columns look like samples. Time must run down the rows, with a "
                + "column for each signal: transpose the table.");
        }

        int[] side = SideSettings(rows);
        string[][] numeric = [.. rows.Where(row => IsMostlyNumbers(row.Where((_, i) => !side.Contains(i))))];

        // The later half is data even where the settings above it are numbers too.
        string[][] data = [.. numeric.Skip(numeric.Length / 2)];
        HasLabels = side.Length == 0 && data.Any(row => row[0].Length == 0)
            && rows.Any(row => row.Length > 1 && Tables.Settings.StatesTimeBase(row[0]))
            && !data.Any(row => NumberReader.IsValue(row[0]));
        data = HasLabels ? [.. data.Where(row => row[0].Length == 0)] : data;
        Columns = [.. Enumerable.Range(0, data.Length == 0 ? 0 : data.Max(row => row.Length))
            .Where(i => !side.Contains(i) && HoldsNumbers(data.Select(row => Cell(row, i))))];
        int first = Columns.Length == 0 ? -1 : Array.FindIndex(rows, row => !IsComment(row[0]) && StartsData(row));
        if (first < 0)
        {
            throw new InputException(head.Count == 0 ? $"{reader.Path}: the file is empty."
                : $"{reader.Path}: no rows of numbers in its first {HeadLines} lines. It starts with {Quote.Text(_lines[0])}.");
        }

        first += first == 0 && rows.Length > 2 && NumbersColumns(rows[0]) ? 1 : 0;
        first -= first > 0 && !HasLabels && IsDamagedData(rows[first - 1])
            && (first == 1 || (IsNames(rows[first - 2]) && !rows[..first].Any(row => TableHeader.LabelsNames(row[0])))) ? 1 : 0;
        (FirstLine, Above) = (head[first].Number, rows[..first]);
        Rows = [.. rows[first..].Where(row => !HasLabels || row[0].Length == 0)];

        // One number makes a column numeric, so that its other cells are reported and the column is not lost.
        IEnumerable<int> mixed = Enumerable.Range(0, Rows[0].Length).Except(side).Except(Columns)
            .Where(i => Rows.Any(row => !IsComment(row[0]) && NumberReader.Number(Cell(row, i)) is not null));
        Columns = [.. Columns.Union(mixed).Order()];
        TextColumns =
            [.. Enumerable.Range(0, Rows[0].Length).Except(side).Except(Columns).Where(i => Rows[0][i].Any(char.IsDigit))];
        Settings = [.. Above, .. side.Length == 0 ? [] : Rows.Select(row => row.Take(3).ToArray())];
    }

    public char Separator { get; }

    /// <summary>The first column holds the names of settings, and is empty beside the data.</summary>
    public bool HasLabels { get; }

    /// <summary>The positions, in a line, of the cells that hold numbers.</summary>
    public int[] Columns { get; }

    /// <summary>The positions of cells that have digits in them and yet are no numbers.</summary>
    public int[] TextColumns { get; }

    /// <summary>The line number of the first row of data.</summary>
    public int FirstLine { get; }

    /// <summary>The rows above the data.</summary>
    public string[][] Above { get; }

    /// <summary>The first rows of data.</summary>
    public string[][] Rows { get; }

    /// <summary>Rows that may hold an instrument's settings: those above the data, and those beside it.</summary>
    public string[][] Settings { get; }

    public static string Cell(string[] row, int position) => position < row.Length ? row[position] : "";

    public static bool IsComment(ReadOnlySpan<char> line) =>
        line.TrimStart() is ['#' or '%' or '!', ..] or ['/', '/', ..] && !SpreadsheetError().IsMatch(line);

    /// <summary>The first cell of a column that is not empty.</summary>
    public string First(Column column) => Rows.Select(row => Cell(row, column.Position)).FirstOrDefault(cell => cell != "", "");

    public InputException Error(string message) => new($"{_path}: {message}");

    /// <summary>The text of a row above the data.</summary>
    public string LineAbove(int index) => _lines[index];

    // A spreadsheet quotes a name that has a line break in it.
    private static void JoinQuoted(List<(int Number, string Text)> head)
    {
        bool IsOdd(int i) => head[i].Text.AsSpan().Count('"') % 2 == 1;

        for (int i = 0; i < head.Count; i++)
        {
            if (IsOdd(i) && OpenCell().IsMatch(head[i].Text)
                && Enumerable.Range(i + 1, head.Count - i - 1).FirstOrDefault(IsOdd) is > 0 and var last
                && head[i..last].All(line => line.Text.Any(c => char.IsLetter(c) || c == '"')))
            {
                head[i] = (head[i].Number, string.Join(' ', head[i..(last + 1)].Select(line => line.Text)));
                head.RemoveRange(i + 1, last - i);
            }
        }
    }

    // The share of cells that are numbers, in lines that the separator splits.
    private static double Score(string[] lines, char separator) => lines.Sum(line =>
    {
        string[] cells = [.. Cells.Split(line, separator).Take(64)];
        int filled = cells.Count(cell => NumberReader.Kind(cell) != CellKind.Missing);
        return cells.Length < 2 || filled == 0
            ? 0 : (double)cells.Count(NumberReader.IsValue) / filled * (separator == ' ' ? 0.7 : 1);
    });

    // Far more columns than rows, with no header or with a row that rises from end to end. Or a row of numbers named as time.
    private static bool RunsAcross(string[][] rows)
    {
        double[][] numbers = [.. rows.Where(row => row.Length > Math.Max(12, 2 * rows.Length))
            .Select(row => row.Select(NumberReader.Number).OfType<double>().ToArray()).Where(row => row.Length > 12)];
        return numbers.Length == rows.Length && rows.Length > 0
            || (rows is [{ Length: > 3 } top, _, ..] && rows.All(row => row.Length == top.Length && row[0].Any(char.IsLetter)
                && row.Skip(1).All(cell => NumberReader.Number(cell) is not null)) && top[0] is ['t' or 'T', ..])
            || numbers.Any(row => row[^1] > row[1] && row.Zip(row.Skip(1)).All(pair => pair.Second >= pair.First));
    }

    // Pandas names columns 0, 1, 2 and so on where they have no names.
    private static bool NumbersColumns(string[] row) =>
        row.SkipWhile(cell => cell.Length == 0).ToArray() is { Length: > 2 } names
            && names.Index().All(x => x.Item == $"{x.Index}");

    // Tektronix and Siglent put name, value and unit of each setting in three columns to the left of the data.
    private static int[] SideSettings(string[][] rows) => rows.Length == 0 ? [] :
    [
        .. Enumerable.Range(0, rows[0].Length)
            .Where(i => rows[0][i] == "Record Length" && !NumberReader.IsValue(Cell(rows[^1], i)) && rows[^1].Length > i + 4)
            .Take(16).SelectMany(i => Enumerable.Range(i, 3)),
    ];

    private static bool IsMostlyNumbers(IEnumerable<string> cells)
    {
        string[] filled = [.. cells.Where(cell => NumberReader.Kind(cell) != CellKind.Missing).Take(64)];
        int numbers = filled.Count(NumberReader.IsValue);
        return 2 * numbers > filled.Length || numbers >= 2;
    }

    private static bool HoldsNumbers(IEnumerable<string> cells)
    {
        string[] filled = [.. cells.Where(cell => cell.Length > 0).Take(SampledRows)];
        int numbers = filled.Count(cell => NumberReader.IsValue(cell) || NumberReader.Kind(cell) == CellKind.Missing);
        return 2 * numbers > filled.Length;
    }

    private bool IsNames(string[] row) => Columns.All(i => NumberReader.Kind(Cell(row, i)) == CellKind.Text);

    // Numbers in every column but the first. Columns that are named 1, 2, 3, or 1, 2, 3, 1, 2, 3, are not that.
    private bool IsDamagedData(string[] row)
    {
        double?[] values = [.. Columns.Skip(1).Select(i => NumberReader.Number(Cell(row, i).TrimEnd('%')))];
        return values.Length > 1 && !IsComment(row[0]) && values.All(value => value is not null)
            && !values.Zip(values.Skip(1)).All(pair => pair.Second == pair.First + 1 || (pair is (3, 1) && row[0] == ""));
    }

    // A row that leads with a number is data, however damaged, so that the damage is reported. A lone number is a setting.
    private bool StartsData(string[] row) => !(HasLabels && row[0].Length > 0) && NumberReader.IsValue(Cell(row, Columns[0]))
        && Columns.Count(i => NumberReader.IsValue(Cell(row, i))) >= Math.Min(2, Columns.Length);

    [GeneratedRegex("(^|[,;|\t]) ?\"[^\"]*$")]
    private static partial Regex OpenCell();

    [GeneratedRegex(@"^#(N/A|NV|NAME\?|[A-Z/0]{3,6}!|#+[,;\t])")]
    private static partial Regex SpreadsheetError();
}
