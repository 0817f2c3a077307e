using System.Text;

namespace Dcvoc.Files.Export;

/// <summary>A header of names, then values to 7 significant digits and time to the nanosecond.</summary>
internal sealed class CsvWriter : ITableWriter
{
    private const int MaxCellBytes = 32;

    private readonly AtomicFile _file;
    private readonly byte[] _line;

    public CsvWriter(string path, IReadOnlyList<TableColumn> columns)
    {
        _file = new AtomicFile(path);
        _line = new byte[columns.Count * MaxCellBytes];
        _file.Stream.Write(Encoding.UTF8.GetBytes(string.Join(',', columns.Select(c => CsvText.Field(c.Name))) + "\n"));
    }

    public void Write(ReadOnlySpan<double> row)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(row.Length, _line.Length / MaxCellBytes);
        int length = 0;
        for (int i = 0; i < row.Length; i++)
        {
            length += i == 0 ? CsvText.Time(row[0], _line) : CsvText.Number(row[i], _line.AsSpan(length));
            _line[length++] = (byte)(i == row.Length - 1 ? '\n' : ',');
        }

        _file.Stream.Write(_line, 0, length);
    }

    public void Commit() => _file.Commit();

    public void Dispose() => _file.Dispose();
}
