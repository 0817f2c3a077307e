using System.Runtime.ExceptionServices;
using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Paper;

/// <summary>One controller in one case.</summary>
internal sealed record PaperRun(PaperCase Case, string Controller, string Folder, RunResult Result);

/// <summary>The paper's four cases, dCVOC beside the baseline, in one report.</summary>
internal static class PaperStudy
{
    public const string Dcvoc = "dCVOC";

    private const int RunsPerCase = 3;

    public static List<PaperRun> Run(Rig rig, string folder, Action<double> progress, CancellationToken cancel)
    {
        var runs = new List<PaperRun>();
        foreach (PaperCase paperCase in PaperCase.All)
        {
            RunResult Add(string controller, string subfolder, Scenario scenario)
            {
                subfolder = $"case-{paperCase.Name}/{subfolder}";
                string path = Path.Combine(folder, subfolder);
                void Report(double part) => progress((runs.Count + part) / (RunsPerCase * PaperCase.All.Length));
                var result = new RunResult(new TestPlan(scenario), rig, path, [], Report, cancel);
                result.SaveSummary(path);
                if (result.Fault is { } fault)
                {
                    ExceptionDispatchInfo.Throw(fault);
                }

                runs.Add(new PaperRun(paperCase, controller, subfolder, result));
                return result;
            }

            // The published law delivers u² times its set point, so the fair comparison is at what it really delivers.
            double delivered = Add(Dcvoc, "dcvoc", paperCase.Scenario).Figures.Before!.PPu;
            Scenario baseline = paperCase.Scenario.With("control.law=pll");
            Add("PLL, equal power", "pll-equal-power", baseline.With($"control.p_ref_pu={delivered:0.000}"));
            Add("PLL, set point 1", "pll-set-point-1", baseline);
        }

        SaveSummary(runs, rig, folder);
        SaveReport(runs, rig, Path.Combine(folder, "report.html"));
        return runs;
    }

    public static int Recoveries(List<PaperRun> runs, string controller) =>
        runs.Count(run => run.Controller == controller && run.Result.Passed && run.Result.Verdicts.Recovered == true);

    private static void SaveSummary(List<PaperRun> runs, Rig rig, string folder)
    {
        var summary = new JsonObject
        {
            ["format_version"] = RunResult.FormatVersion,
            ["firmware"] = Names.ToJson(rig.Identity),
            ["mode"] = rig.ModeName,
            ["runs"] = Names.ToJson(runs.Select(run => new
            {
                Case = run.Case.Name,
                run.Controller,
                run.Folder,
                run.Result.Verdicts,
                Measures = run.Result.Figures,
            })),
        };
        SummaryFile.Save(folder, summary);
    }

    private static void SaveReport(List<PaperRun> runs, Rig rig, string path)
    {
        var page = new HtmlPage("dCVOC beside a PLL in the paper's four faults");
        IEnumerable<string> counts = runs.Select(run => run.Controller).Distinct()
            .Select(name => $"{name}: {Recoveries(runs, name)}");
        page.Banner(
            $"Cases recovered, of {PaperCase.All.Length}. {string.Join("; ", counts)}.",
            Recoveries(runs, Dcvoc) == PaperCase.All.Length);
        page.Paragraph(
            "The cases are those of Zhuang et al., " +
            "\"Dispatchable Current Source Virtual Oscillator Control Achieving Global Stability\" " +
            $"(arXiv 2510.26977), with the published law and gains, and a fault of 1 s. {RunReport.Where(rig)}");
        page.Paragraph(
            "The published law delivers u² times its set point. So the baseline runs twice: asked for the power that dCVOC " +
            "delivers, and asked for 1 pu. It has the same inner loop, current limit and reactive demand, and the gains that " +
            "give it the same small-signal response on a stiff grid. Every verdict is computed from its trace: settled means " +
            $"that the current phasor moves under {Verdicts.SettledPu} pu in the fault's last 0.2 s, and recovered that it " +
            $"ends within {Verdicts.RecoveredPu} pu of where it was.");
        page.Table(
            ["Case", "Controller", "Set point", "p before", "u in fault", "q in fault", "Peak current", "Verdict"],
            runs.Select(Row));
        foreach (IGrouping<PaperCase, PaperRun> group in runs.GroupBy(run => run.Case))
        {
            PaperCase c = group.Key;
            TestPlan plan = group.First().Result.Plan;
            page.Heading($"Case {c.Name}: {c.Grid} line of {c.RPu} + {c.XPu}j pu, sag to {c.RetainedPu} pu");
            page.Figures(RunCharts.Quantities([.. group.Select(run => (run.Controller, run.Result.Sketch))], plan));
            page.Figures(RunCharts.Waveforms(group.First().Result.Sketch, plan, $"{Dcvoc}: "));
            page.Folded("The baseline's phase waveforms", () => page.Figures(
                group.Skip(1).SelectMany(run => RunCharts.Waveforms(run.Result.Sketch, plan, $"{run.Controller}: "))));
        }

        page.Save(path);
    }

    private static Cell[] Row(PaperRun run)
    {
        Figures f = run.Result.Figures;
        double setPoint = run.Result.Plan.Scenario[Parameters.PRef];
        double?[] numbers = [setPoint, f.Before?.PPu, f.InEvent?.UPu, f.InEvent?.QPu, f.PeakCurrentPu];
        return [run.Case.Name, run.Controller, .. numbers.Select(RunReport.Number), new Cell(run.Result.Text, run.Result.Passed)];
    }
}
