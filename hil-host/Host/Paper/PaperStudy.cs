using System.Runtime.ExceptionServices;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Paper;

/// <summary>One controller in one case.</summary>
internal sealed record PaperRun(PaperCase Case, string Controller, string Folder, RunResult Result);

/// <summary>The paper's four cases: dCVOC beside the baseline, and each of those beside its grid-forming dual.</summary>
internal sealed class PaperStudy
{
    public const string Dcvoc = "dCVOC";
    public const string Pll = "PLL, set point 1";
    public const string Dvoc = "dVOC";
    public const string Droop = "Droop";

    private const int RunsPerCase = 5;

    private readonly string _folder;
    private readonly Action<double> _progress;
    private readonly CancellationToken _cancel;

    /// <summary>Runs every case, each into a folder of its own.</summary>
    public PaperStudy(Rig rig, string folder, Action<double> progress, CancellationToken cancel)
    {
        (Rig, _folder, _progress, _cancel) = (rig, folder, progress, cancel);
        foreach (PaperCase paperCase in PaperCase.All)
        {
            // The published law delivers u² times its set point, so the fair comparison is at what it really delivers.
            Runs.Add(Run(paperCase, Dcvoc, "dcvoc"));
            string delivered = $"control.p_ref_pu={Runs[^1].Result.Figures.Before!.PPu:0.000}";
            Runs.Add(Run(paperCase, "PLL, equal power", "pll-equal-power", "control.law=pll", delivered));
            Runs.Add(Run(paperCase, Pll, "pll-set-point-1", "control.law=pll"));
        }

        try
        {
            foreach (PaperCase paperCase in PaperCase.All)
            {
                Duals.Add(Run(paperCase, Dvoc, "dvoc", "control.law=dvoc"));
                Duals.Add(Run(paperCase, Droop, "droop", "control.law=droop"));
            }
        }
        catch (InputException refusal)
        {
            // An older firmware has neither law, and the cases above still stand.
            NoDuals = $"The grid-forming laws were not run. {refusal.Message}";
        }
    }

    public Rig Rig { get; }

    /// <summary>dCVOC and the baseline.</summary>
    public List<PaperRun> Runs { get; } = [];

    /// <summary>dVOC and droop.</summary>
    public List<PaperRun> Duals { get; } = [];

    /// <summary>Why <see cref="Duals"/> is empty, or null.</summary>
    public string? NoDuals { get; }

    public bool Passed => Recoveries(Dcvoc) == PaperCase.All.Length;

    public int Recoveries(string controller) =>
        Runs.Count(run => run.Controller == controller && run.Result.Passed && run.Result.Verdicts.Recovered == true);

    public void SaveSummary() => SummaryFile.Save(_folder, new JsonObject
    {
        ["format_version"] = RunResult.FormatVersion,
        ["firmware"] = Names.ToJson(Origin.Of(Rig).Firmware),
        ["build"] = Provenance.ToJson(),
        ["mode"] = Rig.ModeName,
        ["runs"] = Summary(Runs),
        ["duals"] = Summary(Duals),
    });

    private static JsonNode? Summary(List<PaperRun> runs) => Names.ToJson(runs.Select(run => new
    {
        Case = run.Case.Name,
        run.Controller,
        run.Folder,
        run.Result.Verdicts,
        Measures = run.Result.Figures,
    }));

    private PaperRun Run(PaperCase paperCase, string controller, string subfolder, params string[] changes)
    {
        subfolder = $"case-{paperCase.Name}/{subfolder}";
        string path = Path.Combine(_folder, subfolder);
        void Report(double part) => _progress((Runs.Count + Duals.Count + part) / (RunsPerCase * PaperCase.All.Length));
        var result = new RunResult(new TestPlan(paperCase.Scenario.With(changes)), Rig, path, [], Report, _cancel);
        result.SaveSummary(path);
        result.SaveScenario(path);
        if (result.Fault is { } fault)
        {
            ExceptionDispatchInfo.Throw(fault);
        }

        return new PaperRun(paperCase, controller, subfolder, result);
    }
}
