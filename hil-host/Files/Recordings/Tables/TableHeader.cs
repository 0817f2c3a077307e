using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings.Selection;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>A column, at this position among the cells of a line. Its suffix is a unit that each cell carries.</summary>
internal sealed record Column(int Position, string Name, string Unit, string Suffix = "");

/// <summary>The names and units of a table's columns, from the rows above them.</summary>
internal sealed partial class TableHeader
{
    public TableHeader(TableShape shape)
    {
        (string[] names, string[] units, int top) = Rows(shape);

        // Instruments may label these rows, and put other settings between them and the data. A label stands
        // above the time column or an empty one, or else pushes its row one column to the right.
        string[]? Labelled(Regex label) => shape.Above.LastOrDefault(row => row.Length > 1 && label.IsMatch(row[0])) is { } row
            ? (shape.Columns[0] == 0 && row.Count(cell => cell.Length > 0) > shape.Columns.Length ? row[1..] : ["", .. row[1..]])
            : null;
        if (Labelled(NamesLabel()) is { } traces)
        {
            (names, units, top) = (traces, [], 0);
        }

        units = Labelled(UnitsLabel()) ?? units;

        // A named column that is empty at first may fill later. Rigol's names for its time base head no column.
        IEnumerable<int> empty = Enumerable.Range(0, Math.Min(names.Length, shape.Rows[0].Length)).Where(p =>
            p > shape.Columns[0] && names[p].Length > 0 && !Settings.IsAmongNames(names[p])
                && shape.Rows.All(row => TableShape.Cell(row, p).Length == 0));
        List<string[]> upper = UpperRows(shape, names, top);
        Column At(int p)
        {
            // Pandas puts the name of its index in a row of its own, below the others.
            string own = TableShape.Cell(names, p) is "" && p == 0 && shape.Above is [.., [var last, "", ..]]
                && TimeAxis.HasTimeWord(last) && top == shape.Above.Length - 2 ? last : TableShape.Cell(names, p);
            Column column = upper.Select(row => Describe(p, TableShape.Cell(row, p), ""))
                .Aggregate(Describe(p, own, TableShape.Cell(units, p)), Under);
            return NumberReader.Suffix(shape.First(column)) is { Length: > 0 } suffix
                ? column with { Unit = Tidy(suffix), Suffix = suffix } : column;
        }

        Columns = [.. shape.Columns.Union(empty).Order().Select(At)];
        Texts = [.. shape.TextColumns.Select(At)];
    }

    public Column[] Columns { get; }

    /// <summary>The columns whose cells have digits in them and yet are no numbers.</summary>
    public Column[] Texts { get; }

    public static bool LabelsNames(string cell) => NamesLabel().IsMatch(cell);

    /// <summary>Parts a header's cell into name and unit. The unit of a row of units counts where the name has none.</summary>
    public static Column Describe(int position, string name, string unit)
    {
        name = Narrow(position == 0 && name.Length > 1 ? name.TrimStart('#', '%', ' ') : name);
        foreach (Regex pattern in new[] { BracketedUnit(), TrailingUnit(), AttachedUnit() })
        {
            if (pattern.Match(name) is { Success: true } match && match.Groups["unit"].Value.Trim() is var own
                && IsUnit(own, match) && !(match.Groups["joint"].Success && Units.IsKnown(Tidy(unit))))
            {
                // In u_pu the unit is part of the name that people know.
                name = match.Groups["joint"].Success ? name : match.Groups["name"].Value.Trim();
                return new Column(position, name, Tidy(own));
            }
        }

        Match inner = InnerUnit().Match(name);
        return new Column(position, name, Tidy(unit) is not "" and var stated ? stated
            : inner.Groups["rate"].Success ? "rad/s" : Tidy(inner.Value is "kV" ? "kV" : inner.Value.ToLowerInvariant()));
    }

    // A time keeps its own name, whatever stands above it.
    private static Column Under(Column own, Column above) => own with
    {
        Name = own.Name.Length == 0 ? above.Name
            : above.Name.Length == 0 || own.Position == 0 || TimeAxis.HasTimeWord(own.Name) ? own.Name
            : $"{above.Name} / {own.Name}",
        Unit = own.Unit.Length > 0 ? own.Unit : above.Unit,
    };

    // The rows above the names that group them, from the lowest up. A title or an instrument's setting is no such row.
    private static List<string[]> UpperRows(TableShape shape, string[] names, int top)
    {
        string[] Over(string[] row) => [.. shape.Columns.Skip(1).Select(p => TableShape.Cell(row, p))];

        bool repeated = Over(names).Distinct().Count() < Over(names).Length;
        var rows = new List<string[]>();
        foreach (string[] row in shape.Above[..top].Reverse())
        {
            string[] texts = [.. Over(row).Where(cell => cell.Length > 0)];
            bool several = texts.Distinct().Count() > 1, headed = row[0].Length == 0 || TimeAxis.IsTimeName(row[0]);
            bool tells = texts.Any(text =>
                new Channel(0, text, "") is var c && (ChannelNames.SaysVoltage(c) || ChannelNames.SaysCurrent(c)));
            bool spans = texts.Length == shape.Columns.Length - 1
                && texts.Zip(texts.Skip(1)).Any(pair => pair.First == pair.Second);
            bool namesTime = shape.Columns.Take(2)
                .Any(p => TableShape.Cell(names, p).Length == 0
                    && TimeAxis.IsTimeName(Describe(p, TableShape.Cell(row, p), "").Name));
            bool groups = (namesTime && names.Length > 0) || ((repeated || spans) && several && !IsSetting(row, shape))
                || (shape.Separator != ' '
                && (several ? headed || (tells && texts.Length == shape.Columns.Length - 1) : headed && tells));
            if (!groups || texts.Any(NumberReader.IsValue) || (!headed && IsUnitRow(texts)))
            {
                break;
            }

            // Merged cells come as one text and then empty ones, or else with the text in each.
            string[] filled = [.. Enumerable.Range(0, shape.Columns[^1] + 1).Select(p => TableShape.Cell(row, p))];
            bool whole = filled.Zip(filled.Skip(1)).Any(pair => pair.First.Length > 0 && pair.First == pair.Second);
            for (int p = shape.Columns[0] + 2; p < filled.Length && !whole; p++)
            {
                filled[p] = filled[p].Length == 0 && !TimeAxis.IsTimeName(filled[p - 1]) ? filled[p - 1] : filled[p];
            }

            rows.Add(filled);
        }

        return rows;
    }

    // Top is the highest row that was used.
    private static (string[] Names, string[] Units, int Top) Rows(TableShape shape)
    {
        string[]? names = null, units = null;
        int top = shape.Above.Length;
        for (int i = shape.Above.Length - 1; i >= 0 && names is null; i--)
        {
            string[] row = shape.Separator == ' ' ? Aligned(shape.LineAbove(i), shape.Rows[0].Length) : shape.Above[i];
            string[] cells = [.. shape.Columns.Select(p => TableShape.Cell(row, p))
                .Where(cell => cell.Any(char.IsLetterOrDigit) || cell is "°" or "%")];
            if (cells.Length == 0 || IsSetting(row, shape)
                || cells.All(cell => Property().IsMatch(cell) && !cell.StartsWith("Unit", StringComparison.Ordinal)))
            {
                continue;
            }

            if (units is null && IsUnitRow(cells))
            {
                (units, top) = (row, i);
            }
            else if (cells.Length >= Math.Min(2, shape.Columns.Length - (row is ["", ..] && shape.Columns[0] == 0 ? 1 : 0))
                && 2 * cells.Length >= shape.Columns.Length)
            {
                names = row;
                bool unitsAbove = units is null && i > 0 && shape.Above[i - 1].Length >= shape.Columns.Length
                    && IsUnitRow(shape.Above[i - 1]);
                (units, top) = unitsAbove ? (shape.Above[i - 1], i - 1) : (units, i);
            }
        }

        return (names ?? [], units ?? [], top);
    }

    /// <summary>
    /// Gives the value columns what a scope states among its settings: their units, and their names if they have none.
    /// </summary>
    public static Column[] WithSettings(Column[] columns, TableShape shape)
    {
        string[] Values(string key) => [.. shape.Settings.Where(row => row[0].Equals(key, StringComparison.OrdinalIgnoreCase))
            .Take(1).SelectMany(row => row.Skip(1)).Where(cell => !cell.Equals(key, StringComparison.OrdinalIgnoreCase))
            .SelectMany(cell => cell.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(word => word[(word.IndexOf(':') + 1)..])
            .Where(word => word.Length > 0)];

        string[] units = Values("Vertical Units"), sources = Values("Source");
        return [.. columns.Select((column, i) => column with
        {
            Name = column.Name.Length == 0 && sources.Length == columns.Length ? sources[i] : column.Name,
            Unit = column.Unit.Length == 0 && units.Length == columns.Length ? Tidy(units[i]) : column.Unit,
        })];
    }

    private static bool IsSetting(string[] row, TableShape shape) =>
        shape.Columns[0] == 0 && row.Length > 0 && Setting().IsMatch(row[0]) && !row.Skip(1).Any(Settings.IsAmongNames);

    private static bool IsUnitRow(string[] cells)
    {
        string[] units = [.. cells.Select(Tidy).Where(unit => unit.Length > 0)];
        bool marked = cells.All(cell => cell is ['(', .., ')'] or ['[', .., ']'] or "") || cells[0] == "Sequence"
            || cells.Any(cell => cell.StartsWith("Unit:", StringComparison.Ordinal));
        return marked || (units.Length > 0 && units.All(Units.IsKnown))
            || (units.Length > 2 && 3 * units.Count(Units.IsKnown) >= 2 * units.Length
            && units[0] is not ("t" or "time" or "Time") && !units.Contains("U"));
    }

    // Between blanks, a name may hold a blank itself. Take the way of splitting that gives one name for each column.
    private static string[] Aligned(string line, int count)
    {
        line = line.TrimStart('#', '%', '!', '/', ' ', '\t').TrimEnd();
        string[] withUnits = [.. WordWithUnit().Matches(line).Select(match => match.Value)];
        string[][] ways = [Cells.Split(line, ' '), WideGap().Split(line), withUnits, Cells.Split(line, ',')];
        return ways.FirstOrDefault(cells => cells.Length == count) ?? [];
    }

    // Chinese and Japanese text has wide forms of brackets and letters.
    private static string Narrow(string text) => Quote.Printable(string.Concat(text.Take(1000).Select(c =>
        c switch { >= '！' and <= '～' => (char)(c - '！' + '!'), '【' or '〔' => '[', '】' or '〕' => ']', '\u3000' => ' ', _ => c })));

    // In V_A, V(a), U_S and U_W the last letter is a phase or a node, not amperes, seconds or watts.
    private static bool IsUnit(string unit, Match match)
    {
        string name = match.Groups["name"].Value.Trim();
        return unit switch
        {
            _ when Units.Seconds(unit) is not null => TimeAxis.HasTimeWord(name) || (unit.Length > 1 && unit != "min")
                || (unit == "s" && name.Length > 2 && !match.Groups["joint"].Success && !NamesAVoltage().IsMatch(name)),
            "a" => false,
            "A" => !NamesAVoltage().IsMatch(name) && (name is ['i' or 'I', ..] || !match.Groups["joint"].Success),
            "w" or "W" => !NamesAVoltage().IsMatch(name),
            _ => Units.IsKnown(unit),
        };
    }

    private static string Tidy(string unit)
    {
        unit = Narrow(unit).Replace("Unit:", "", StringComparison.Ordinal).Trim(' ', '(', ')', '[', ']');
        return unit.ToUpperInvariant() switch
        {
            "VOLT" or "VOLTS" => "V",
            "AMP" or "AMPS" or "AMPERE" => "A",
            "HZ" => "Hz",
            _ => Units.IsBlank(unit) ? "" : unit,
        };
    }

    [GeneratedRegex(@"^(?<name>.*)[(\[{](?<unit>[^()\[\]]+)[)\]}]$")]
    private static partial Regex BracketedUnit();

    [GeneratedRegex(@"^(?<name>.+?)(\s*[/,]\s*|\s+in\s+|(?<joint>_))(?<unit>rad/s|[^\s/_]+)$"
        + @"|^(?<name>.+)\s(?<unit>[^\sAaVvWwSs]|\S{2,})$")]
    private static partial Regex TrailingUnit();

    [GeneratedRegex(@"^(?<name>CH[0-9])(?<unit>m?[VA])$|^(?<name>.*\w)(?<unit>[%°])$")]
    private static partial Regex AttachedUnit();

    // A word of the name, as in Va_rad_meas and GridFrequencyPu, but not as in Bus_20_kV_Va.
    [GeneratedRegex(@"((?<=.[_ .:])(?i:rad(?<rate>_?(per)?_?s)?|deg|pu|(?<![0-9].)(hz|kv))"
        + @"|(?<=\p{Ll})(Rad|Deg|Pu|PU|Hz))(?![\p{L}0-9])")]
    private static partial Regex InnerUnit();

    [GeneratedRegex(@"^(trace|channel|signal)[ _]?names?$", RegexOptions.IgnoreCase)]
    private static partial Regex NamesLabel();

    [GeneratedRegex(@"^(vunit|y_unit_label|units?)$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitsLabel();

    [GeneratedRegex(@"^[\W0-9]*[uve]|volt|phase|spannung", RegexOptions.IgnoreCase)]
    private static partial Regex NamesAVoltage();

    // Simulink's Data Inspector puts such rows under the names.
    [GeneratedRegex(@"^(Units?|Type|Interp|BlockPath|PortIndex|Enum):")]
    private static partial Regex Property();

    [GeneratedRegex(@"^(labels?|model|record length|(sample|sampling) (interval|rate|frequency|period)"
        + @"|(vertical|horizontal) \w+)\b|[=:]$", RegexOptions.IgnoreCase)]
    private static partial Regex Setting();

    [GeneratedRegex(@"\t+| {2,}")]
    private static partial Regex WideGap();

    [GeneratedRegex(@"\S+(\s+(\([^)]{1,12}\)|\[[^\]]{1,12}\]|/\s+\S+))?")]
    private static partial Regex WordWithUnit();
}
