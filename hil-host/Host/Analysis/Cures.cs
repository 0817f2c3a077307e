using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>Finds what to change in a scenario that fails its check, by checking it again with each likely change.</summary>
internal static class Cures
{
    /// <summary>Sets of <c>KEY=VALUE</c>, each of which makes every condition stable: single changes, or else one pair.</summary>
    public static List<string[]> For(Scenario scenario)
    {
        string[][] remedies = [.. Remedies(scenario).Select(steps => steps.ToArray())];
        List<string[]> cures =
        [
            .. remedies.SelectMany(steps => steps.Where(step => Passes(scenario, step)).Take(1)).Select(step => new[] { step }),
        ];
        IEnumerable<string[]> pairs = remedies.SelectMany(
            (first, index) => remedies.Skip(index + 1), (first, second) => new[] { first[^1], second[^1] });
        return cures.Count > 0 ? cures : [.. pairs.Where(pair => Passes(scenario, pair)).Take(1)];
    }

    /// <summary>The key set to the value times each factor.</summary>
    public static IEnumerable<string> Scaled(Parameter key, double value, params double[] factors) =>
        factors.Select(factor => Assign(key, Parameter.Decimal(Parameter.Millionths(Figures.Rounded(factor * value)))));

    /// <summary>Each remedy's steps, the mildest first.</summary>
    private static IEnumerable<IEnumerable<string>> Remedies(Scenario scenario)
    {
        ParameterSet control = scenario.Control;
        var tuning = new Tuning(control);
        yield return ["control.lvrt=continuous"];
        foreach (IEnumerable<string> remedy in Condition.Healthy(scenario).Model.Remedies(scenario))
        {
            yield return remedy;
        }

        yield return Scaled(Parameters.Kl, scenario[Parameters.Kl], 0.75, 0.5);
        yield return Scaled(Parameters.FeedForward, scenario[Parameters.FeedForward], 0.8, 0.5);
        yield return Scaled(Parameters.Bandwidth, tuning.BandwidthHz, 0.7, 1.5, 0.4);
        yield return [Assign(Parameters.ForwardHz, "auto")];
        yield return Scaled(Parameters.FilterDamping, GainProposal.DampingFor(control), 1);
        yield return Scaled(Parameters.PRef, scenario[Parameters.PRef], 0.9, 0.8, 0.7, 0.5, 0.3);
        yield return Scaled(Keys.Dc, scenario[Keys.Dc], 1.1, 1.2, 1.4);
    }

    private static string Assign(Parameter key, string value) => $"{key.Key}={value}";

    private static bool Passes(Scenario scenario, params string[] changes)
    {
        try
        {
            Scenario changed = scenario.With(changes);
            return changed.Refusal() is null
                && Condition.Of(changed).Concat(GridRange.Conditions(changed))
                    .All(condition => Finding.Of(condition).Verdict == Verdict.Stable);
        }
        catch (InputException)
        {
            // The change is out of range, or gives a circuit that cannot be modelled.
            return false;
        }
    }
}
