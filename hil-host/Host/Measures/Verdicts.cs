using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Measures;

/// <summary>How far the current's phasor may move, and how near it must end. Null means not judged.</summary>
internal sealed record Tolerances(double SettledPu, double RecoveredPu)
{
    /// <summary>Wide, because a run may end while the law's slow mode still decays.</summary>
    public const double RunRecoveredPu = 0.05;

    /// <summary>A sweep leaves 3 s to recover.</summary>
    public const double SweepRecoveredPu = 0.02;

    /// <summary>Those that the scenario states, and otherwise the command's own.</summary>
    public static Tolerances Of(Scenario scenario, double recoveredPu = RunRecoveredPu) =>
        new(scenario[Keys.Settled], scenario.IsAuto(Keys.Recovered) ? recoveredPu : scenario[Keys.Recovered]);

    public bool? Settled(double? movementPu) => movementPu is null ? null : movementPu < SettledPu;

    public bool? Steady(double? distancePu) => distancePu is null ? null : distancePu < RecoveredPu;
}

/// <summary>What the figures amount to. Null means not judged.</summary>
internal sealed record Verdicts(
    bool Connected, bool? SteadyBefore, bool? SettledInEvent, bool? Recovered, bool? SteadyAtEnd, string Text)
{
    public bool Passed => Connected && Recovered != false && SteadyAtEnd != false;

    /// <summary>With no tolerances given, those of a run that states none.</summary>
    public static Verdicts Of(Figures f, Tolerances? tolerances = null)
    {
        tolerances ??= Tolerances.Of(new Scenario([]));
        bool? before = tolerances.Steady(f.MovementBeforePu);
        bool? settled = tolerances.Settled(f.MovementInEvents());
        bool? steady = tolerances.Steady(f.MovementAtEndPu);
        bool? recovered = tolerances.Steady(f.RecoveryErrorPu);
        if (f.TripAtS is not null || f.Trip != Trip.None)
        {
            // A measurement does not show the cause.
            string what = f.Trip == Trip.None ? "Stopped delivering current" : $"Tripped on {Names.Words(f.Trip)}";
            return new Verdicts(false, null, null, recovered is null ? null : false, null, $"{what} at {f.TripAtS:0.000} s.");
        }

        if (f.RunningAtS is null)
        {
            return new Verdicts(
                f.SimulatedS < 0.5, null, null, null, null,
                    f.States is [] ? "Delivered no current." : "Still synchronising at the end.");
        }

        if (before == false && steady == false)
        {
            return new Verdicts(
                true, before, settled, false, steady, "Stayed connected, but had no steady state, even before the event.");
        }

        string?[] parts =
        [
            before == false ? "had no steady state before the event" : null,
            settled switch { true => "settled in the event", false => "was still moving at the event's end", _ => null },
            recovered switch { true => "recovered", false => "did not recover", _ => null },
            steady == false ? "is not steady at the end" : steady == true && recovered != true ? "is steady at the end" : null,
        ];
        string text = f.States is [.., { State: ConverterState.Idle } off]
            ? $"Stayed connected until it was stopped at {off.TimeS:0.000} s"
            : string.Join(", ", parts.Prepend("Stayed connected").OfType<string>());
        return new Verdicts(true, before, settled, recovered, steady, text + ".");
    }

    /// <summary>Of several converters: a verdict is false if it is for any, and the text is that of the first to fail.</summary>
    public static Verdicts Together(IReadOnlyList<Verdicts> each)
    {
        bool? All(Func<Verdicts, bool?> verdict) => each.Select(verdict).Aggregate((a, b) => a & b);
        (int index, Verdicts worst) = each.Index().OrderBy(item => item.Item.Connected).ThenBy(item => item.Item.Passed)
            .ThenBy(item => item.Item.SettledInEvent != false).First();
        string text = each.Count == 1 ? worst.Text
            : each.All(other => other.Text == worst.Text) ? $"All {each.Count} converters: {worst.Text}"
            : $"Converter {index}: {worst.Text} {each.Count(other => other.Passed)} of {each.Count} converters passed.";
        return new Verdicts(
            each.All(v => v.Connected), All(v => v.SteadyBefore), All(v => v.SettledInEvent), All(v => v.Recovered),
            All(v => v.SteadyAtEnd), text);
    }
}
