using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>One state of a scenario's grid and set point, held for as long as it takes to settle.</summary>
/// <param name="Line">At the nominal frequency.</param>
/// <param name="Source">The magnitude of the source's positive sequence.</param>
internal sealed record Condition(string Name, Scenario Scenario, ParameterSet Control, Complex Line, double Source, double Hz)
{
    /// <summary>The terminal voltage before the event, against which the controller judges a swell.</summary>
    public double? UsualVoltage { get; init; }

    /// <summary>The angle of the source's positive sequence, in radians. At rest it matters only in a deep sag.</summary>
    public double Jump { get; init; }

    /// <summary>Whether the source also has a negative sequence or harmonics, which the analysis leaves out.</summary>
    public bool Distorted { get; init; }

    public double LastsS { get; init; } = double.PositiveInfinity;

    /// <summary>Throws for a law that has none.</summary>
    public LawModel Model => LawModel.Of(Control) ?? throw new InputException(
        $"{LawModel.Missing(Control)} Use dcvoc run or dcvoc sweep, or give it a model as docs/your-own-law.md shows.");

    /// <summary>The frequency less the nominal one.</summary>
    public double OffHz => Hz - Control.Number(Parameters.NominalHz);

    /// <summary>The frequency over the nominal one, by which reactances grow.</summary>
    public double Speed => Hz / Control.Number(Parameters.NominalHz);

    /// <summary>All from the terminal to the source, at this frequency: the line, and the scenario's coupling to it.</summary>
    public Complex Impedance => new((Line + Scenario.Coupling).Real, (Line + Scenario.Coupling).Imaginary * Speed);

    /// <summary>The fundamental of the square wave that the dead time and the devices' drop set against the current.</summary>
    public double BridgeLoss => 4 / Math.PI * (Scenario[StageKeys.Drop] + (Scenario[Keys.Dc] * DeadShare));

    /// <summary>
    /// The dead time over the period. The averaged plant may have none, but a real bridge does. So it counts there too,
    /// unless the law would make room for it by moving away from the point at which that plant rests.
    /// </summary>
    private double DeadShare =>
        Scenario.Switching || StageKeys.AveragesDeadTime(Scenario) || !LawInfo.Of(Control).UsesSupport(Control)
            ? StageKeys.DeadShare(Control)
            : 0;

    /// <summary>One converter on its line, with an ideal stage, no events, and these parameters.</summary>
    public static Scenario Steady(Scenario scenario, ParameterSet control) => new(
        Keys.All.Except([Keys.Scr, Keys.XOverR]).Concat([NetworkKeys.TransformerR, NetworkKeys.TransformerX])
            .Select(key => new TomlEntry(key.Key, key.Format(scenario.Value(key)), "the scenario"))
            .Concat(TomlEntry.FromSet(control, "the scenario")));

    /// <summary>The state before any event.</summary>
    public static Condition Healthy(Scenario scenario) =>
        new("healthy grid", scenario, scenario.Control, scenario.Line, scenario[Keys.GridVoltage], scenario[Keys.GridFrequency]);

    /// <summary>The healthy grid, then each different state that the events bring about, alone or together.</summary>
    public static List<Condition> Of(Scenario scenario)
    {
        var source = new GridSource(scenario);
        List<Condition> conditions = [Healthy(scenario)];
        List<double> edges = [.. scenario.Edges(_ => true).Where(time => time < scenario.DurationS), scenario.DurationS];
        foreach ((double start, double end) in edges.Zip(edges.Skip(1)))
        {
            GridEvent[] active = [.. scenario.Events.Where(e => e.ActiveAt(start))];
            Condition before = conditions[0] with { Control = scenario.ControlAt(start), Line = scenario.LineAt(start) };
            Condition during = before with
            {
                Name = $"{string.Join(" and ", active.Select(e => e.Name).Distinct())} at {start:0.###} s",
                Source = source.PositiveAt(start).Magnitude,
                Jump = source.PositiveAt(start).Phase,

                // A ramp is judged where it has got to by the end.
                Hz = source.FrequencyAt(Math.Max(start, end - 1e-6)),
                Distorted = active.Any(e => e.Distorts),
                LastsS = end - start,
            };
            if (active.Length > 0 && !conditions.Skip(1).Any(during.IsLike))
            {
                conditions.Add(during with { UsualVoltage = before.Solve()?.U.Magnitude });
            }
        }

        return conditions;
    }

    public OperatingPoint? Solve() => Equilibrium.Solve(this);

    /// <summary>The bridge's current and voltage at this point, by the filter that the plant has.</summary>
    public (Complex Current, Complex Voltage) Bridge(OperatingPoint point)
    {
        var capacitor = new Complex(0, Scenario[Parameters.FilterC] * Scenario[Keys.CapacitorFactor] * Speed);
        var inductor = new Complex(
            Scenario[Parameters.FilterR], Scenario[Parameters.FilterL] * Scenario[Keys.InductorFactor] * Speed);
        Complex current = point.I + (point.U * capacitor / (1 + (capacitor * Scenario[Parameters.FilterDamping])));
        return (current, point.U + (inductor * current));
    }

    /// <summary>The size of the voltage that the controller must ask of the bridge at this point.</summary>
    public double AskedVoltage(OperatingPoint point)
    {
        (Complex current, Complex voltage) = Bridge(point);
        return (voltage + Complex.FromPolarCoordinates(BridgeLoss, current.Phase)).Magnitude;
    }

    private bool IsLike(Condition other) =>
        Line == other.Line && Math.Abs(Source - other.Source) + Math.Abs(Hz - other.Hz) < 1e-6 && Distorted == other.Distorted
        && Parameters.All.All(parameter => Control.Get(parameter) == other.Control.Get(parameter));
}
