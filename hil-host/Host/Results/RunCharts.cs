using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using OxyPlot;

namespace Dcvoc.Host.Results;

/// <summary>The drawings of runs, for one run or for several of the same test.</summary>
internal static class RunCharts
{
    private const int MostStretches = 40;

    private static readonly Dictionary<Plotted, Func<Levels, double>> s_ofLevels = new()
    {
        [Plotted.Power] = levels => levels.PPu,
        [Plotted.ReactivePower] = levels => levels.QPu,
        [Plotted.Voltage] = levels => levels.UPu,
        [Plotted.Current] = levels => levels.IPu,
        [Plotted.ReactiveCurrent] = levels => levels.ReactiveCurrentPu,
    };

    private static readonly (Plotted Signal, Func<Sample, Complex> Of)[] s_waves =
    [
        (new("", "Voltages", "u", "pu", Quantity.PeakVoltage), s => s.U),
        (new("", "Currents", "i", "pu", Quantity.PeakCurrent), s => s.I),
    ];

    /// <summary>Each signal against time. The first run lies on top, with its closed-form equilibrium.</summary>
    public static IEnumerable<(string, string)> Quantities(
        IReadOnlyList<(string Name, Sketch Sketch)> runs, TestPlan plan, UnitSystem units = UnitSystem.Pu)
    {
        // The closed form is that of one converter on a line and a stiff DC source.
        List<(double From, double To, Levels Levels)> equilibria =
            plan.Scenario.HasNetwork || plan.Scenario.HasDcLink || plan.Measured ? [] : Equilibria(plan);
        foreach (Plotted signal in Plotted.OfRun.Where(signal => runs.Any(run => run.Sketch[signal] is not null)))
        {
            (Chart chart, double[] factors) =
                signal.Chart([.. runs.Select(run => (Bases?)run.Sketch.Bases)], units == UnitSystem.Si);
            (chart.X.Minimum, chart.X.Maximum) = (0, plan.EndS);
            Trend.Draw(chart, [.. runs.Select((run, n) => ((string?)run.Name, run.Sketch[signal], factors[n]))]);
            if (equilibria.Count > 0 && s_ofLevels.TryGetValue(signal, out Func<Levels, double>? of))
            {
                IEnumerable<DataPoint> steps = equilibria.SelectMany(e => new DataPoint[]
                {
                    new(e.From, factors[0] * of(e.Levels)), new(e.To, factors[0] * of(e.Levels)), DataPoint.Undefined,
                });
                chart.Line("equilibrium", steps, OxyColors.Black, dashed: true, width: 1.3);
            }

            yield return (signal.Caption, Shaded(chart, plan).ToSvg());
        }
    }

    /// <summary>The phase voltages, then the phase currents, around the first event's start and end.</summary>
    public static IEnumerable<(string, string)> Waveforms(
        Sketch sketch, TestPlan plan, string prefix = "", UnitSystem units = UnitSystem.Pu)
    {
        foreach ((Plotted signal, Func<Sample, Complex> of) in s_waves)
        {
            foreach ((string moment, Window window) in sketch.Waveforms.Where(w => w.Window.Samples.Count > 1))
            {
                (Chart chart, double[] factors) = signal.Chart([sketch.Bases], units == UnitSystem.Si);
                IEnumerable<DataPoint> Phase(Func<(double A, double B, double C), double> phase) =>
                    window.Samples.Select(s => new DataPoint(s.TimeS, phase(SpaceVector.Phases(factors[0] * of(s)))));
                chart.Line("a", Phase(x => x.A)).Line("b", Phase(x => x.B)).Line("c", Phase(x => x.C));
                yield return ($"{prefix}{signal.Caption} at {moment}", Shaded(chart, plan).ToSvg(height: 180));
            }
        }
    }

    public static Chart Shaded(Chart chart, IEnumerable<(double StartS, double EndS)> spans) =>
        spans.Take(MostStretches).Aggregate(chart, (shaded, span) => shaded.Shade(span.StartS, span.EndS));

    /// <summary>The operating point on the positive sequence, in each stretch between events that has one.</summary>
    public static List<(double From, double To, Levels Levels)> Equilibria(TestPlan plan)
    {
        var source = new GridSource(plan.Scenario);
        double end = plan.Recorded && plan.Disturbances is [var first, ..] ? first.StartS : plan.EndS;
        IEnumerable<double> inside = plan.Scenario.Edges(_ => true).Where(t => t < end);
        List<double> edges = [.. inside.Prepend(0).Append(end).Distinct().Take(MostStretches)];
        Scenario scenario = plan.Scenario;
        List<(double From, double To, Levels Levels)> found = [];
        OperatingPoint? usual = null;
        for (int at = 0; at + 1 < edges.Count; at++)
        {
            // A swell is judged against the voltage on the undisturbed grid, which only a set point changes.
            double from = edges[at];
            ParameterSet control = scenario.ControlAt(from);
            if (at == 0 || scenario.Edges(e => e.Kind == EventKind.Setpoint).Contains(from))
            {
                usual = Equilibrium.Solve(control, scenario.Line + scenario.Coupling, scenario[Keys.GridVoltage]);
            }

            Complex line = scenario.LineAt(from) + scenario.Coupling;
            if (Equilibrium.Solve(control, line, source.PositiveAt(from), usual?.U.Magnitude) is { } point)
            {
                var levels = new Levels(point.U.Magnitude, point.I.Magnitude, point.Power.Real, point.Power.Imaginary);
                found.Add((from, edges[at + 1], levels));
            }
        }

        return found;
    }

    private static Chart Shaded(Chart chart, TestPlan plan) =>
        Shaded(chart, plan.Disturbances.Select(span => (span.StartS, Math.Min(span.EndS, plan.EndS))));
}
