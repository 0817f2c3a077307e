using System.Globalization;
using System.IO.Compression;
using ExcelDataReader;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>Reads one sheet of an .xlsx workbook, as the table that its CSV export would be with all digits kept.</summary>
internal static class Workbook
{
    public const long MaxUnpackedBytes = 512L << 20;

    private const int MaxCharacters = 128 << 20, MaxRows = 1 << 20;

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
        (string name, List<string> rows, List<string> others) = Sheet(path, options.Sheet);
        Recording recording = TableReader.Read(() => new LineReader(path, rows), "Excel workbook", options);
        if (others.Count > 0 && options.Sheet is null)
        {
            recording.Warnings.Add($"The longest sheet, {Quote.Text(name)}, is read. --sheet can choose {Quote.List(others)}.");
        }

        return recording;
    }

    private static (string Name, List<string> Rows, List<string> Others) Sheet(string path, string? wanted)
    {
        using FileStream stream = InputFile.Open(path);
        try
        {
            using (var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
            {
                if (zip.Entries.Sum(entry => (double)entry.Length) > MaxUnpackedBytes)
                {
                    throw TooLarge(path);
                }
            }

            stream.Position = 0;
            TextEncoding.RegisterCodePages();
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
            (string Name, List<string>? Rows) best = ("", null);
            var names = new List<string>();
            do
            {
                names.AddRange(reader.RowCount > 0 ? [reader.Name] : []);
                if (wanted?.Equals(reader.Name, StringComparison.OrdinalIgnoreCase) ?? reader.RowCount > (best.Rows?.Count ?? 0))
                {
                    best = (reader.Name, Rows(path, reader));
                }
            }
            while (reader.NextResult());

            List<string> others = [.. names.Where(name => name != best.Name).Select(name => Quote.Text(name))];
            return (best.Name, best.Rows ?? throw new InputException(wanted is null ? $"{path}: the workbook is empty."
                : $"{path}: it has no sheet {Quote.Text(wanted)}. Its sheets are {Quote.List(others)}."), others);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // The library lets through whatever a damaged archive or damaged XML causes.
            throw new InputException($"{path}: the workbook is damaged ({Quote.Printable(error.Message)}).", error);
        }
    }

    private static List<string> Rows(string path, IExcelDataReader reader)
    {
        if (reader.RowCount > MaxRows || (long)reader.RowCount * reader.FieldCount > MaxCharacters)
        {
            throw TooLarge(path);
        }

        var rows = new List<string>();
        for (long characters = 0; reader.Read();)
        {
            rows.Add(string.Join('\t', Enumerable.Range(0, reader.FieldCount).Select(i => Cell(reader, i))));
            if ((characters += rows[^1].Length) > MaxCharacters)
            {
                throw TooLarge(path);
            }
        }

        return rows;
    }

    private static string Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        double share when reader.GetNumberFormatString(column) is [.., '0' or ' ' or '#', '%'] => $"{100 * share:G15}%",

        // Pandas writes a duration as days, in a format that hides the decimals.
        double days when column == 0 && days is > 0 and < 1 && reader.GetNumberFormatString(0) == "0" => $"{86_400 * days:G13} s",
        DateTime clock => clock.ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture),
        TimeSpan duration => $"{duration.TotalSeconds} s",
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        var text => Quote.Printable(text?.ToString() ?? ""),
    };

    private static InputException TooLarge(string path) => new(
        $"{path}: the workbook is too large. The limits are {MaxUnpackedBytes >> 20} MiB unpacked, and {MaxRows} rows and "
        + $"{MaxCharacters / 1_000_000} million characters in a sheet. Save the sheet as CSV.");
}
