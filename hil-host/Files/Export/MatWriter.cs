using System.Text;

namespace Dcvoc.Files.Export;

/// <summary>A level 5 MAT-file with one column vector of doubles for each column.</summary>
internal sealed class MatWriter(string path, IReadOnlyList<TableColumn> columns) : ITableWriter
{
    private const int MiInt8 = 1, MiInt32 = 5, MiUInt32 = 6, MiDouble = 9, MiMatrix = 14, MxDoubleClass = 6;
    private const long MaxRows = (int.MaxValue - 256) / sizeof(double);

    private readonly RowSpool _spool = new(path, columns.Count);

    public void Write(ReadOnlySpan<double> row)
    {
        if (_spool.Rows == MaxRows)
        {
            throw new InputException($"{path}: a .mat variable holds at most {MaxRows} rows. Write CSV instead.");
        }

        _spool.Add(row);
    }

    public void Commit()
    {
        using var file = new AtomicFile(path);
        using (var writer = new BinaryWriter(file.Stream, Encoding.ASCII, leaveOpen: true))
        {
            writer.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by dcvoc".PadRight(116)));
            writer.Write(0L);
            writer.Write((short)0x0100);
            writer.Write("IM"u8);
            long[] starts = [.. VariableNames().Select(name => ReserveVector(writer, name))];
            _spool.Replay((first, block) =>
            {
                for (int column = 0; column < starts.Length; column++)
                {
                    file.Stream.Position = starts[column] + first * sizeof(double);
                    for (int i = column; i < block.Length; i += starts.Length)
                    {
                        writer.Write(block[i]);
                    }
                }
            });
        }

        file.Commit();
    }

    public void Dispose() => _spool.Dispose();

    // Writes a variable's header, leaves room for its values, and returns where they go.
    private long ReserveVector(BinaryWriter writer, string name)
    {
        int rows = (int)_spool.Rows, bytes = rows * sizeof(double), padded = (name.Length + 7) / 8 * 8;
        int[] header = [MiMatrix, 48 + padded + bytes, MiUInt32, 8, MxDoubleClass, 0, MiInt32, 8, rows, 1, MiInt8, name.Length];
        Array.ForEach(header, writer.Write);
        writer.Write(Encoding.ASCII.GetBytes(name.PadRight(padded, '\0')));
        writer.Write(MiDouble);
        writer.Write(bytes);
        return writer.BaseStream.Seek(bytes, SeekOrigin.Current) - bytes;
    }

    // MATLAB names start with a letter, hold letters, digits and underscores, and have at most 63 of them.
    private IEnumerable<string> VariableNames()
    {
        var taken = new HashSet<string>();
        foreach (TableColumn column in columns)
        {
            string stem = string.Concat(column.Name.Take(56).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'));
            stem = stem.Length > 0 && char.IsAsciiLetter(stem[0]) ? stem : "x" + stem;
            string name = stem;
            for (int n = 2; !taken.Add(name); n++)
            {
                name = $"{stem}_{n}";
            }

            yield return name;
        }
    }
}
