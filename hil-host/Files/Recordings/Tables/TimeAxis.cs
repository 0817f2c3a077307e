using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings.Selection;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>
/// A row's time is StartS plus UnitS times the number in its time column, or times its own number if there is none.
/// </summary>
internal sealed partial record TimeAxis(Column? Column, double StartS, double UnitS)
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    public bool UnitAssumed { get; private init; }

    /// <summary>A column of milliseconds or the like, which completes a time in whole seconds.</summary>
    public Column? Fraction { get; private init; }

    /// <summary>The header's step, where a time column gives the times all the same.</summary>
    public StatedStep? Stated { get; private init; }

    public string? Warning { get; private init; }

    /// <summary>How --columns says this, or null where the file's header does.</summary>
    public string? Item { get; private init; }

    public static bool IsTimeName(string name) => TimeName().IsMatch(name);

    public static bool HasTimeWord(string name) => IsTimeName(name) || TimeWord().IsMatch(name);

    public static bool IsIndex(Column column) => column.Unit == "Sequence" || IndexName().IsMatch(column.Name);

    /// <summary>Whole numbers that never fall, as a row's label has.</summary>
    public static bool MayBeLabel(TableShape shape, Column column) =>
        Head(shape, column) is var head && Falls(head) == 0 && head.All(double.IsInteger);

    /// <summary>
    /// The time columns that the user states, or else the likeliest and those that later channels have for themselves.
    /// </summary>
    public static TimeAxis[] Find(TableShape shape, TableHeader header, ProfileOptions options)
    {
        double? unitS = options.TimeUnit is null ? null : Units.Seconds(options.TimeUnit)
            ?? throw new InputException($"{Quote.Text(options.TimeUnit)} is not a time unit. Use s, ms, us or ns.");
        var stated = new StatedColumns(options.Columns);
        double? stepS = options.TimeStepS ?? stated.StepS;
        if (stepS is not (null or (> 0 and < 1e6)))
        {
            throw new InputException($"The time step must be above 0 and below 1e6 s, not {stepS}.");
        }

        Column[] all = header.Columns, columns = [.. all.Where(c => !stated.IsSignal(c.Position + 1, c.Name))];
        TimeAxis At(Column column, double? inS)
        {
            TimeAxis axis = InColumn(shape, columns, column, unitS ?? inS);
            IEnumerable<string> names = all.Select(c => c.Name);
            return axis with { Item = StatedColumns.Item("time", column.Position + 1, column.Name, names, axis.UnitIn(shape)) };
        }

        if (stated.Times.Length > 0 && stepS is null)
        {
            return [.. stated.Times.SelectMany(item =>
                columns.Where(c => item.Means(c.Position + 1, c.Name)).ToArray() is [_, ..] found
                ? found.Select(c => At(c, item.Factor * Units.Seconds(item.Unit)))
                : throw shape.Error($"time={Quote.Printable(item.Column)} in --columns names no column of times. Its columns of "
                    + $"numbers are {Quote.List([.. all.Select(c => $"{c.Position + 1} {Quote.Text(c.Name)}")])}."))
                .DistinctBy(axis => axis.Column).OrderBy(axis => axis.Column!.Position)];
        }

        StatedStep? step = stepS is { } given ? new StatedStep(given, 0, false) : Settings.Step(shape);
        Column? named = stated.StepS is null ? Named(shape, columns, step) : null;
        if (named is not null && stepS is not null)
        {
            throw shape.Error($"--time-step does not apply: {Quote.Text(named.Name)} is a time column.");
        }

        Column? counter = columns is [var first, ..] && first == all[0] && (IsIndex(first) || Counts(shape, first)
            || (CounterName().IsMatch(first.Name) && Falls(Head(shape, first)) == 0)) ? first : null;
        Column? unnamed = all.Skip(counter is null ? 0 : 1).Take(1).Concat(all.Where(c => HasTimeWord(c.Name))).Intersect(columns)
            .FirstOrDefault(c => c != counter && MayBeTime(shape, c));
        if (named is null && step is not null
            && (counter is not null || unnamed is null || stated.StepS > 0 || !Advances(shape, unnamed, step, unitS ?? 1)))
        {
            return [Stepped(shape, counter, step) with { Item = stepS is null ? null : $"step={stepS}[s]" }];
        }

        if (named is null && header.Texts.FirstOrDefault(c => IsTimeName(c.Name) && !Clock.IsDate(shape.First(c))) is { } unread)
        {
            throw shape.Error($"{Quote.Text(shape.First(unread))} in the column {Quote.Text(unread.Name)} is no date or time "
                + "that can be read. Write it as 2021-04-23 09:15:07.020, or give the rows' spacing with --time-step.");
        }

        // A column that counts by one is a time only where the user says so.
        Column time = named ?? unnamed ?? (unitS is null ? null : counter) ?? throw shape.Error(
            "it has no time column or sample interval" + (counter is null ? "" : ": its first column numbers the rows")
            + $". Give one with --time-step, or say what each column is, as in {StatedColumns.Example}.");
        TimeAxis main = At(time, null) with { Stated = step };
        return [main, .. columns.Where(c => c.Position > time.Position + 1 && IsFurtherTime(shape, c, time)
                && columns.All(other => other.Position != c.Position - 1 || !IsFurtherTime(shape, other, time)))
            .Select(c => At(c, c.Unit.Length == 0 && !main.UnitAssumed ? main.UnitS : null))];
    }

    // It repeats the first one's name or cells, or is named as a time and rises from row to row.
    private static bool IsFurtherTime(TableShape shape, Column column, Column first) => column.Name.Length > 0
        ? column.Name == first.Name || (HasTimeWord(column.Name) && (column.Unit == "" || Units.Seconds(column.Unit) > 0)
            && Head(shape, column) is { Length: > 2 } head && Falls(head) == 0 && head.Distinct().Count() > 0.9 * head.Length)
        : shape.Rows.Length > 3
        && shape.Rows.All(row => TableShape.Cell(row, column.Position) == TableShape.Cell(row, first.Position));

    private string UnitIn(TableShape shape) => TimeCells.HasOwnUnit(shape.First(Column!)) ? ""
        : Array.Find(["s", "ms", "us", "ns", "min", "h", "days"], unit => Units.Seconds(unit) == UnitS) ?? $"{UnitS} s";

    // Of several time columns, the first that tells the rows apart about as well as any.
    private static Column? Named(TableShape shape, Column[] columns, StatedStep? step)
    {
        // X may be anything, and "Time" may count the steps that the header states.
        bool Pretends(Column c) => IsIndex(c) || (c.Name is "X" or "x" && Units.Seconds(c.Unit) is null
            ? Counts(shape, c) || Falls(Head(shape, c)) > 1 || (step is not null && !Advances(shape, c, step, 1))
            : c.Unit.Length == 0 && step is not null && Counts(shape, c));

        (Column Column, int Distinct)[] times = [.. columns
            .Where(c => Units.Seconds(c.Unit) is not null || (IsTimeName(c.Name) && c.Unit.Length == 0)
                || Clock.Reads(shape.First(c)))
            .Where(c => !Pretends(c) && !columns.Any(whole => FractionOf(shape, columns, whole) == c))
            .OrderBy(c => !(IsTimeName(c.Name) && Units.Seconds(c.Unit) is not null))
            .Select(c => (c, Head(shape, c) is var head && Falls(head) <= 1 ? head.Distinct().Count() : 0))];
        int most = times.Length == 0 ? 0 : times.Max(time => time.Distinct);
        return times.FirstOrDefault(time => 2 * time.Distinct >= most).Column;
    }

    private static Column? FractionOf(TableShape shape, Column[] columns, Column whole) =>
        Array.Find(columns, c => c.Position == whole.Position + 1) is { } next && Units.Seconds(next.Name) is { } unitS and < 1
        && (IsTimeName(whole.Name) || Clock.Reads(shape.First(whole))) && Head(shape, whole) is var times
        && times.All(double.IsInteger) && times.Distinct().Count() < times.Length && Head(shape, next).All(n => n * unitS < 1)
            ? next : null;

    private static double[] Head(TableShape shape, Column column)
    {
        var cells = new TimeCells(new NumberReader(), 1);
        return [.. shape.Rows.Select(row => cells.Read(TableShape.Cell(row, column.Position), out double t) == CellKind.Number
            ? t : double.NaN).Where(double.IsFinite)];
    }

    private static int Falls(double[] values) => values.Zip(values.Skip(1)).Count(pair => pair.Second < pair.First);

    private static bool Counts(TableShape shape, Column column) =>
        NumberReader.Number(shape.First(column)) is { } first && double.IsInteger(first)
        && Head(shape, column) is { Length: > 1 } values
        && 10 * values.Zip(values.Skip(1)).Count(pair => pair.Second != pair.First + 1) < values.Length - 1
        && values.All(double.IsInteger);

    // A stray row is reported by its line, later. Many rows that fall mean that this is no time column.
    private static bool MayBeTime(TableShape shape, Column column) => Head(shape, column) is { Length: > 0 } values
        && column.Unit.Length == 0 && !IsIndex(column) && (values.Length == 1 || values.Max() > values[0])
        && (column.Name.Length == 0 ? 20 * Falls(values) < values.Length
            : Falls(values) == 0 && ChannelNames.Judge(new Channel(0, column.Name, "")) == Likeness.Unknown);

    // A voltage rises too, over the first rows of a fast recording, but not by the step that the header states.
    private static bool Advances(TableShape shape, Column column, StatedStep step, double unitS) =>
        Head(shape, column) is { Length: > 1 } values
        && Math.Abs((values[^1] - values[0]) * unitS / (values.Length - 1) / step.StepS - 1) < 0.1;

    private static TimeAxis Stepped(TableShape shape, Column? counter, StatedStep step)
    {
        if (step.DiffersByChannel)
        {
            throw shape.Error("its channels have different sample intervals. Export them at one rate.");
        }

        // LabVIEW writes six decimals, so that 12.8 kHz becomes 0.000078 s. A step that gives a round rate has lost nothing.
        double rateHz = 1 / step.StepS;
        bool rounded = step.RoundingS > 2e-4 * step.StepS && Math.Abs(rateHz - Math.Round(rateHz)) > 1e-6 * rateHz && rateHz > 1;
        return new TimeAxis(counter, Settings.StartS(shape), step.StepS)
        {
            Warning = !rounded ? null : $"The header's step of {step.StepS:G6} s may be rounded, by up to "
                + $"{100 * step.RoundingS / step.StepS:G2} %, and the frequency with it. --time-step states the exact one.",
        };
    }

    private static TimeAxis InColumn(TableShape shape, Column[] columns, Column column, double? statedUnitS)
    {
        var axis = new TimeAxis(column, 0, statedUnitS ?? 1) { Fraction = FractionOf(shape, columns, column) };
        if (TimeCells.HasOwnUnit(shape.First(column)))
        {
            return axis;
        }

        string unit = column.Unit.Length > 0 ? column.Unit
            : Units.Seconds(column.Name) is not null ? column.Name
            : column.Name == "X_Value" ? "s" : Settings.TimeUnit(shape);
        if ((statedUnitS ?? Units.Seconds(unit)) is { } unitS)
        {
            return axis with { UnitS = unitS };
        }

        double[] head = Head(shape, column);
        double start = NumberReader.Number(shape.First(column)) ?? 0, stride = head.Length > 1 ? head[^1] / (head.Length - 1) : 1;

        // Times since 1970, or LabVIEW's since 1904, show their unit by their size.
        if (Array.Find([1, 1e-3, 1e-6, 1e-9], size => start * size is > 6e8 and < 5e9) is var epochS and > 0)
        {
            return axis with
            {
                UnitS = epochS,
                Warning = epochS == 1 ? null : $"The times are taken as a date in units of {epochS:G1} s since 1970. "
                    + "--time-unit states another unit.",
            };
        }

        // So do a spreadsheet's days since 1900 and MATLAB's since the year 0, whose rows are a second apart at most.
        if (start is (> 32_000 and < 73_000) or (> 726_000 and < 767_000) && stride < 1.2e-5)
        {
            return axis with { UnitS = 86_400, Warning = "The times are taken as a date in days. --time-unit states a unit." };
        }

        return unit.Length == 0 && !HasUnit().IsMatch(column.Name) ? axis with { UnitAssumed = true }
            : throw shape.Error($"the unit of the time column {Quote.Text($"{column.Name} {unit}")} is not known. "
                + "State it with --time-unit.");
    }

    [GeneratedRegex(@"^([0-9]+[-_.:) ]+|.*\w\.)?(t|x|x[-_](axis|value)|tout|sec(ond)?s?|ms|[uµμ]s|epoch|soc|utc"
        + @"|(sim(ulation)?|rel(ative)?|abs(olute)?|elapsed|date|unix|epoch|utc|gps)?[ _/]?time([ _]?stamp)?|elapsed"
        + @"|(uhr)?zeit(stempel)?|temps|tempo|tiempo|tid|czas|время|时间|時間)(\s*[(\[/].*)?$", Options)]
    private static partial Regex TimeName();

    [GeneratedRegex(@"^t(?![a-z])|(?i:time(?!r)|zeit|temps\b|tiempo|время|时间|時間)")]
    private static partial Regex TimeWord();

    [GeneratedRegex(@"^(#|n|nr\.?|no\.?|index|idx|row|samples?|sequence|points?)$", Options)]
    private static partial Regex IndexName();

    [GeneratedRegex(@"[(\[/](?![0-9]+[)\]])")]
    private static partial Regex HasUnit();

    [GeneratedRegex(@"^(id|k|unnamed: 0)$|\b(count(er)?|number|no|nr|index)\b|#", Options)]
    private static partial Regex CounterName();
}
