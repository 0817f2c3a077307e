using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using OxyPlot;
using OxyPlot.Annotations;

namespace Dcvoc.Host.Sweeps;

/// <summary>A sweep's table, summary and stability maps.</summary>
internal static class SweepReport
{
    private const int MostPanels = 6;
    private const int MostListed = 200;

    private static readonly OxyColor s_holds = OxyColor.Parse("#a8d5f2");
    private static readonly OxyColor s_partly = OxyColor.Parse("#fbd9a0");
    private static readonly OxyColor s_fails = OxyColor.Parse("#e8844a");

    public static string[] TallyHeader { get; } =
        ["Law", "Points", "Refused", "Tripped", "Not settled", "Not recovered", "In band", "Peak current"];

    public static string[] TallyRow(Tally t) =>
    [
        t.Law, $"{t.Points}", $"{t.Refused}", $"{t.Tripped}", $"{t.NotSettled}", $"{t.NotRecovered}", $"{t.InBand}",
        $"{t.PeakCurrentPu:0.000}",
    ];

    /// <summary>A warning about the runs that count as holding without a full verdict, or null.</summary>
    public static string? Unjudged(Sweep sweep) => sweep.Results.Count(result => result.Unjudged()) is > 0 and int count
        ? $"{count} of {sweep.Results.Count} runs were not judged on settling or on recovery, and count as holding. " +
            "Both need an event that starts after 1 s, lasts 0.4 s, and is over 1 s before duration_s."
        : null;

    public static void Save(Sweep sweep, string folder)
    {
        var summary = new JsonObject
        {
            ["format_version"] = Sweep.FormatVersion,
            ["partial"] = !sweep.Complete,
            ["plan"] = Names.ToJson(sweep.Plan),
            ["laws"] = Names.ToJson(sweep.Tallies()),
        };
        SummaryFile.Save(folder, summary);
        AtomicFile.WriteText(Path.Combine(folder, "sweep.csv"), Table(sweep));
        Page(sweep).Save(Path.Combine(folder, "report.html"));
    }

    private static string[] PointOf(SweepPlan plan, PointResult result) => plan.Points()[result.Job / plan.Laws.Length];

    private static string LawOf(SweepPlan plan, PointResult result) => plan.Laws[result.Job % plan.Laws.Length];

    private static string Table(Sweep sweep)
    {
        var text = new StringBuilder();
        text.AppendJoin(',', sweep.Plan.Axes.Select(axis => CsvText.Field(axis.Key))).Append(
            ",law,settled,recovered,in_band,trip,movement_pu,recovery_error_pu,i_peak_pu,u_pu," +
            "reactive_current_pu,demand_pu,refusal\n");
        foreach (PointResult r in sweep.Results)
        {
            bool?[] verdicts = [r.Settled, r.Recovered, r.InBand];
            double?[] figures = [r.MovementPu, r.RecoveryErrorPu, r.PeakCurrentPu, r.VoltagePu, r.ReactiveCurrentPu, r.DemandPu];
            string?[] cells =
            [
                .. PointOf(sweep.Plan, r).Select(value => Axis.Number(value) is null ? CsvText.Field(value) : value),
                CsvText.Field(LawOf(sweep.Plan, r)),
                .. verdicts.Select(verdict => verdict switch { true => "1", false => "0", _ => "" }),
                Names.Of(r.Trip),
                .. figures.Select(figure => figure?.ToString("0.#####", CultureInfo.InvariantCulture)),
                CsvText.Field(r.Refusal ?? ""),
            ];
            text.AppendJoin(',', cells).Append('\n');
        }

        return text.ToString();
    }

    private static HtmlPage Page(Sweep sweep)
    {
        SweepPlan plan = sweep.Plan;
        var page = new HtmlPage("Stability maps");
        if (!sweep.Complete)
        {
            page.Banner($"Partial: {sweep.Results.Count} of {plan.Jobs()} runs.", good: false);
        }

        if (Unjudged(sweep) is { } warning)
        {
            page.Banner(warning, good: false);
        }

        page.Table(TallyHeader, sweep.Tallies().Select(
            tally => TallyRow(tally).Select((text, at) => new Cell(text, at == 0 ? tally.Holds() : null))));
        page.Paragraph(
            "A point holds if it does not trip, if its current phasor moves under 0.02 pu in the last 0.2 s of the event, " +
            "and if it is back within 0.02 pu at the end of the run. Each cell counts the points that hold, out of those " +
            $"nearest to it. Settings: {string.Join(", ", plan.Settings)}. Firmware {plan.FirmwareVersion}.");
        page.Heading("Settles and recovers").Figures(Maps(sweep, r => r.Holds()), plan.Laws.Length);
        if (sweep.Results.Any(r => r.InBand is not null))
        {
            page.Heading("Reactive current within −0.1 to +0.2 pu of its demand")
                .Figures(Maps(sweep, r => r.InBand == true), plan.Laws.Length);
        }

        List<PointResult> misses =
            [.. sweep.Results.Where(r => !r.Holds()).OrderBy(r => r.Job % plan.Laws.Length).Take(MostListed)];
        return misses.Count == 0 ? page : page.Folded($"The first {misses.Count} points that do not hold", () => page.Table(
            [.. plan.Axes.Select(axis => axis.Key), "law", "what happened"],
            misses.Select(r => PointOf(plan, r).Append(LawOf(plan, r)).Append(Failure(r)).Select(text => new Cell(text)))));
    }

    private static string Failure(PointResult r) => r.Refusal ?? (r.Trip != Firmware.Trip.None
        ? $"tripped on {Names.Words(r.Trip)}"
        : $"moved {RunReport.Number(r.MovementPu)} pu in the event, and ended {RunReport.Number(r.RecoveryErrorPu)} pu away");

    /// <summary>
    /// The first two axes span a map, a short third one gives a row of maps each, and the laws stand side by side.
    /// </summary>
    private static IEnumerable<(string, string)> Maps(Sweep sweep, Func<PointResult, bool> good)
    {
        SweepPlan plan = sweep.Plan;
        int Place(PointResult r, int axis) => axis < plan.Axes.Length ? plan.Axes[axis].IndexNear(PointOf(plan, r)[axis]) : 0;
        Axis? panels = plan.Axes.ElementAtOrDefault(2) is { Values.Length: <= MostPanels } third ? third : null;
        for (int panel = 0; panel < (panels?.Values.Length ?? 1); panel++)
        {
            foreach (string law in plan.Laws)
            {
                var cells = sweep.Results.Where(r => LawOf(plan, r) == law && (panels is null || Place(r, 2) == panel))
                    .GroupBy(r => (X: Place(r, 0), Y: Place(r, 1)))
                    .Select(cell => (cell.Key.X, cell.Key.Y, cell.Count(good), cell.Count()));
                string name = law == "pll" ? "PLL baseline" : "dCVOC";
                string caption = panels is null ? name : $"{name}, {panels.Key} = {panels.Values[panel]}";
                yield return (caption, Map(plan.Axes[0], plan.Axes.ElementAtOrDefault(1) ?? new Axis("", [""]), cells));
            }
        }
    }

    private static string Map(Axis across, Axis up, IEnumerable<(int X, int Y, int Good, int All)> cells)
    {
        var chart = new Chart(across.Key, up.Key);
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
            });
        }

        return chart.ToSvg();
    }
}
