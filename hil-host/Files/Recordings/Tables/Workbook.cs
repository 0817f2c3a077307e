using System.Globalization;
using System.IO.Compression;
using Dcvoc.Files.Recordings.Selection;
using ExcelDataReader;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>Reads one sheet of an .xlsx workbook, as the table that its CSV export would be with all digits kept.</summary>
internal sealed class Workbook(IExcelDataReader reader, ProfileOptions options)
{
    public const long MaxUnpackedBytes = 512L << 20;

    private readonly StatedColumns _stated = new(options.Columns);

    // The unit that the header or the user gives each column.
    private readonly Dictionary<int, string> _units = options.TimeUnit is { } unit ? new() { [0] = unit } : [];
    private bool? _holdsDays;

    public static bool Is(string path)
    {
        try
        {
            using var zip = new ZipArchive(InputFile.Open(path));
            return zip.GetEntry("xl/workbook.xml") is not null;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    public static Recording Read(string path, ProfileOptions options)
    {
        using FileStream stream = InputFile.Open(path);
        try
        {
            using (var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
            {
                if (zip.Entries.Sum(entry => (double)entry.Length) > MaxUnpackedBytes)
                {
                    throw new InputException(
                        $"{path}: a workbook may hold {MaxUnpackedBytes >> 20} MiB unpacked. Save the sheet as CSV.");
                }
            }

            stream.Position = 0;
            TextEncoding.RegisterCodePages();
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
            return new Workbook(reader, options).Read(path);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // The library lets through whatever a damaged archive or damaged XML causes.
            throw new InputException($"{path}: the workbook is damaged ({Quote.Printable(error.Message)}).", error);
        }
    }

    private Recording Read(string path)
    {
        List<string> others = GoToSheet(path);
        List<string[]> head = Head();

        // Cells that only have a style make a sheet as wide as it can be. The table ends where its first rows do.
        int width = head.Max(row => (int?)row.Length) ?? 0;
        Recording.CheckSize(path, reader.RowCount, Math.Min(width, Recording.MaxChannels));
        string Line(Func<int, string> cell) => string.Join('\t', Enumerable.Range(0, width).Select(cell));
        IEnumerable<string> Rest()
        {
            while (reader.Read())
            {
                yield return Line(Cell);
            }
        }

        // The layout is judged from the head alone, so the rest is read once and never held.
        IEnumerable<string> first = head.Select(row => Line(i => TableShape.Cell(row, i)));
        var passes = new Queue<IEnumerable<string>>([first, first.Concat(Rest())]);
        Recording recording = TableReader.Read(() => new LineReader(path, passes.Dequeue()), "Excel workbook", options);
        if (others.Count > 0 && options.Sheet is null)
        {
            recording.Warnings.Add(
                $"The longest sheet, {Quote.Text(reader.Name)}, is read. --sheet can choose {Quote.List(others)}.");
        }

        return recording;
    }

    // Returns the names of the other sheets.
    private List<string> GoToSheet(string path)
    {
        var sheets = new List<(string Name, int Rows)> { (reader.Name, reader.RowCount) };
        while (sheets.Count < reader.ResultsCount && reader.NextResult())
        {
            sheets.Add((reader.Name, reader.RowCount));
        }

        sheets.RemoveAll(sheet => sheet.Rows == 0);
        string? name = sheets.Where(sheet => options.Sheet?.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase) ?? true)
            .OrderByDescending(sheet => sheet.Rows).FirstOrDefault().Name;
        List<string> others = [.. sheets.Where(sheet => sheet.Name != name).Select(sheet => Quote.Text(sheet.Name))];
        if (name is null)
        {
            throw new InputException(options.Sheet is null ? $"{path}: the workbook is empty."
                : $"{path}: it has no sheet {Quote.Text(options.Sheet)}. Its sheets are {Quote.List(others)}.");
        }

        if (reader.Name != name)
        {
            reader.Reset();
            while (reader.Name != name && reader.NextResult())
            {
                // On to the sheet.
            }
        }

        return others;
    }

    private List<string[]> Head()
    {
        var head = new List<string[]>();
        for (int filled = 0; filled < TableShape.HeadLines && head.Count < 4 * TableShape.HeadLines && reader.Read();)
        {
            // A merged cell heads each of its columns. One that starts in the first column is a title.
            CellRange[] merged = [.. (reader.MergeCells ?? []).Where(cells => cells.FromRow == head.Count && cells.FromColumn > 0
                && cells.ToColumn < reader.FieldCount && reader.GetValue(cells.FromColumn) is string)];
            int width = reader.FieldCount;
            while (width > 0 && reader.GetValue(width - 1) is null or "" && !merged.Any(cells => cells.ToColumn == width - 1))
            {
                width--;
            }

            head.Add([.. Enumerable.Range(0, width).Select(i =>
            {
                int from = merged.FirstOrDefault(cells => cells.FromColumn <= i && i <= cells.ToColumn)?.FromColumn ?? i;
                Column column = TableHeader.Describe(i, reader.GetValue(from) as string ?? "", "");
                string[] units =
                    [_stated.UnitOf(i + 1, column.Name), column.Unit, column.Name.Length > 1 || i == 0 ? column.Name : ""];
                if (Array.Find(units, Units.IsKnown) is { } unit)
                {
                    _units.TryAdd(i, unit);
                }

                return Cell(from);
            })]);
            filled += width > 0 ? 1 : 0;
        }

        return head;
    }

    // A display format says what a number is only where no unit does. A full date is no number in any unit.
    private string Cell(int column) => (reader.GetValue(column), _units.GetValueOrDefault(column)) switch
    {
        (double share, null or "%") when reader.GetNumberFormatString(column) is [.., '0' or ' ' or '#', '%'] =>
            $"{100 * share:G15}%",
        (double days, null) when column == 0 && days != 0 && (_holdsDays ??= IsDuration(days)) => $"{86_400 * days:G13} s",

        // The library counts a day more before March 1900, as Excel does.
        (DateTime { Year: < 1970 } date, not null) => $"{date.ToOADate() - (date < new DateTime(1900, 3, 1) ? 1 : 0):0.########}",
        (TimeSpan duration, not null) => $"{duration.TotalDays:0.########}",
        (DateTime clock, _) => clock.ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture),
        (TimeSpan duration, _) => $"{duration.TotalSeconds} s",
        (IFormattable number, _) => number.ToString(null, CultureInfo.InvariantCulture),
        var (text, _) => Quote.Printable(text?.ToString() ?? ""),
    };

    // Pandas writes a duration as days, in a format that hides the decimals. It is whole microseconds, but no round seconds.
    private bool IsDuration(double days) => reader.GetNumberFormatString(0) == "0" && days is > 0 and < 1
        && Math.Abs(Math.IEEERemainder(days * 86_400e6, 1)) < 1e-3 && Math.Abs(Math.IEEERemainder(days * 1e12, 1)) > 1e-3;
}
