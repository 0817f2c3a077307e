using System.Numerics;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using OxyPlot;

namespace Dcvoc.Host.Results;

/// <summary>The drawings of runs, for one run or for several of the same test.</summary>
internal static class RunCharts
{
    private const int MostStretches = 40;

    /// <summary>p, q, u and i against time. The first run lies on top, with its closed-form equilibrium.</summary>
    public static IEnumerable<(string, string)> Quantities(IReadOnlyList<(string Name, Sketch Sketch)> runs, TestPlan plan)
    {
        List<(double From, double To, Levels Levels)> equilibria = Equilibria(plan);
        foreach (Quantity quantity in Quantity.All)
        {
            var chart = new Chart("time (s)", quantity.Axis);
            chart.X.Minimum = 0;
            chart.X.Maximum = plan.EndS;
            foreach ((int index, (string name, Sketch sketch)) in runs.Index().Reverse())
            {
                chart.Line(name, sketch.Curve(quantity), Chart.Palette[index]);
            }

            if (equilibria.Count > 0)
            {
                IEnumerable<DataPoint> steps = equilibria.SelectMany(e => new DataPoint[]
                {
                    new(e.From, quantity.Of(e.Levels)), new(e.To, quantity.Of(e.Levels)), DataPoint.Undefined,
                });
                chart.Line("equilibrium", steps, OxyColors.Black, dashed: true);
            }

            yield return (quantity.Caption, Shaded(chart, plan).ToSvg());
        }
    }

    /// <summary>The phase voltages, then the phase currents, around the first event's start and end.</summary>
    public static IEnumerable<(string, string)> Waveforms(Sketch sketch, TestPlan plan, string prefix = "")
    {
        (string Name, string Axis, Func<Sample, Complex> Of)[] kinds =
            [("Voltages", "u (pu)", s => s.U), ("Currents", "i (pu)", s => s.I)];
        foreach ((string name, string axis, Func<Sample, Complex> of) in kinds)
        {
            foreach ((string moment, Window window) in sketch.Waveforms.Where(w => w.Window.Samples.Count > 1))
            {
                Chart chart = new Chart("time (s)", axis)
                    .Line("a", window.Samples.Select(s => new DataPoint(s.TimeS, SpaceVector.Phases(of(s)).A)))
                    .Line("b", window.Samples.Select(s => new DataPoint(s.TimeS, SpaceVector.Phases(of(s)).B)))
                    .Line("c", window.Samples.Select(s => new DataPoint(s.TimeS, SpaceVector.Phases(of(s)).C)));
                yield return ($"{prefix}{name} at {moment}", Shaded(chart, plan).ToSvg(height: 190));
            }
        }
    }

    /// <summary>The operating point on the positive sequence, in each stretch between events that has one.</summary>
    public static List<(double From, double To, Levels Levels)> Equilibria(TestPlan plan)
    {
        var source = new GridSource(plan.Scenario);
        double end = plan.Recorded && plan.Disturbances is [var first, ..] ? first.StartS : plan.EndS;
        IEnumerable<double> inside = plan.Scenario.Edges(_ => true).Where(t => t < end);
        List<double> edges = [.. inside.Prepend(0).Append(end).Distinct().Take(MostStretches)];
        return
        [
            .. from stretch in edges.Zip(edges.Skip(1))
               let point = Equilibrium.Solve(
                   plan.Scenario.ControlAt(stretch.First), plan.Scenario.LineAt(stretch.First), source.PositiveAt(stretch.First),
                   UsualVoltage(plan, stretch.First))
               where point is not null
               let levels = new Levels(point.U.Magnitude, point.I.Magnitude, point.Power.Real, point.Power.Imaginary)
               select (stretch.First, stretch.Second, levels),
        ];
    }

    /// <summary>A swell is judged against the voltage on the undisturbed grid.</summary>
    private static double? UsualVoltage(TestPlan plan, double timeS) =>
        Equilibrium.Solve(plan.Scenario.ControlAt(timeS), plan.Scenario.Line, plan.Scenario[Scenarios.Keys.GridVoltage])
            ?.U.Magnitude;

    private static Chart Shaded(Chart chart, TestPlan plan) => plan.Disturbances.Take(MostStretches)
        .Aggregate(chart, (shaded, span) => shaded.Shade(span.StartS, Math.Min(span.EndS, plan.EndS)));
}
