using System.Text;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>Reads a CSV or text table: its first lines give the layout, and then every row is streamed and checked.</summary>
internal sealed class TableReader
{
    public const string Format = "Table";

    private readonly TableShape _shape;
    private readonly TimeAxis _axis;
    private readonly Column[] _values;
    private readonly Column[] _otherTimes;
    private readonly Recording _recording;
    private readonly NumberReader _numbers = new();
    private readonly bool[] _read;
    private readonly double[] _row;
    private readonly int _fewestCells;
    private readonly RoundedTimes _rounding = new();

    private TableReader(string path, TableShape shape, Column[] columns, ProfileOptions options)
    {
        (_shape, _axis) = (shape, TimeAxis.Find(path, shape, columns, options));
        Column[] others = [.. columns.Where(c => c != _axis.Column)];

        // Some exports repeat the time beside each channel, or number their rows beside it.
        _otherTimes = [.. others.Where(c => _axis.Column is not null
            && (c.Name == _axis.Column.Name && c.Name.Length > 0 || SameAsTime(c)))];
        _values = TableHeader.WithSettings([.. others.Except(_otherTimes).Where(c => !IsRowLabel(c))], shape);
        _recording = new Recording(path, Format,
            [.. _values.Select((c, i) => new Channel(i + 1, c.Name.Length > 0 ? c.Name : $"column {i + 1}", c.Unit))])
        {
            TimeUnitAssumed = _axis.UnitAssumed,
        };

        if (shape.TextColumns.Length > 0)
        {
            string cells = Quote.List([.. shape.TextColumns.Select(i => Quote.Text(shape.Rows[0][i]))]);
            _recording.Warnings.Add($"Columns of text are left out: those that start with {cells}.");
        }

        _fewestCells = shape.Columns[^1] + 1;
        int named = shape.Separator == ' ' ? 0 : shape.Above.LastOrDefault([]).Length;
        _row = new double[Math.Max(Math.Max(columns[^1].Position + 1, named), shape.Rows[0].Length)];
        _read = new bool[_row.Length];
        Array.ForEach([.. _values, .. _otherTimes], c => _read[c.Position] = true);
    }

    public static Recording Read(string path, Encoding? legacy, ProfileOptions options)
    {
        TableShape shape;
        using (var head = new LineReader(path, legacy))
        {
            shape = new TableShape(head);
        }

        Column[] columns = TableHeader.Read(shape);
        if (shape.Separator != ' ' && columns[0].Name.Length > 0 && columns[^1].Name.Length == 0
            && !shape.Above.Any(row => row.Length > columns[^1].Position))
        {
            throw new InputException($"{path}, line {shape.FirstLine}: the rows hold more values than the header has names."
                + (shape.Separator == ',' ? " Decimal commas need semicolons or tabs between the columns." : ""));
        }

        using var lines = new LineReader(path, legacy);
        return new TableReader(path, shape, columns, options).ReadRows(lines);
    }

    private bool SameAsTime(Column column) =>
        column.Name.Length == 0 && _shape.Rows.Length > 3 && !_shape.Columns.Contains(column.Position - 1)
        && _shape.Rows.All(row => TableShape.Cell(row, column.Position) == TableShape.Cell(row, _axis.Column!.Position));

    private bool IsRowLabel(Column column) =>
        (column.Position < _axis.Column?.Position && (TimeAxis.IsIndex(column) || column.Name.Length == 0))
        || NumberReader.IsTimeWithUnit(TableShape.Cell(_shape.Rows[0], column.Position));

    private Recording ReadRows(LineReader lines)
    {
        // A line that is no row may be a footer or a cut end. It is an error once a row follows it.
        (InputException Error, int Line)? stray = null;
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            if (lines.Number < _shape.FirstLine || TableShape.IsComment(line) || line.TrimStart(",;|\t\" ").IsEmpty)
            {
                continue;
            }

            if (Parse(lines, line, out double time) is { } fault)
            {
                stray ??= (lines.Error(fault), lines.Number);
                continue;
            }

            if (stray is not null)
            {
                throw stray.Value.Error;
            }

            Add(lines, time);
        }

        if (stray is not null)
        {
            _recording.Warnings.Add(_recording.Samples == 0 ? throw stray.Value.Error
                : $"What follows the last whole row, from line {stray.Value.Line}, is left out.");
        }

        return Finish();
    }

    // Fills the row, or says why the line is not one. A row with a bad value in it is an error at once.
    private string? Parse(LineReader lines, ReadOnlySpan<char> line, out double time)
    {
        int position = 0, timePosition = _axis.Column?.Position ?? -1;
        string? fault = null;
        time = timePosition < 0 ? _recording.Samples * _axis.UnitS : double.NaN;
        Array.Fill(_row, double.NaN);
        foreach (ReadOnlySpan<char> cell in new Cells(line, _shape.Separator))
        {
            CellKind kind = position == timePosition ? _numbers.ReadTime(cell, _axis.UnitS, out time)
                : position < _row.Length && _read[position] ? _numbers.Read(cell, out _row[position])
                : CellKind.Missing;
            if (kind == CellKind.OtherMark)
            {
                throw lines.Error(
                    $"{Quote.Text(cell)} does not have the decimal mark '{_numbers.Mark}' of the numbers before it. "
                    + "Save the table with one decimal mark and no thousands separators.");
            }

            fault ??= kind == CellKind.Text ? $"{Quote.Text(cell)} is not a number."
                : position >= _row.Length && !cell.IsEmpty ? "the row has more values than the rows above it."
                : null;
            position++;
        }

        if (fault is not null && timePosition >= 0 && !double.IsNaN(time) && lines.Terminated)
        {
            throw lines.Error(fault);
        }

        return fault ?? (double.IsNaN(time) ? "the row has no time."
            : position < _fewestCells ? $"the row has {position} cells, where the table has {_fewestCells}."
            : null);
    }

    private void Add(LineReader lines, double time)
    {
        foreach (Column other in _otherTimes)
        {
            if (Math.Abs(_row[other.Position] * _axis.UnitS - time) > 1e-9)
            {
                throw lines.Error("the channels have time columns of their own, and those differ. Export them on one time axis.");
            }
        }

        _recording.AddTime(_axis.StartS + time);
        int last = _recording.Samples - 1;
        double stepS = last == 0 ? 1 : _recording.Times[last] - _recording.Times[last - 1];
        if (stepS < 0)
        {
            throw lines.Error($"time goes backwards, by {-stepS:G4} s. The rows must be in order, and from one capture.");
        }

        for (int i = 0; i < _values.Length; i++)
        {
            _recording.Channels[i].Add(_row[_values[i].Position]);
        }

        _rounding.See(time);
    }

    private Recording Finish()
    {
        _rounding.Straighten(_recording);
        Series<double> times = _recording.Times;
        long repeats = Enumerable.Range(1, times.Count - 1).Count(i => times[i] == times[i - 1]);
        if (repeats > 20 && 10 * repeats > times.Count)
        {
            string fact = $"{repeats} of the {times.Count} rows repeat the time before.";
            _recording.Warnings.Add(5 * repeats > 3 * times.Count
                ? throw _recording.Error($"{fact} Save the time with more digits.")
                : $"{fact} Unless a solver wrote them so, save the time with more digits.");
        }

        return _recording;
    }
}
