using Dcvoc.Files.Recordings.Selection;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>Reads a CSV or text table: its first lines give the layout, and then every row is streamed and checked.</summary>
internal sealed class TableReader
{
    private readonly TableShape _shape;
    private readonly Timeline[] _timelines;
    private readonly NumberReader _numbers = new();
    private readonly List<string> _warnings = [];

    // By position in a line: the channel there, or the time base, and then the number read.
    private readonly Column?[] _read;
    private readonly Timeline?[] _timeAt;
    private readonly double[] _row;
    private readonly int _fewestCells;

    private TableReader(LineReader lines, string format, TableShape shape, TableHeader header, ProfileOptions options)
    {
        _shape = shape;
        TimeAxis[] axes = TimeAxis.Find(shape, header, options);
        Column[] values = TableHeader.WithSettings(Listed(header.Columns, axes, new StatedColumns(options.Columns)), shape);
        Recording.CheckSize(lines, shape.FirstLine - 1, values.Length);
        LeaveOut(lines, [.. header.Texts.Where(c => !Clock.IsDate(shape.First(c)))], options.Columns is not null);

        // A channel has the time column on its left, unless each time column follows its channels.
        bool follows = axes.Length > 1 && values.Length > 0 && values[0].Position < axes[0].Column!.Position
            && values[^1].Position <= axes[^1].Column!.Position;
        TimeAxis Own(Column c) => (follows ? axes.FirstOrDefault(axis => axis.Column!.Position >= c.Position)
            : axes.LastOrDefault(axis => axis.Column?.Position <= c.Position)) ?? axes[0];
        _timelines = [.. axes.Select(axis =>
        {
            (int Index, Column Column)[] own = [.. values.Index().Where(x => Own(x.Item) == axis)];
            Channel[] channels = [.. own.Select(x =>
                new Channel(x.Index + 1, x.Column.Name.Length > 0 ? x.Column.Name : $"column {x.Index + 1}", x.Column.Unit)
                {
                    Column = x.Column.Position + 1,
                    IsTime = x.Column.Position == axis.Column?.Position,
                })];
            return new Timeline(axis, new TimeCells(_numbers, axis.UnitS), [.. own.Select(x => x.Column)],
                new Recording(lines.Path, format, channels)
                {
                    TimeUnitAssumed = axis.UnitAssumed,
                    TimeItems = axis.Item is null ? [] : [axis.Item],
                });
        })];

        _fewestCells = axes.Length > 1 ? 0 : shape.Columns[^1] + 1;
        int named = shape.Separator == ' ' ? 0 : shape.Above.LastOrDefault([]).Length;
        _row = new double[Math.Max(Math.Max(header.Columns[^1].Position + 1, named), shape.Rows[0].Length)];
        (_read, _timeAt) = (new Column[_row.Length], new Timeline[_row.Length]);
        Array.ForEach([.. values, .. axes.Select(axis => axis.Fraction).OfType<Column>()], c => _read[c.Position] = c);
        foreach (Timeline timeline in _timelines.Where(timeline => timeline.Axis.Column is not null))
        {
            _timeAt[timeline.Axis.Column!.Position] = timeline;

            // A clock counts from the first time that it reads, which must be the same one for all.
            if (shape.First(axes[0].Column!) is var origin && axes.Length > 1 && Clock.Reads(origin))
            {
                timeline.Cells.Read(origin, out _);
            }
        }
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
        if (options.Columns is null && shape.Separator != ' ' && columns[0].Name.Length > 0 && columns[^1].Name.Length == 0
            && !shape.Above.Any(row => row.Length > columns[^1].Position))
        {
            throw lines.Error(shape.FirstLine, "the rows hold more values than the header has names."
                + (shape.Separator == ',' ? " Decimal commas need semicolons or tabs between the columns." : ""));
        }

        return new TableReader(lines, format, shape, header, options).ReadRows(lines);
    }

    // Without its voltage, the rest of a table would play as a healthy grid.
    private void LeaveOut(LineReader lines, Column[] texts, bool stated)
    {
        if (!stated
            && texts.FirstOrDefault(c => !char.IsLetter(_shape.First(c)[0]) && new Channel(0, c.Name, c.Unit) is var channel
            && (ChannelNames.Judge(channel) >= Likeness.Likely || ChannelNames.IsPlainMagnitude(channel))) is { } voltage)
        {
            throw lines.Error(_shape.FirstLine,
                $"{Quote.Text(_shape.First(voltage))} in the column {Quote.Text(voltage.Name)} is not a number.");
        }

        if (texts.Length > 0)
        {
            string cells = Quote.List([.. texts.Select(c => Quote.Text(_shape.First(c)))]);
            _warnings.Add($"Columns of text are left out: those that start with {cells}.");
        }
    }

    // The columns that get a channel's number. A further time column has one, unless it plainly repeats the first.
    private Column[] Listed(Column[] columns, TimeAxis[] axes, StatedColumns stated)
    {
        Column? first = axes[0].Column;
        bool IsLabel(Column c) => TimeCells.HasOwnUnit(_shape.First(c))
            || (c.Position < first?.Position && (TimeAxis.IsIndex(c) || (c.Name.Length == 0 && TimeAxis.MayBeLabel(_shape, c))));
        bool Repeats(Column c) => axes.Any(axis => axis.Column == c) && c.Name == first!.Name
            && (c.Name.Length > 0 || !_shape.Columns.Contains(c.Position - 1));

        return [.. columns.Where(c => stated.IsSignal(c.Position + 1, c.Name)
            || !(c == first || Repeats(c) || IsLabel(c) || axes.Any(axis => axis.Fraction == c)))];
    }

    private Recording ReadRows(LineReader lines)
    {
        // A line that is no row may be a footer or a cut end. It is an error once a row follows it.
        (InputException Error, int Line)? stray = null;
        int segments = 1;
        double[] times = new double[_row.Length];
        Recording first = _timelines[0].Recording;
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

            if (Parse(lines, line, times) is { } fault)
            {
                stray ??= (lines.Error(fault), lines.Number);
                continue;
            }

            if (stray is not null)
            {
                throw stray.Value.Error;
            }

            foreach (Timeline timeline in _timelines)
            {
                double time = timeline.Axis.Column is { } own ? times[own.Position] : first.Samples * timeline.Axis.UnitS;
                if (!double.IsNaN(time))
                {
                    timeline.Add(lines, time, _row);
                }
                else if (!timeline.HasNothingIn(_row))
                {
                    throw lines.Error("the row has values with no time beside them.");
                }
            }
        }

        if (stray is not null)
        {
            _warnings.Add(first.Samples == 0 ? throw stray.Value.Error
                : $"What follows the last whole row, from line {stray.Value.Line}, is left out.");
        }

        if (segments > 1 && _timelines[0].Axis.Column is null)
        {
            _warnings.Add($"Its {segments} segments are joined end to end, with no pause between them.");
        }

        first.Warnings.AddRange(_warnings);
        return Recording.Join([.. _timelines.Select(timeline => timeline.Finish())]);
    }

    // Fills the row, or says why the line is not one. A row with a bad value in it is an error at once.
    private string? Parse(LineReader lines, ReadOnlySpan<char> line, double[] times)
    {
        int position = 0;
        string? fault = null;
        bool stepped = _timelines[0].Axis.Column is null, timed = false;
        Array.Fill(_row, double.NaN);
        Array.Fill(times, double.NaN);
        foreach (ReadOnlySpan<char> cell in new Cells(line, _shape.Separator))
        {
            (Column? column, Timeline? timeline) = position < _read.Length ? (_read[position], _timeAt[position]) : (null, null);
            CellKind kind = column is null
                ? (position == 0 && _shape.HasLabels && !cell.IsEmpty ? CellKind.Text : CellKind.Missing)
                : column.Suffix.Length == 0 ? _numbers.Read(cell, out _row[position])
                : _numbers.Read(cell, column.Suffix, out _row[position]);
            if (timeline is not null)
            {
                kind = timeline.Cells.Read(cell, out times[position]);
                timed |= !double.IsNaN(times[position]);
            }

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

        if (fault is not null && timed && lines.Terminated)
        {
            throw lines.Error(fault);
        }

        return fault ?? (!timed && !stepped ? "the row has no time."
            : position < _fewestCells ? $"the row has {position} cells, where the table has {_fewestCells}."
            : null);
    }
}
