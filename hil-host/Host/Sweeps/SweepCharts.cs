using Dcvoc.Firmware;
using Dcvoc.Host.Reports;
using OxyPlot;
using OxyPlot.Annotations;

namespace Dcvoc.Host.Sweeps;

/// <summary>A sweep's stability maps, and its step responses as curves.</summary>
internal static class SweepCharts
{
    private const int MostPanels = 6;
    private const int MostEdges = 6;

    private static readonly OxyColor s_holds = OxyColor.Parse("#a8d5f2");
    private static readonly OxyColor s_partly = OxyColor.Parse("#fbd9a0");
    private static readonly OxyColor s_fails = OxyColor.Parse("#e8844a");

    private static readonly (string Name, string Unit, Func<PointStep, double?> Of)[] s_curves =
    [
        ("Rise time", "ms", step => 1000 * step.RiseS), ("Settling time", "ms", step => 1000 * step.SettlingS),
        ("Overshoot", "%", step => step.OvershootPercent),
    ];

    /// <summary>
    /// The first two axes span a map, a short third one gives a row of maps each, and the laws stand side by side.
    /// </summary>
    public static IEnumerable<(string, string)> Maps(Sweep sweep, Func<PointResult, bool> good)
    {
        SweepPlan plan = sweep.Plan;
        int Place(PointResult r, int axis) => axis < plan.Axes.Length ? plan.Axes[axis].IndexNear(plan.PointOf(r)[axis]) : 0;
        Axis? panels = plan.Axes.ElementAtOrDefault(2) is { Values.Length: <= MostPanels } third ? third : null;
        for (int panel = 0; panel < (panels?.Values.Length ?? 1); panel++)
        {
            foreach (string law in plan.Laws)
            {
                var cells = sweep.Results.Where(r => plan.LawOf(r) == law && (panels is null || Place(r, 2) == panel))
                    .GroupBy(r => (X: Place(r, 0), Y: Place(r, 1)))
                    .Select(cell => (cell.Key.X, cell.Key.Y, cell.Count(good), cell.Count()));
                string caption = Title(plan, law) + (panels is null ? "" : $", {panels.Key} = {panels.Values[panel]}");
                yield return (caption, Map(plan.Axes[0], plan.Axes.ElementAtOrDefault(1), cells));
            }
        }
    }

    /// <summary>
    /// For each edge of an event, three charts against the first axis, with a line for each law and each value of the other
    /// axes. There are none if that would make more lines than there are colours.
    /// </summary>
    public static IEnumerable<(string Heading, IEnumerable<(string, string)> Charts)> Curves(Sweep sweep)
    {
        SweepPlan plan = sweep.Plan;
        Dictionary<string, string> titles = plan.Laws.ToDictionary(law => law, law => Title(plan, law));
        string Label(PointResult r) => string.Join(", ", plan.Axes.Zip(plan.PointOf(r)).Skip(1)
            .Where(item => item.First.Values.Length > 1).Select(item => $"{item.First.Key.Split('.')[^1]} = {item.Second}")
            .Prepend(titles[plan.LawOf(r)]));
        List<IGrouping<string, PointResult>> lines = [.. sweep.Results.GroupBy(Label)];
        if (!plan.Axes[0].Numeric() || plan.Axes[0].Values.Length < 2 || lines.Count > Chart.Palette.Length)
        {
            return [];
        }

        // An edge keeps its place among a point's steps, even where an axis moves it in time.
        return
            from edge in (sweep.Results.MaxBy(r => r.Steps.Count)?.Steps ?? []).Select(step => step.When).Take(MostEdges).Index()
            let what = $"{edge.Item.Edge} of the {edge.Item.Kind} (event {edge.Item.Event})"
            let signal = Names.Words(edge.Item.Main) + (plan.Mixed() ? " of converter 0" : "")
            select ($"{what}: {signal}", s_curves.Select(curve => (curve.Name, Curve(
                plan, lines, $"{curve.Name.ToLowerInvariant()} ({curve.Unit})",
                r => r.Steps.ElementAtOrDefault(edge.Index) is { } step ? curve.Of(step) : null))));
    }

    /// <summary>A journal may hold a law that this build lacks.</summary>
    private static string Title(SweepPlan plan, string law) =>
        (LawInfo.All.FirstOrDefault(info => info.Key == law)?.Title ?? law) + (plan.Mixed() ? " among others" : "");

    /// <summary>A point with no figure, because it did not settle, leaves a gap.</summary>
    private static string Curve(
        SweepPlan plan, List<IGrouping<string, PointResult>> lines, string title, Func<PointResult, double?> figure)
    {
        Axis axis = plan.Axes[0];
        var chart = new Chart(axis.Key, title, logX: axis.Logarithmic());
        (double low, double high) = (axis.Values.Min(axis.Number)!.Value, axis.Values.Max(axis.Number)!.Value);
        double margin = axis.Logarithmic() ? Math.Pow(high / low, 0.03) : 0.03 * (high - low);
        (chart.X.Minimum, chart.X.Maximum) = axis.Logarithmic() ? (low / margin, high * margin) : (low - margin, high + margin);
        (chart.Y.AbsoluteMinimum, chart.Y.Minimum, chart.Y.MinimumRange) = (0, 0, 1);
        foreach ((int index, IGrouping<string, PointResult> line) in lines.Index())
        {
            DataPoint[] points =
                [.. line.Select(r => new DataPoint(axis.Number(plan.PointOf(r)[0])!.Value, figure(r) ?? double.NaN))
                    .OrderBy(p => p.X)];
            chart.Line(line.Key, points, index).Dots(null, points.Where(p => p.IsDefined()), Chart.Palette[index]);
        }

        return chart.ToSvg();
    }

    private static string Map(Axis across, Axis? second, IEnumerable<(int X, int Y, int Good, int All)> cells)
    {
        Axis up = second ?? new Axis("", [""]);
        var chart = new Chart(across.Key, up.Key);

        // Words need more room than numbers.
        OxyThickness margins = chart.Model.PlotMargins;
        double left = Math.Clamp(42 + (10 * up.Values.Max(value => value.Length)), margins.Left, 2 * margins.Left);
        chart.Model.PlotMargins = new OxyThickness(left, margins.Top, margins.Right, margins.Bottom);
        foreach ((OxyPlot.Axes.Axis scale, Axis axis) in new[] { (chart.X, across), (chart.Y, up) })
        {
            scale.Minimum = -0.5;
            scale.Maximum = axis.Values.Length - 0.5;
            scale.MajorStep = scale.MinorStep = Math.Ceiling(axis.Values.Length / 10.0);
            scale.MajorGridlineStyle = LineStyle.None;
            scale.LabelFormatter = place => axis.Values.ElementAtOrDefault((int)Math.Round(place)) ?? "";
        }

        foreach ((int x, int y, int good, int all) in cells)
        {
            chart.Model.Annotations.Add(new RectangleAnnotation
            {
                MinimumX = x - 0.48,
                MaximumX = x + 0.48,
                MinimumY = y - 0.46,
                MaximumY = y + 0.46,
                Fill = good == all ? s_holds : good == 0 ? s_fails : s_partly,
                Text = Math.Max(across.Values.Length, up.Values.Length) <= 12 ? $"{good}/{all}" : null,
                FontSize = Math.Max(across.Values.Length, up.Values.Length) <= 8 ? Svg.FontSize : 13,
            });
        }

        return chart.ToSvg(height: second is null ? 60 : 220);
    }
}
