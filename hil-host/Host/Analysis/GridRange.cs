using Dcvoc.Files;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>The grids that a converter must work on.</summary>
internal sealed record GridRange(double LeastScr, double MostScr, double LeastXOverR, double MostXOverR)
{
    private const int Steps = 4;

    public double MostResistance => 1 / (LeastScr * Math.Sqrt(1 + (LeastXOverR * LeastXOverR)));

    /// <summary>The scenario at both ends of X/R, and at short-circuit ratios in equal steps of their logarithm.</summary>
    public List<(string Name, Scenario Scenario)> Lines(Scenario scenario)
    {
        if (!(LeastScr <= MostScr && LeastXOverR <= MostXOverR))
        {
            throw new InputException($"{this}: a range is written LOW:HIGH, as in --scr 2:20.");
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
