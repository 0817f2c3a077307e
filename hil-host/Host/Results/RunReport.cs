using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Results;

/// <summary>The report of one test.</summary>
internal static class RunReport
{
    public static void Save(RunResult run, string title, string? recording, string path)
    {
        TestPlan plan = run.Plan;
        var page = new HtmlPage(title);
        page.Banner(run.Text, run.Passed).Paragraph($"{Setup(plan)} {Where(run.Rig)}");
        if (recording is not null)
        {
            page.Paragraph($"Grid voltage: {recording}");
        }

        page.Figures(RunCharts.Quantities([(LawName(plan), run.Sketch)], plan));
        page.Paragraph("Tinted stretches are events. The equilibrium is the closed form on the positive sequence.");
        page.Heading("Phase waveforms").Figures(RunCharts.Waveforms(run.Sketch, plan));
        page.Heading("Measures").Table(
            ["", "u (pu)", "i (pu)", "p (pu)", "q (pu)", "reactive current (pu)", "movement (pu)"], LevelRows(run.Figures));
        page.Table(["Measure", "Value"], Lines(run).Select(line => new Cell[] { line.Name, line.Value }));
        page.Heading("States").Table(
            ["From (s)", "State"], run.Figures.States.Select(s => new Cell[] { $"{s.TimeS:0.000}", Names.Words(s.State) }));
        page.Folded("Every setting", () => page.Table(["Key", "Value"], Flatten("", plan.Scenario.ToJson())));
        page.Save(path);
    }

    /// <summary>The main figures, for the report and the terminal.</summary>
    public static IEnumerable<(string Name, string Value)> Lines(RunResult run)
    {
        Figures f = run.Figures;
        yield return ("Peak bridge current", $"{f.PeakCurrentPu:0.000} pu");
        if (f.RunningAtS is not null)
        {
            yield return ("Terminal voltage", $"{f.LowestVoltagePu:0.000} to {f.HighestVoltagePu:0.000} pu");
            yield return ("Riding through", $"{f.RidingThroughS:0.000} s");
            yield return ("Most reactive power", $"{f.MostReactivePowerPu:0.000} pu");
        }

        if (f.RecoveryErrorPu is { } error)
        {
            yield return ("Recovery error", $"{error:0.000} pu");
        }

        if (run.Health is { } link)
        {
            yield return ("Link", $"{link.Retries} retries, {link.BadFrames} bad frames, {run.Underruns} underruns");
        }
    }

    public static IEnumerable<(string Name, Levels Levels, double? Movement)> Stages(Figures f) =>
        from stage in new (string Name, Levels? Levels, double? Movement)[]
        {
            ("Before the event", f.Before, f.MovementBeforePu),
            ("End of the event", f.InEvent, f.MovementInEventPu),
            ("End of the run", f.Final, f.MovementAtEndPu),
        }
        where stage.Levels is not null
        select (stage.Name, stage.Levels!, stage.Movement);

    public static string Number(double? value) => value is { } number ? Analysis.Figures.PerUnit(number) : "–";

    public static string Where(Rig rig) =>
        $"Firmware {rig.Identity.FirmwareVersion}, " + (rig.Health is null
            ? "in process."
            : $"in {rig.ModeName} mode on a {Names.Words(rig.Identity.Board)} device, with a simulated plant and the gates off.");

    private static string LawName(TestPlan plan) =>
        LawInfo.Of(plan.Scenario.Control).Title;

    private static string Setup(TestPlan plan) =>
        $"{LawName(plan)} in {(plan.Scenario[Parameters.Numeric] == (int)NumberType.Fixed ? "fixed point" : "float")}, " +
        $"on a line of {plan.Scenario.Line.Real:0.###} + {plan.Scenario.Line.Imaginary:0.###}j pu, " +
        $"with the {(plan.Scenario.Switching ? "switching" : "averaged")} bridge.";

    private static IEnumerable<Cell[]> LevelRows(Figures figures) => Stages(figures).Select(s => new Cell[]
    {
        s.Name, Number(s.Levels.UPu), Number(s.Levels.IPu), Number(s.Levels.PPu), Number(s.Levels.QPu),
        Number(s.Levels.ReactiveCurrentPu), Number(s.Movement),
    });

    private static IEnumerable<Cell[]> Flatten(string key, JsonNode? node) => node switch
    {
        JsonObject table => table.SelectMany(item => Flatten($"{key}.{item.Key}", item.Value)),
        JsonArray array => array.SelectMany((item, index) => Flatten($"{key}.{index + 1}", item)),
        _ => [[key.TrimStart('.'), node?.ToString() ?? ""]],
    };
}
