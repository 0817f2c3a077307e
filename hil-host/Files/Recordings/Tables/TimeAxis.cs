using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>
/// A row's time is StartS plus UnitS times the number in its time column, or times its own number if there is none.
/// </summary>
internal sealed partial record TimeAxis(Column? Column, double StartS, double UnitS, bool UnitAssumed = false)
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    public static bool IsTimeName(string name) => TimeName().IsMatch(name);

    public static bool IsTime(Column column) =>
        Units.Seconds(column.Unit) is not null || (IsTimeName(column.Name) && column.Unit.Length == 0);

    public static bool IsIndex(Column column) => column.Unit == "Sequence" || IndexName().IsMatch(column.Name);

    /// <summary>Whether a cell among the names is really part of the time base.</summary>
    public static bool IsSetting(string name) => SettingName().IsMatch(name);

    public static TimeAxis Find(string path, TableShape shape, Column[] columns, ProfileOptions options)
    {
        double? statedUnitS = options.TimeUnit is null ? null : Units.Seconds(options.TimeUnit)
            ?? throw new InputException($"{Quote.Text(options.TimeUnit)} is not a time unit. Use s, ms, us or ns.");
        if (options.TimeStepS is not (null or (> 0 and < 1e6)))
        {
            throw new InputException($"The time step must be above 0 and below 1e6 s, not {options.TimeStepS}.");
        }

        Column first = columns[0];
        double?[] values =
            [.. shape.Rows.Select(row => NumberReader.Number(TableShape.Cell(row, first.Position))).Where(v => v is not null)];
        bool rises = values.Zip(values.Skip(1)).All(pair => pair.Second >= pair.First);
        bool counts = values.Length > 1 && values.Zip(values.Skip(1)).All(pair => pair.Second == pair.First + 1);
        double? stepS = options.TimeStepS ?? Setting(shape, StepName()) ?? 1 / Setting(shape, RateName());
        Column? time = columns.FirstOrDefault(c => IsTimeName(c.Name) && Units.Seconds(c.Unit) is not null)
            ?? columns.FirstOrDefault(c => IsTime(c) && !IsIndex(c));
        if (time is not null && !(time.Name == "X" && time.Unit.Length == 0 && counts && stepS > 0))
        {
            return options.TimeStepS is null ? InColumn(path, shape, time, statedUnitS)
                : throw new InputException($"{path}: --time-step does not apply: {Quote.Text(time.Name)} is a time column.");
        }

        bool mayBeTime = rises && !IsIndex(first) && !ChannelNames.IsSurelyVoltage(new Channel(0, first.Name, first.Unit))
            && first.Unit.Length == 0;
        if (stepS > 0 && (counts || IsIndex(first) || !mayBeTime))
        {
            return new TimeAxis(counts || IsIndex(first) ? first : null, Setting(shape, StartName()) ?? 0, stepS.Value);
        }

        // A stray row is reported by its line, later. Many rows that fall mean that this is no time column.
        bool mostlyRises = first.Name.Length == 0
            && 10 * values.Zip(values.Skip(1)).Count(pair => pair.Second < pair.First) < values.Length / 2;
        return mayBeTime || mostlyRises ? InColumn(path, shape, first, statedUnitS)
            : throw new InputException($"{path}: it has no time column or sample interval. Give one with --time-step.");
    }

    private static TimeAxis InColumn(string path, TableShape shape, Column column, double? statedUnitS)
    {
        string unit = column.Unit.Length > 0 ? column.Unit
            : Units.Seconds(column.Name) is not null ? column.Name
            : shape.Settings.Where(row => row[0] == "Horizontal Units").Select(row => TableShape.Cell(row, 1))
            .FirstOrDefault() ?? "";
        double? unitS = statedUnitS ?? Units.Seconds(unit);
        if (unitS is null && (unit.Length > 0 || column.Name.AsSpan().ContainsAny("([/")))
        {
            throw new InputException($"{path}: the unit of the time column {Quote.Text($"{column.Name} {unit}")} is not known. "
                + "State it with --time-unit.");
        }

        bool ownUnit = NumberReader.IsTimeWithUnit(TableShape.Cell(shape.Rows[0], column.Position));
        return new TimeAxis(column, 0, unitS ?? 1, UnitAssumed: unitS is null && !ownUnit);
    }

    // A setting's value follows its name: in the same cell, in the next one, or in the cell below. Its unit may be in either.
    private static double? Setting(TableShape shape, Regex name)
    {
        for (int r = 0; r < shape.Settings.Length; r++)
        {
            string[] row = shape.Separator == ' ' && r < shape.Above.Length ? [shape.LineAbove(r)] : shape.Settings[r];
            for (int c = 0; c < row.Length; c++)
            {
                if (name.Match(row[c].TrimStart('#', '%', ' ')) is not { Success: true } match)
                {
                    continue;
                }

                string rest = match.Result("$'");
                string below = r + 1 < shape.Settings.Length ? TableShape.Cell(shape.Settings[r + 1], c) : "";
                string beside = $"{TableShape.Cell(row, c + 1)} {TableShape.Cell(row, c + 2)}";
                foreach (string text in new[] { rest, $"{rest} {beside}", $"{rest} {below}" })
                {
                    if (text.Length < 200 && Quantity().Match(text) is { Success: true } found
                        && NumberReader.Number(found.Groups["number"].Value) is { } value)
                    {
                        return value * found.Groups["unit"].Captures.Select(unit => Factor(unit.Value))
                            .FirstOrDefault(f => f is not null, 1);
                    }
                }
            }
        }

        return null;
    }

    private static double? Factor(string unit) => Units.Seconds(unit) ?? unit switch
    {
        ['k' or 'K', 'H' or 'S', ..] => 1e3,
        ['M', 'H' or 'S', ..] => 1e6,
        ['G', 'H' or 'S', ..] => 1e9,
        _ => null,
    };

    [GeneratedRegex(@"^(t|x|x-axis|tout|sec(ond)?s?|ms|[uµμ]s|(sim(ulation)?|rel(ative)?|elapsed|date)?[ _]?time([ _]?stamp)?"
        + @"|zeit|temps|tempo|tiempo|tid|czas|время|时间|時間)(\s*[(\[/].*)?$", Options)]
    private static partial Regex TimeName();

    [GeneratedRegex(@"^(#|n|nr\.?|no\.?|index|idx|row|samples?|sequence|points?)$", Options)]
    private static partial Regex IndexName();

    [GeneratedRegex(@"^(start|increment|t0\s*=.*|tinc\s*=.*)$", Options)]
    private static partial Regex SettingName();

    [GeneratedRegex(
        @"^(x?[ _]?increment|tinc|dt|delta[ _]?[tx]|time[ _]?step|sampl(e|ing)[ _]?(interval|period|time))\b", Options)]
    private static partial Regex StepName();

    [GeneratedRegex(@"^(sampl(e|ing)[ _]?(rate|frequency)|fs)\b", Options)]
    private static partial Regex RateName();

    [GeneratedRegex(@"^(x?[ _]?start([ _]?time)?|t0|x[ _]?(origin|zero))\b", Options)]
    private static partial Regex StartName();

    [GeneratedRegex(@"^[\s=:]*([(\[](?<unit>[^)\]]+)[)\]])?[\s=:]*(CH[0-9]:\s*)?"
        + @"(?<number>[-+]?[0-9.,]*[0-9]([eE][-+]?[0-9]+)?)\s*(?<unit>[a-zA-Zµμ/]+)?(\s|$)")]
    private static partial Regex Quantity();
}
