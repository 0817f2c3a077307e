using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Paper;

/// <summary>The page of <c>dcvoc paper</c>.</summary>
internal static class PaperReport
{
    public static void Save(PaperStudy study, string folder)
    {
        List<PaperRun> runs = study.Runs;
        var tolerances = Tolerances.Of(study.Runs[0].Result.Plan.Scenario);
        var page = new HtmlPage("dCVOC beside a PLL in the paper's four faults");
        IEnumerable<string> counts = runs.Select(run => run.Controller).Distinct()
            .Select(name => $"{name}: {study.Recoveries(name)}");
        page.Banner($"Cases recovered, of {PaperCase.All.Length}. {string.Join("; ", counts)}.", study.Passed);
        page.Paragraph(
            "The cases are those of Zhuang et al., " +
            "\"Dispatchable Current Source Virtual Oscillator Control Achieving Global Stability\" " +
            $"(arXiv 2510.26977), with the published law and gains, and a fault of 1 s. {Origin.Of(study.Rig).Where}");
        page.Paragraph(
            "The published law delivers u² times its set point. So the baseline runs twice: asked for the power that dCVOC " +
            "delivers, and asked for 1 pu. It has the same inner loop, current limit and reactive demand, and the gains that " +
            "give it the same small-signal response on a stiff grid. Every verdict is computed from its trace: settled means " +
            $"that the current phasor moves under {tolerances.SettledPu} pu in the fault's last 0.2 s, and recovered that it " +
            $"ends within {tolerances.RecoveredPu} pu of where it was.");
        page.Table(
            ["Case", "Controller", "Set point", "p before", "u in fault", "q in fault", "Peak current", "Verdict"],
            runs.Select(Row));
        foreach (IGrouping<PaperCase, PaperRun> group in runs.GroupBy(run => run.Case))
        {
            PaperCase c = group.Key;
            TestPlan plan = group.First().Result.Plan;
            page.Heading($"Case {c.Name}: {c.Grid} line of {c.RPu} + {c.XPu}j pu, sag to {c.RetainedPu} pu");
            page.Figures(RunCharts.Quantities([.. group.Select(run => (run.Controller, run.Result.Sketch))], plan).Take(4));
            page.Figures(RunCharts.Waveforms(group.First().Result.Sketch, plan, $"{PaperStudy.Dcvoc}: "));
            page.Folded("The baseline's phase waveforms", () => page.Figures(
                group.Skip(1).SelectMany(run => RunCharts.Waveforms(run.Result.Sketch, plan, $"{run.Controller}: "))));
        }

        Duality(page, study);
        page.SaveIn(folder, withFigures: true);
    }

    private static void Duality(HtmlPage page, PaperStudy study)
    {
        page.Heading("The duality");
        if (study.NoDuals is { } reason)
        {
            page.Warnings([reason]);
            return;
        }

        page.Paragraph(
            "The paper makes dCVOC from dVOC, and reads the PLL as droop control, by swapping voltage and current. A " +
            "grid-forming law steers a voltage, and its current follows from the grid. A grid-following law steers a current, " +
            "and its voltage follows. Here dVOC and droop meet the same faults on their default gains, behind the same " +
            "current limit and current loop.");
        page.Table(
            ["Law", "Steers", "Its angle follows", "Its size follows", "On a healthy grid it holds"],
            [
                [PaperStudy.Dcvoc, "the current", "q/i²", "p/i²", "p/i² at the set point"],
                [PaperStudy.Dvoc, "the voltage", "p/u²", "q/u², and the voltage's error", "p/u² at the set point"],
                ["PLL", "the current", "the voltage across its frame, which is q/i", "p", "p at the set point"],
                [PaperStudy.Droop, "the voltage", "p", "q, and the voltage's error", "p at the set point"],
            ]);
        page.Paragraph(
            "The table shows what each law held before the fault, with a set point of 1. The marked cell is the one that " +
            "its equations fix. It is red where the law missed 1 by over 0.01, as a ride-through rule or the current limit " +
            "can make it do.");
        string[] order = [PaperStudy.Dcvoc, PaperStudy.Dvoc, PaperStudy.Pll, PaperStudy.Droop];
        List<PaperRun> runs =
        [
            .. study.Runs.Concat(study.Duals).Where(run => order.Contains(run.Controller))
                .OrderBy(run => run.Case.Name, StringComparer.Ordinal).ThenBy(run => Array.IndexOf(order, run.Controller)),
        ];
        page.Table(["Case", "Controller", "p/i²", "p/u²", "p", "u in fault", "i in fault", "Verdict"], runs.Select(DualRow));
        foreach (IGrouping<PaperCase, PaperRun> group in runs.GroupBy(run => run.Case))
        {
            page.Paragraph($"Case {group.Key.Name}, with all four laws:");
            page.Figures(RunCharts.Quantities(
                [.. group.Select(run => (run.Controller, run.Result.Sketch))], group.First().Result.Plan).Take(4));
        }
    }

    private static Cell[] DualRow(PaperRun run)
    {
        Figures f = run.Result.Figures;
        double?[] held = f.Before is { } at ? [at.PPu / at.IPu / at.IPu, at.PPu / at.UPu / at.UPu, at.PPu] : [null, null, null];
        int own = run.Controller switch { PaperStudy.Dcvoc => 0, PaperStudy.Dvoc => 1, _ => 2 };
        return
        [
            run.Case.Name, run.Controller,
            .. held.Select((value, index) => new Cell(RunReport.Number(value), index == own ? value is > 0.99 and < 1.01 : null)),
            RunReport.Number(f.InEvent?.UPu), RunReport.Number(f.InEvent?.IPu), new Cell(run.Result.Text, run.Result.Passed),
        ];
    }

    private static Cell[] Row(PaperRun run)
    {
        Figures f = run.Result.Figures;
        double setPoint = run.Result.Plan.Scenario[Parameters.PRef];
        double?[] numbers = [setPoint, f.Before?.PPu, f.InEvent?.UPu, f.InEvent?.QPu, f.PeakCurrentPu];
        return [run.Case.Name, run.Controller, .. numbers.Select(RunReport.Number), new Cell(run.Result.Text, run.Result.Passed)];
    }
}
