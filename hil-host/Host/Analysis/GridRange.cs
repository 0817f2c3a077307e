using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>The grids that a converter must work on.</summary>
internal sealed record GridRange(double LeastScr, double MostScr, double LeastXOverR, double MostXOverR)
{
    private const int Steps = 4;

    public double MostResistance => 1 / (LeastScr * Math.Sqrt(1 + (LeastXOverR * LeastXOverR)));

    /// <summary>The range as a scenario's keys.</summary>
    public IEnumerable<TomlEntry> Entries => RangeKeys.All.Zip(
        [LeastScr, MostScr, LeastXOverR, MostXOverR], (key, value) => new TomlEntry(key.Key, $"{value}", "The range of grids"));

    /// <summary>The scenario's, with the usual ends where it gives none.</summary>
    public static GridRange Of(Scenario scenario)
    {
        double End(Parameter key, double usual) => scenario.IsAuto(key) ? usual : scenario[key];
        return new(
            End(RangeKeys.LeastScr, 2), End(RangeKeys.MostScr, 20), End(RangeKeys.LeastXOverR, 1), End(RangeKeys.MostXOverR, 10));
    }

    /// <summary>Whether the scenario leaves its line at the default.</summary>
    public static bool HasNoLine(Scenario scenario) =>
        scenario.Value(Keys.GridR) == Keys.GridR.Default && scenario.Value(Keys.GridX) == Keys.GridX.Default;

    /// <summary>The range that a check covers: the scenario's, if it gives one and no line of its own. Otherwise null.</summary>
    public static GridRange? ToCheck(Scenario scenario) =>
        HasNoLine(scenario) && !RangeKeys.All.All(scenario.IsAuto) ? Of(scenario) : null;

    /// <summary>Each condition of the scenario, on each line of the range that a check covers.</summary>
    public static IEnumerable<Condition> Conditions(Scenario scenario) =>
        from line in ToCheck(scenario)?.Lines(scenario) ?? []
        from condition in Condition.Of(line.Scenario)
        select condition with { Name = $"{condition.Name} with {line.Name}" };

    /// <summary>The scenario at both ends of X/R, and at short-circuit ratios in equal steps of their logarithm.</summary>
    public List<(string Name, Scenario Scenario)> Lines(Scenario scenario)
    {
        if (!(LeastScr <= MostScr && LeastXOverR <= MostXOverR))
        {
            throw new InputException($"{this}: a range is written LOW:HIGH, as in --scr 2:20, or _min and _max in [range].");
        }

        IEnumerable<double> between = Enumerable.Range(1, Steps - 1)
            .Select(step => Figures.Rounded(LeastScr * Math.Pow(MostScr / LeastScr, (double)step / Steps)));
        return
        [
            .. from scr in new[] { LeastScr, MostScr }.Union(between)
               from ratio in new[] { LeastXOverR, MostXOverR }.Distinct()
               select ($"SCR {scr}, X/R {ratio}", scenario.With(
                   [new TomlEntry(Keys.Scr.Key, $"{scr}", "--scr"), new TomlEntry(Keys.XOverR.Key, $"{ratio}", "--x-over-r")])),
        ];
    }

    public override string ToString() => $"SCR {LeastScr} to {MostScr} and X/R {LeastXOverR} to {MostXOverR}";
}
