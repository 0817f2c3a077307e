using System.Xml.Linq;
using Dcvoc.Files;
using Dcvoc.Host.Comparing;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Results;

public sealed class CompareTests : IDisposable
{
    /// <summary>That of the released sample, apart from its gain of 30.</summary>
    private const string Step = "duration_s=0.9 event.kind=setpoint event.at_s=0.6 event.p_ref_pu=0.5 output.period_s=0.005";

    private static readonly string s_samples = Path.Combine(Needs.RepositoryRoot, "tests", "Host.Tests", "Samples", "v1");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void One_command_draws_two_runs_into_a_figure_for_a_column()
    {
        ShellResult result =
            Shell.Dcvoc("compare", Run("a", "kp=30"), Run("b", "kp=60"), "--out", _scratch["out"], "--from", "0.5");
        Assert.Equal(0, result.ExitCode);
        XElement svg = XElement.Load(_scratch["out/plot-active-power.svg"]);
        Assert.Equal(("http://www.w3.org/2000/svg", "3.5in"), (svg.Name.NamespaceName, (string?)svg.Attribute("width")));
        Assert.Equal(8, (double)svg.Attribute("font-size")! * 3.5 * 72 / 540, 0.01);
        Assert.StartsWith("0.5 0.9", (string?)svg.Attribute("data-x"), StringComparison.Ordinal);
        Assert.Equal(
            ["kp = 30", "kp = 60"],
            svg.Descendants().Where(e => e.Name.LocalName == "text" && e.Value.Contains('=')).Select(e => e.Value));
        Assert.Equal(6, Directory.GetFiles(_scratch["out"], "*.svg").Length);
    }

    [Theory]
    [InlineData("grid.scr=3", "grid.scr=10", "scr = 3|scr = 10")]
    [InlineData("law=dcvoc k_l=3", "law=pll", "law = dcvoc, k_l = 3|law = pll, k_l = 2")]
    [InlineData("filter.l_h=8mH", "filter.l_h=6mH", "filter.l_h = 8 mH|filter.l_h = 6 mH")]
    [InlineData("", "event.q_ref_pu=0.1", "event.q_ref_pu = none|event.q_ref_pu = 0.1")]
    [InlineData("", "", "a|b")]
    [InlineData("kp=30 k_l=3 k_s=0.9 k_plli=5", "", "a|b")]
    public void Runs_are_labelled_by_what_differs(string first, string second, string labels) =>
        Assert.Equal(labels.Split('|'), Compare(Run("a", first), Run("b", second)).Labels);

    [Fact]
    public void A_run_of_the_first_release_is_labelled_and_measured_from_its_trace()
    {
        Comparison comparison = Compare(Path.Combine(s_samples, "run"), Run("new", "kp=60"));
        Assert.All(new[] { "kp = 30", "kp = 60" }, (label, n) => Assert.Contains(label, comparison.Labels[n]));
        string[] step = comparison.StepRows().First(row => row[0] == comparison.Labels[0] && row[2] == "Active power");
        Assert.Equal(0.5, Si.Parse(step[4].Split(' ')[0], "")!.Value, 0.03);
        Assert.Equal(6, comparison.Page().FigureFiles.Count());
    }

    [Fact]
    public void Captures_are_measured_at_their_trigger_and_a_run_joins_them_at_its_event()
    {
        // The second is triggered by a level, 6 ms into its step.
        string Lag(int kp, int lateBy)
        {
            float[] values =
                [.. Enumerable.Range(-200, 2000).Select(n => (float)(0.5 + (0.5 * Math.Exp(-kp * Math.Max(0, n) * 2e-4))))];
            CaptureFile.Save(
                new Capture("falling", 2e-4, 200 + lateBy, 50, [new("p", "pu", values)])
                {
                    Settings = new() { ["control.kp"] = kp },
                },
                _scratch[$"{kp}.csv"]);
            return _scratch[$"{kp}.csv"];
        }

        Comparison comparison = Compare(Lag(40, 0), Lag(80, 30), Run("run", "kp=60"));
        Assert.Equal(["kp = 40", "kp = 80", "kp = 60"], comparison.Labels);
        Assert.Equal(
            [$"{1000 * Math.Log(9) / 40:0.0} ms", $"{1000 * Math.Log(9) / 80:0.0} ms"],
            comparison.StepRows().Take(2).Select(row => row[5]));

        // All three lines fall at the same place in the figure.
        comparison.Page().SaveIn(_scratch["out"], withFigures: true);
        double[] falls =
        [
            .. from line in XElement.Load(_scratch["out/plot-active-power.svg"]).Elements()
                .Single(e => (string?)e.Attribute("class") == "data").Elements()
               let points = ((string)line.Attribute("points")!).Split(' ')
                   .Select(p => p.Split(',').Select(v => Si.Parse(v, "")!.Value).ToArray()).ToArray()
               select points.First(point => point[1] > points[0][1] + 20)[0],
        ];
        Assert.Equal(3, falls.Length);
        Assert.InRange(falls.Max() - falls.Min(), 0, 30);
    }

    [Fact]
    public void A_capture_of_the_first_release_goes_by_its_name()
    {
        string capture = Path.Combine(s_samples, "bare-capture.csv");
        string tidied = _scratch.Write("tidied.csv", File.ReadAllText(capture).Replace("ua_pu", "Ua Pu").Replace(",50\n", ",\n"));
        Assert.Equal(["ua_pu"], Compared.Load(tidied).Signals.Keys);

        Comparison comparison = Compare(capture, Run("run", ""));
        Assert.Equal(["bare-capture.csv", "run"], comparison.Labels);
        Assert.Equal(["plot-ua.svg", "plot-frequency.svg"], comparison.Page().FigureFiles);
        Assert.Contains(comparison.Warnings, warning => warning.EndsWith("does not say its settings.", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(null, "neither a run")]
    [InlineData("{", "not valid JSON")]
    [InlineData("""{"format_version": 1, "laws": []}""", "not the summary of one run")]
    [InlineData("""{"format_version": 2, "verdicts": {}, "measures": {}}""", "from a later dcvoc")]
    [InlineData("""{"format_version": "one", "verdicts": {}, "measures": {}}""", "damaged")]
    [InlineData("""{"format_version": 1, "verdicts": {}, "measures": {}}""", "trace.csv: no such file")]
    public void What_is_no_run_is_refused_with_the_cause(string? summary, string cause)
    {
        _scratch.Write(summary is null ? "notes.txt" : "summary.json", summary ?? "");
        Assert.Contains(cause, Assert.Throws<InputException>(() => Compared.Load(_scratch.Folder)).Message);
    }

    [Fact]
    public void A_rippling_signal_is_drawn_as_its_mean_and_a_smooth_one_as_it_is()
    {
        var trend = new Trend(new Resolution(0.002, 0.0005, 1 / 60.0, []), 0.02);
        double Signal(double t) => t < 0.5 ? t : 0.7 + (0.3 * Math.Sin(Math.Tau * 120 * t));
        Enumerable.Range(0, 2000).ToList().ForEach(n => trend.Add(n * 0.0005, Signal(n * 0.0005)));
        Assert.All(trend.Line().Where(p => p.X < 0.48), p => Assert.Equal(p.X, p.Y));
        Assert.All(trend.Line().Where(p => p.X is > 0.52 and < 0.97), p => Assert.Equal(0.7, p.Y, 0.001));
        Assert.InRange(trend.Line().Count(), 500, 1100);
    }

    private static Comparison Compare(params string[] paths) => new([.. paths.Select(Compared.Load)], null, null, null);

    private string Run(string name, string changes)
    {
        new RunResult(new TestPlan(Scenario($"{Step} {changes}")), Rig.InProcess, _scratch[name], [], _ => { }, default)
            .SaveSummary(_scratch[name]);
        return _scratch[name];
    }
}
