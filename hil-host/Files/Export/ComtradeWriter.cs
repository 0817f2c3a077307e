using System.Text;

namespace Dcvoc.Files.Export;

/// <summary>COMTRADE 2013 with 16-bit binary data, which every viewer opens. Each channel spans the full range.</summary>
internal sealed class ComtradeWriter(string path, IReadOnlyList<TableColumn> columns, double lineFrequencyHz, double triggerS)
    : ITableWriter
{
    private readonly RowSpool _spool = new(path, columns.Count);
    private readonly double[] _min = [.. columns.Select(_ => double.PositiveInfinity)];
    private readonly double[] _max = [.. columns.Select(_ => double.NegativeInfinity)];
    private double _firstStepS;
    private bool _even = true;

    private double DurationS => _spool.Rows == 0 ? 0 : _max[0] - _min[0];

    // Timestamps count microseconds times this factor, and must fit 31 bits.
    private double TimeFactor => Math.Max(1, Math.Ceiling(DurationS * 1e6 / int.MaxValue));

    public void Write(ReadOnlySpan<double> row)
    {
        _spool.Add(row);
        double stepS = row[0] - _max[0];
        _firstStepS = _spool.Rows == 2 ? stepS : _firstStepS;
        _even &= _spool.Rows < 2 || Math.Abs(stepS - _firstStepS) < 1e-4 * _firstStepS;
        for (int i = 0; i < row.Length; i++)
        {
            if (double.IsFinite(row[i]))
            {
                (_min[i], _max[i]) = (Math.Min(_min[i], row[i]), Math.Max(_max[i], row[i]));
            }
        }
    }

    public void Commit()
    {
        using var config = new AtomicFile(path);
        using var data =
            new AtomicFile(Path.ChangeExtension(path, path.EndsWith(".CFG", StringComparison.Ordinal) ? "DAT" : "dat"));
        config.Stream.Write(Encoding.UTF8.GetBytes(string.Concat(ConfigLines().Select(line => line + "\r\n"))));
        using (var writer = new BinaryWriter(data.Stream, Encoding.ASCII, leaveOpen: true))
        {
            _spool.Replay((first, block) =>
            {
                for (; !block.IsEmpty; block = block[columns.Count..])
                {
                    WriteRecord(writer, ++first, block);
                }
            });
        }

        // An older .cfg must never stand beside the new data: its scales would misread it.
        File.Delete(path);
        data.Commit();
        config.Commit();
    }

    public void Dispose() => _spool.Dispose();

    // The format has no quoting.
    private static string Field(string text) =>
        string.Concat(text.Take(128).Select(c => c == ',' || char.IsControl(c) ? ' ' : c));

    private (double Gain, double Offset) Scale(int column) => (_max[column] - _min[column]) switch
    {
        > 0 and var span => (span / (2 * short.MaxValue), _min[column] + span / 2),
        0 => (1, _min[column]),
        _ => (1, 0),
    };

    private void WriteRecord(BinaryWriter writer, long number, ReadOnlySpan<double> row)
    {
        writer.Write((uint)number);
        writer.Write((uint)Math.Round((row[0] - _min[0]) * 1e6 / TimeFactor));
        for (int i = 1; i < columns.Count; i++)
        {
            (double gain, double offset) = Scale(i);
            double counts = Math.Clamp(Math.Round((row[i] - offset) / gain), -short.MaxValue, short.MaxValue);
            writer.Write(double.IsFinite(row[i]) ? (short)counts : short.MinValue);
        }
    }

    private IEnumerable<string> ConfigLines()
    {
        int channels = columns.Count - 1;
        yield return "dcvoc,dcvoc,2013";
        yield return $"{channels},{channels}A,0D";
        for (int i = 1; i <= channels; i++)
        {
            (double gain, double offset) = Scale(i);
            string unit = columns[i].Unit.Length == 0 ? "NONE" : Field(columns[i].Unit);
            yield return $"{i},{Field(columns[i].Name)},,,{unit},{gain:R},{offset:R},0,-32767,32767,1,1,P";
        }

        bool hasRate = _even && _spool.Rows > 1;
        yield return $"{lineFrequencyHz}";
        yield return hasRate ? "1" : "0";
        yield return $"{(hasRate ? (_spool.Rows - 1) / DurationS : 0):G12},{_spool.Rows}";

        // A trace has no date. Its time counts from a fixed midnight, so that the same run gives the same bytes.
        static string Stamp(double timeS) =>
            $"{new DateTime(2000, 1, 1).AddMicroseconds(Math.Round(timeS * 1e6)):dd/MM/yyyy,HH:mm:ss.ffffff}";
        yield return Stamp(_spool.Rows == 0 ? 0 : _min[0]);
        yield return Stamp(_spool.Rows == 0 ? 0 : Math.Clamp(triggerS, _min[0], _max[0]));
        yield return "BINARY";
        yield return $"{TimeFactor}";
        yield return "0,0";
        yield return "F,3";
    }
}
