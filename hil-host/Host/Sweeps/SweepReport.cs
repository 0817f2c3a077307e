using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Sweeps;

/// <summary>A sweep's files.</summary>
internal static class SweepReport
{
    private const int MostListed = 200;

    public static string[] TallyHeader { get; } =
    [
        "Law", "Points", "Refused", "Tripped", "Not settled", "Not recovered", "In band", "Peak current", "Unsteady before",
        "Absorbing",
    ];

    public static string[] TallyRow(Tally t) =>
    [
        t.Law, $"{t.Points}", $"{t.Refused}", $"{t.Tripped}", $"{t.NotSettled}", $"{t.NotRecovered}", $"{t.InBand}",
        $"{t.PeakCurrentPu:0.000}", $"{t.NotSteadyBefore}", $"{t.Absorbing}",
    ];

    /// <summary>
    /// Moves aside the files that this sweep will write, unless they are of this sweep. Says so, or gives null.
    /// </summary>
    public static string? KeepEarlier(SweepPlan plan, string folder) =>
        JsonNode.DeepEquals(SummaryFile.TryRead(folder)?["plan"], Names.ToJson(plan))
            ? null
            : EarlierResults.KeepFolder(
                folder, [.. HtmlPage.Files, SummaryFile.Name, "sweep.csv", "steps.csv", .. ScenarioFile.Earlier(folder)]);

    /// <summary>Returns a warning about the scenario's file, or null.</summary>
    public static string? Save(Sweep sweep, IReadOnlyList<string> warnings, UnitSystem? units, string folder)
    {
        var summary = new JsonObject
        {
            ["format_version"] = Sweep.FormatVersion,
            ["partial"] = !sweep.Complete,
            ["build"] = Provenance.ToJson(),
            ["converter"] = Converter(sweep.Plan),
            ["plan"] = Names.ToJson(sweep.Plan),
            ["laws"] = Names.ToJson(sweep.Tallies()),
            ["warnings"] = Names.ToJson(warnings),
        };
        SummaryFile.Save(folder, summary);
        bool physical = units is null
            ? sweep.Plan.Keys().Any(key => KeyTable.Lookup(key) is { Physical: true })
            : units == UnitSystem.Si;
        AtomicFile.WriteText(Path.Combine(folder, "sweep.csv"), SweepTables.Points(sweep, physical));
        AtomicFile.WriteText(Path.Combine(folder, "steps.csv"), SweepTables.Steps(sweep));
        Page(sweep, warnings).SaveIn(folder, withFigures: true);
        return ScenarioFile.Save(
            folder, sweep.Plan.Settings.Select(setting => TomlEntry.FromAssignment(setting)), Converter(sweep.Plan),
            $"sweep {string.Join(' ', Options(sweep.Plan))}");
    }

    /// <summary>At the first point, since an axis may change it.</summary>
    private static string Converter(SweepPlan plan)
    {
        try
        {
            return Provenance.Converter(plan.ScenarioOf(0));
        }
        catch (InputException)
        {
            return "with settings that this build does not have";
        }
    }

    private static IEnumerable<string> Options(SweepPlan plan) =>
    [
        $"--laws {string.Join(',', plan.Laws)}",
        .. plan.Axes.Select(axis => $"--{(axis.Pick ? "pick" : "axis")} \"{axis.Key}={string.Join(',', axis.Values)}\""),
        .. plan.RandomPoints > 0 ? new[] { $"--random {plan.RandomPoints} --seed {plan.Seed}" } : [],
        .. plan.Compound ? new[] { "--compound" } : [],
        .. plan.Keys().Any(SweepPlan.IsOfEvent) ? [] : new[] { "--no-event" },
    ];

    private static HtmlPage Page(Sweep sweep, IReadOnlyList<string> warnings)
    {
        SweepPlan plan = sweep.Plan;
        var page = new HtmlPage("Stability maps");
        if (!sweep.Complete)
        {
            page.Banner($"Partial: {sweep.Results.Count} of {plan.Jobs()} runs.", good: false);
        }

        static IEnumerable<Cell> Row(Tally tally) =>
            TallyRow(tally).Select((text, at) => new Cell(text, at == 0 ? tally.Holds() : null));
        page.Warnings(warnings).Table(TallyHeader, sweep.Tallies().Select(Row));
        if (plan.Compound)
        {
            page.Table(TallyHeader, sweep.Results
                .GroupBy(r => (Law: r.Job % plan.Laws.Length, plan.CompoundOf(r.Job)!.Value.Kind)).OrderBy(some => some.Key)
                .Select(some => Row(Tally.Of($"{plan.Laws[some.Key.Law]}, {Names.Words(some.Key.Kind)}", [.. some]))));
        }

        page.Paragraph($"The converter at the first point: {Converter(plan)}.");
        var tolerances = Tolerances.Of(
            new Scenario(plan.Shared().Where(entry => entry.Key.StartsWith("verdict.", StringComparison.Ordinal))),
            Tolerances.SweepRecoveredPu);
        page.Paragraph(
            $"A point holds if it does not trip, if its current phasor moves under {tolerances.SettledPu} pu in the last 0.2 s " +
            $"of the event, and if it is back within {tolerances.RecoveredPu} pu at the end of the run. Each cell of a map " +
            "counts the points that hold, out of those nearest to it.");
        int columns = plan.Laws.Length % 3 == 0 || plan.Laws.Length == 5 ? 3 : 2;
        page.Heading("Settles and recovers").Figures(SweepCharts.Maps(sweep, r => r.Holds()), columns, "holds");
        if (sweep.Results.Any(r => r.DemandPu > 0))
        {
            page.Heading("Reactive current in band")
                .Paragraph("From 0.1 pu under its demand, or under 1 pu if that is less, to 0.2 pu over its demand.")
                .Figures(SweepCharts.Maps(sweep, r => r.InBand == true), columns, "in band");
        }

        foreach ((string heading, IEnumerable<(string, string)> charts) in SweepCharts.Curves(sweep))
        {
            page.Heading(heading).Figures(charts, columns: 3, group: heading);
        }

        List<PointResult> misses =
            [.. sweep.Results.Where(r => !r.Holds()).OrderBy(r => r.Job % plan.Laws.Length).Take(MostListed)];
        if (misses.Count > 0)
        {
            string With(PointResult r) => plan.CompoundOf(r.Job) is var (_, added) ? $", with {string.Join(' ', added)}" : "";
            page.Folded($"The first {misses.Count} points that do not hold", () => page.Table(
                [.. plan.Axes.Select(axis => axis.Key), "law", "what happened"],
                misses.Select(r => plan.PointOf(r).Concat([plan.LawOf(r), Failure(r) + With(r)]).Select(t => new Cell(t)))));
        }

        return page.Folded("The settings that all points share", () => page.Table(
            ["Key", "Value"], plan.Shared().Select(entry => new Cell[] { entry.Key, entry.Text })));
    }

    private static string Failure(PointResult r) => r.Refusal ?? (r.Trip != Firmware.Trip.None
        ? $"tripped on {Names.Words(r.Trip)}"
        : (r.SteadyBefore == false ? "was not steady before the event, " : "") +
            $"moved {RunReport.Number(r.MovementPu)} pu in the event, and ended {RunReport.Number(r.RecoveryErrorPu)} pu away");
}
