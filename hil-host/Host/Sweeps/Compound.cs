using Dcvoc.Files;
using Dcvoc.Host.Scenarios;
using static System.FormattableString;

namespace Dcvoc.Host.Sweeps;

internal enum CompoundKind
{
    RampBefore,
    RampWithin,
    SlowReturn,
    WeakerLine,
    SecondSag,
}

/// <summary>What comes with a random point's sag. Each part is from 0 to 1, and places one quantity in its range.</summary>
internal sealed record Compound(CompoundKind Kind, double[] Parts)
{
    public static Compound Draw(Random random) => new(
        (CompoundKind)random.Next(Enum.GetValues<CompoundKind>().Length),
        [.. Enumerable.Range(0, 4).Select(_ => random.NextDouble())]);

    /// <summary>The KEY=VALUE settings that add it to the scenario's first sag. They leave as long to recover.</summary>
    public string[] Settings(Scenario scenario)
    {
        (int index, GridEvent sag) = scenario.Events.Index().FirstOrDefault(e => e.Item.Kind == EventKind.Sag);
        if (sag is null || sag[GridEvent.Repeat] > 1)
        {
            throw new InputException("--compound needs a sag that does not repeat, or a scenario with no event.");
        }

        double Part(int n, double from, double to) => Math.Round(double.Lerp(from, to, Parts[n]), 3);
        string[] Added(params FormattableString[] keys) =>
            [.. keys.Select(key => $"event.{scenario.Events.Count + 1}.{Invariant(key)}")];
        string[] Ramp(double atS) => Added(
            $"kind=frequency", $"at_s={Math.Max(0, atS):0.######}", $"delta_hz={(Parts[3] < 0.5 ? -1 : 1) * Part(1, 0.2, 2)}",
            $"rate_hz_per_s={Part(2, 1, 4)}");
        string Longer(double byS) => Invariant($"{Keys.Duration.Key}={scenario.DurationS + byS:0.######}");

        (double startS, double endS) = sag.Occurrences.First();
        switch (Kind)
        {
            case CompoundKind.RampBefore:
                return Ramp(startS - Part(0, 0.05, 1));
            case CompoundKind.RampWithin:
                return Ramp(startS + Part(0, 0, sag.DurationS / 2));
            case CompoundKind.SlowReturn:
                return [Invariant($"event.{index + 1}.{GridEvent.Return.Key}={Part(0, 0.1, 2)}"), Longer(Part(0, 0.1, 2))];
            case CompoundKind.WeakerLine:
                // The point's own line is the weaker one, so that no line is outside the range that was asked for.
                (double r, double x, double factor) = (scenario.Line.Real, scenario.Line.Imaginary, Part(0, 1.1, 2));
                return
                [
                    Invariant($"{Keys.GridR.Key}={r / factor:0.######}"), Invariant($"{Keys.GridX.Key}={x / factor:0.######}"),
                    .. Added($"kind=impedance", $"at_s={endS:0.######}", $"r_pu={r:0.######}", $"x_pu={x:0.######}"),
                ];
            default:
                (double pauseS, double lengthS) = (Part(0, 0.05, 1), Part(1, sag.DurationS / 2, sag.DurationS));
                return
                [
                    .. Added(
                        $"kind=sag", $"at_s={endS + pauseS:0.######}", $"duration_s={lengthS}",
                        $"type={GridEvent.Type.Choices[(int)sag[GridEvent.Type]]}", $"retained_pu={Part(2, 0.1, 0.8)}",
                        $"phase_jump_deg={Part(3, -45, 45)}"),
                    Longer(pauseS + lengthS),
                ];
        }
    }
}
