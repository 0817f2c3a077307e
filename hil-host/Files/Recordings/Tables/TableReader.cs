using Dcvoc.Files.Recordings.Selection;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>Reads a CSV or text table: its first lines give the layout, and then every row is streamed and checked.</summary>
internal sealed class TableReader
{
    private readonly TableShape _shape;
    private readonly TimeAxis _axis;
    private readonly Column[] _values;
    private readonly Column[] _otherTimes;
    private readonly Recording _recording;
    private readonly NumberReader _numbers = new();
    private readonly TimeCells _times;
    private readonly Column?[] _read;
    private readonly double[] _row;
    private readonly int _fewestCells;
    private readonly RoundedTimes _rounding = new();

    private TableReader(LineReader lines, string format, TableShape shape, TableHeader header, ProfileOptions options)
    {
        (_shape, _axis) = (shape, TimeAxis.Find(shape, header, options));
        _times = new TimeCells(_numbers, _axis.UnitS);
        Column[] others = [.. header.Columns.Where(c => c != _axis.Column && c != _axis.Fraction && !IsRowLabel(c))];

        // Some exports repeat the time beside each channel.
        _otherTimes = [.. others.Where(c => _axis.Column is not null
            && (c.Name == _axis.Column.Name && c.Name.Length > 0 || SameAsTime(c)))];
        _values = TableHeader.WithSettings([.. others.Except(_otherTimes)], shape);
        _recording = new Recording(lines.Path, format,
            [.. _values.Select((c, i) => new Channel(i + 1, c.Name.Length > 0 ? c.Name : $"column {i + 1}", c.Unit))])
        {
            TimeUnitAssumed = _axis.UnitAssumed,
        };
        _recording.Warnings.AddRange(_axis.Warning is null ? [] : [_axis.Warning]);
        LeaveOut(lines, [.. header.Texts.Where(c => !Clock.IsDate(shape.First(c)))]);

        _fewestCells = shape.Columns[^1] + 1;
        int named = shape.Separator == ' ' ? 0 : shape.Above.LastOrDefault([]).Length;
        _row = new double[Math.Max(Math.Max(header.Columns[^1].Position + 1, named), shape.Rows[0].Length)];
        _read = new Column[_row.Length];
        Array.ForEach([.. _values, .. _otherTimes, .. _axis.Fraction is null ? [] : new[] { _axis.Fraction }],
            c => _read[c.Position] = c);
    }

    public static Recording Read(Func<LineReader> open, string format, ProfileOptions options)
    {
        TableShape shape;
        using (LineReader head = open())
        {
            shape = new TableShape(head);
        }

        var header = new TableHeader(shape);
        Column[] columns = header.Columns;
        using LineReader lines = open();
        if (shape.Separator != ' ' && columns[0].Name.Length > 0 && columns[^1].Name.Length == 0
            && !shape.Above.Any(row => row.Length > columns[^1].Position))
        {
            throw lines.Error(shape.FirstLine, "the rows hold more values than the header has names."
                + (shape.Separator == ',' ? " Decimal commas need semicolons or tabs between the columns." : ""));
        }

        return new TableReader(lines, format, shape, header, options).ReadRows(lines);
    }

    // Without its voltage, the rest of a table would play as a healthy grid.
    private void LeaveOut(LineReader lines, Column[] texts)
    {
        if (texts.FirstOrDefault(c => !char.IsLetter(_shape.First(c)[0]) && new Channel(0, c.Name, c.Unit) is var channel
            && (ChannelNames.Judge(channel) >= Likeness.Likely || ChannelNames.IsPlainMagnitude(channel))) is { } voltage)
        {
            throw lines.Error(_shape.FirstLine,
                $"{Quote.Text(_shape.First(voltage))} in the column {Quote.Text(voltage.Name)} is not a number.");
        }

        if (texts.Length > 0)
        {
            string cells = Quote.List([.. texts.Select(c => Quote.Text(_shape.First(c)))]);
            _recording.Warnings.Add($"Columns of text are left out: those that start with {cells}.");
        }
    }

    private bool SameAsTime(Column column) =>
        column.Name.Length == 0 && _shape.Rows.Length > 3 && !_shape.Columns.Contains(column.Position - 1)
        && _shape.Rows.All(row => TableShape.Cell(row, column.Position) == TableShape.Cell(row, _axis.Column!.Position));

    private bool IsRowLabel(Column column) =>
        (column.Position < _axis.Column?.Position && (TimeAxis.IsIndex(column) || column.Name.Length == 0))
        || TimeCells.HasOwnUnit(_shape.First(column));

    private Recording ReadRows(LineReader lines)
    {
        // A line that is no row may be a footer or a cut end. It is an error once a row follows it.
        (InputException Error, int Line)? stray = null;
        int segments = 1;
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            if (lines.Number < _shape.FirstLine || TableShape.IsComment(line) || line.TrimStart(",;|\t\" ").IsEmpty)
            {
                continue;
            }

            // LabVIEW may repeat its header, down to the row of names, before each block of samples.
            if (line.StartsWith("X_Value"))
            {
                (stray, segments) = (null, segments + 1);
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

        if (segments > 1 && _axis.Column is null)
        {
            _recording.Warnings.Add($"Its {segments} segments are joined end to end, with no pause between them.");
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
            Column? column = position < _read.Length ? _read[position] : null;
            CellKind kind = position == timePosition ? _times.Read(cell, out time)
                : column is null ? (position == 0 && _shape.HasLabels && !cell.IsEmpty ? CellKind.Text : CellKind.Missing)
                : column.Suffix.Length == 0 ? _numbers.Read(cell, out _row[position])
                : _numbers.Read(cell, column.Suffix, out _row[position]);
            if (kind == CellKind.OtherMark)
            {
                throw lines.Error(
                    $"{Quote.Text(cell)} does not have the decimal mark '{_numbers.Mark}' of the numbers before it. "
                    + "Save the table with one decimal mark and no thousands separators.");
            }

            fault ??= kind == CellKind.Text ? $"{Quote.Text(cell)} is not a number"
                    + (column?.Suffix.Length > 0 ? $" that ends in {column.Suffix}, as those above it do." : ".")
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
            if (Math.Abs(_row[other.Position] * _axis.UnitS - _times.OriginS - time) > 1e-9 + 1e-15 * _times.OriginS)
            {
                throw lines.Error("the channels have time columns of their own, and those differ. Export them on one time axis.");
            }
        }

        time += _axis.Fraction is { } fraction ? _row[fraction.Position] * Units.Seconds(fraction.Name)!.Value : 0;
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
        _recording.StartS += _times.OriginS;
        CheckRepeats();
        double meanS = _recording.DurationS / (_recording.Samples - 1);
        if (_axis.Stated is { } stated && Math.Abs(meanS - stated.StepS) > 0.002 * meanS + stated.RoundingS)
        {
            _recording.Warnings.Add($"The header states a step of {stated.StepS:G6} s, but the time column advances by "
                + $"{meanS:G6} s a row. The time column is used.");
        }

        return _recording;
    }

    // Rounding makes rows repeat a time, between steps of one size. So does a solver at each edge, between steps of any size.
    private void CheckRepeats()
    {
        Series<double> times = _recording.Times;
        (long repeats, long even, double lastS) = (0, 0, 0);
        for (int i = 1; i < times.Count; i++)
        {
            double stepS = times[i] - times[i - 1];
            (repeats, even, lastS) = stepS == 0 ? (repeats + 1, even, lastS)
                : (repeats, even + (Math.Abs(stepS - lastS) < 1e-3 * stepS || lastS == 0 ? 1 : 0), stepS);
        }

        if (repeats > 20 && 10 * repeats > times.Count && 2 * even >= times.Count - 1 - repeats)
        {
            string fact = $"{repeats} of the {times.Count} rows repeat the time before.";
            _recording.Warnings.Add(5 * repeats > 3 * times.Count
                ? throw _recording.Error($"{fact} Save the time with more digits.")
                : $"{fact} Unless a solver wrote them so, save the time with more digits.");
        }
    }
}
