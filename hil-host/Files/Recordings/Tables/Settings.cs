using System.Text.RegularExpressions;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>A step between rows as a header states it, and how far its last digit lets the true one be from it.</summary>
internal sealed record StatedStep(double StepS, double RoundingS, bool DiffersByChannel);

/// <summary>What an instrument says of its time base, above the data or beside it.</summary>
internal static partial class Settings
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>Whether a cell among the names is really part of the time base.</summary>
    public static bool IsAmongNames(string name) => AmongNames().IsMatch(name);

    public static bool StatesTimeBase(string cell) => StepName().IsMatch(cell) || RateName().IsMatch(cell);

    public static double StartS(TableShape shape) => Find(shape, StartName())?.Value ?? 0;

    /// <summary>From the step or from the rate. Where a header has both and they agree, the rate has lost fewer digits.</summary>
    public static StatedStep? Step(TableShape shape)
    {
        Found? step = Find(shape, StepName()), rate = Find(shape, RateName());
        double roundingS = step?.Rounding ?? 0;
        return rate is { Value: > 0 } && !(step?.Value > 0 && Math.Abs(step.Value - 1 / rate.Value) > roundingS)
            ? new StatedStep(1 / rate.Value, 0, rate.Differs)
            : step is { Value: > 0 } ? new StatedStep(step.Value, roundingS, step.Differs) : null;
    }

    /// <summary>The unit of the time column, if a setting names it.</summary>
    public static string TimeUnit(TableShape shape) => Value(shape, "Horizontal Units") ?? Value(shape, "HUnit") ?? "";

    private static string? Value(TableShape shape, string key) =>
        shape.Settings.Where(row => row[0] == key).Select(row => TableShape.Cell(row, 1)).FirstOrDefault();

    // A setting's value follows its name: in the same cell, in the next one, or in the cell below. Its unit may be in either.
    private static Found? Find(TableShape shape, Regex name)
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
                        && found.Groups["number"].Value is var number && NumberReader.Number(number) is { } value)
                    {
                        // Yokogawa's horizontal settings have their unit in a row of its own.
                        double factor = found.Groups["unit"].Captures.Select(unit => unit.Value)
                            .Append(match.Value[0] == 'H' ? Value(shape, "HUnit") ?? "" : "")
                            .Select(Factor).FirstOrDefault(f => f is not null) ?? 1;
                        bool differs = c == 0 && shape.HasLabels && row.Skip(1).Any(cell =>
                            NumberReader.Number(cell) is { } other && other != value);
                        return new Found(value * factor, Rounding(number) * factor, differs);
                    }
                }
            }
        }

        return null;
    }

    // Half of the last place of a number such as 0.000078. One with an exponent has all the digits that it needs.
    private static double Rounding(string number) =>
        number.AsSpan().IndexOfAny('.', ',') is var mark and >= 0 && !number.AsSpan().ContainsAny('e', 'E')
            ? 0.5 * Math.Pow(10, mark + 1 - number.Length) : 0;

    private static double? Factor(string unit) => Units.Seconds(unit) ?? unit switch
    {
        ['k' or 'K', 'H' or 'S', ..] => 1e3,
        ['M', 'H' or 'S', ..] => 1e6,
        ['G', 'H' or 'S', ..] => 1e9,
        _ => null,
    };

    [GeneratedRegex(@"^(start|increment|t0\s*=.*|tinc\s*=.*)$", Options)]
    private static partial Regex AmongNames();

    [GeneratedRegex(@"^((x|wf)?[ _]?increment|tinc|dt|ts|t?interval|hresolution|delta[ _]?[tx]|time[ _]?(step|interval)"
        + @"|sampl(e|ing)[ _]?(interval|period|time))\b", Options)]
    private static partial Regex StepName();

    [GeneratedRegex(@"^((sampl(e|ing)|scan)[ _]?(rate|freq(uency)?)|fs)\b", Options)]
    private static partial Regex RateName();

    [GeneratedRegex(@"^([xt]?[ _]?start([ _]?time)?|[tx]0|hoffset|x[ _]?(origin|zero))\b", Options)]
    private static partial Regex StartName();

    [GeneratedRegex(@"^[\s=:]*([(\[](?<unit>[^)\]]+)[)\]])?[\s=:]*(CH[0-9]:\s*)?"
        + @"(?<number>[-+]?[0-9.,]*[0-9]([eE][-+]?[0-9]+)?)\s*(?<unit>[a-zA-Zµμ/]+)?(\s|$)")]
    private static partial Regex Quantity();

    private sealed record Found(double Value, double Rounding, bool Differs);
}
