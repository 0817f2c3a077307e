using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Sweeps;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Commands;

public sealed class SweepTests : IDisposable
{
    private static readonly string[] s_small =
        ["sweep", "--laws", "dcvoc,pll", "--axis", "grid.scr=1.2,5", "--axis", "event.retained_pu=0.1:0.7:3", "--out"];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Shards_merge_and_a_torn_journal_resumes_to_the_same_table()
    {
        Assert.Equal(0, Shell.Dcvoc([.. s_small, _scratch["whole"]]).ExitCode);
        string table = File.ReadAllText(_scratch["whole/sweep.csv"]);
        Assert.Contains("\n1.2,0.1,dcvoc,1,1,", table);
        Assert.Contains("\n1.2,0.1,pll,0,0,", table);

        Assert.Equal(0, Shell.Dcvoc([.. s_small, _scratch["a"], "--shard", "1/2"]).ExitCode);
        Assert.Equal(1, Shell.Dcvoc("sweep", "--merge", _scratch["a"], "--out", _scratch["merged"]).ExitCode);
        Assert.True((bool)JsonNode.Parse(File.ReadAllText(_scratch["merged/summary.json"]))!["partial"]!);
        Assert.Equal(0, Shell.Dcvoc([.. s_small, _scratch["b"], "--shard", "2/2"]).ExitCode);
        Assert.Equal(0, Shell.Dcvoc("sweep", "--merge", _scratch["a"], _scratch["b"], "--out", _scratch["merged"]).ExitCode);
        Assert.Equal(table, File.ReadAllText(_scratch["merged/sweep.csv"]));

        string journal = _scratch["whole/points.jsonl"];
        File.WriteAllText(journal, string.Join('\n', File.ReadAllLines(journal)[..9])[..^20]);
        Assert.Equal(0, Shell.Dcvoc([.. s_small, _scratch["whole"]]).ExitCode);
        Assert.Equal(table, File.ReadAllText(_scratch["whole/sweep.csv"]));
        Assert.Equal(1 + 12 + 1, File.ReadAllLines(journal).Length);

        ShellResult other = Shell.Dcvoc([.. s_small, _scratch["whole"], "--set", "control.kp=30"]);
        Assert.Equal(2, other.ExitCode);
        Assert.Contains("a different sweep", other.Error);
    }

    [Fact]
    public void A_version_1_journal_still_merges()
    {
        Assert.Equal(0, Shell.Dcvoc("sweep", "--merge", Sample("v1"), "--out", _scratch.Folder).ExitCode);
        Assert.Equal(
            ["5,dcvoc,1,1,0,none", "5,pll,1,1,1,none"],
            File.ReadLines(_scratch["sweep.csv"]).Skip(1).Select(line => string.Join(',', line.Split(',')[..6])));
    }

    [Fact]
    public void The_command_that_began_a_version_1_journal_resumes_it_with_its_own_rival()
    {
        File.WriteAllLines(_scratch["points.jsonl"], File.ReadLines(Sample("v1", "points.jsonl")).Take(2));
        ShellResult result = Shell.Dcvoc("sweep", "--axis", "grid.scr=5", "--out", _scratch.Folder);
        Assert.Equal(0, result.ExitCode);
        Assert.Contains("1 of 2 runs come from the journal of another build", result.Error);
        Assert.Contains("\n5,pll,1,1,1,none,0.00019,0.00031,1.1797,", File.ReadAllText(_scratch["sweep.csv"]));
    }

    [Fact]
    public void Shards_of_two_releases_merge()
    {
        string[] lines = File.ReadAllLines(Sample("v1", "points.jsonl"));
        string later = lines[0].Replace("0.1.0", "0.2.0", StringComparison.Ordinal);
        Assert.NotEqual(lines[0], later);
        File.WriteAllLines(_scratch["points-1-of-2.jsonl"], [lines[0], lines[1]]);
        File.WriteAllLines(_scratch["points-2-of-2.jsonl"], [later, lines[2]]);
        Assert.True(Sweep.Merge([_scratch.Folder]).Complete);
    }

    [Fact]
    public void A_version_2_journal_keeps_its_picked_points()
    {
        Sweep sweep = Sweep.Merge([Sample("v2")]);
        Assert.True(sweep.Complete);
        Assert.All(sweep.Plan.Points(), point => Assert.Contains(point[1], new[] { "50", "60" }));
    }

    [Fact]
    public void The_default_law_meets_its_rival_and_any_other_meets_the_default()
    {
        string[] Laws(string changes) => new SweepRequest(Simulate.Scenario(changes)).Plan().Plan.Laws;
        Assert.Equal([LawInfo.All[0].Key, LawInfo.All.Last(law => law.IsRival).Key], Laws(""));
        Assert.All(LawInfo.All[1..], law => Assert.Equal([law.Key, LawInfo.All[0].Key], Laws($"law={law.Key}")));
    }

    [Fact]
    public void A_wide_sweep_varies_the_operating_point_except_where_the_scenario_states_it()
    {
        static List<Scenario> Draw(string changes)
        {
            SweepPlan plan =
                new SweepRequest(Simulate.Scenario(changes)) { RandomPoints = 60, Wide = true, Laws = ["dcvoc"] }.Plan().Plan;
            return [.. Enumerable.Range(0, plan.Jobs()).Select(plan.ScenarioOf)];
        }

        List<Scenario> points = Draw("");
        Assert.Equal([50, 60], points.Select(point => point[Parameters.NominalHz]).Distinct().Order());
        Assert.Equal([50, 60], points.Select(point => point[Keys.GridFrequency]).Distinct().Order());
        Assert.Equal(7, points.DistinctBy(point => point.Events[0][GridEvent.Type]).Count());
        Assert.All(new[] { Parameters.PRef, Parameters.QRef, Parameters.Kl, Keys.Dc, Keys.GridX }, key =>
            Assert.Equal(60, points.DistinctBy(point => point[key]).Count()));
        Assert.All(Draw("plant.dc_v=700 nominal_hz=60"), point =>
            Assert.Equal((700, 60), (Math.Round(point[Keys.Dc] * point.Bases.PeakV), point[Keys.GridFrequency])));
    }

    [Fact]
    public void A_sweep_over_one_gain_tables_and_draws_its_step_responses()
    {
        // On a stiff grid the baseline's power is a lag of 1/kp.
        string file = _scratch.Write("step.toml", """
            duration_s = 2.2
            grid.scr = 500
            control = { law = "pll", k_plli = 0, ramp_pu_per_s = 1000 }
            event = { kind = "setpoint", at_s = 1.1, p_ref_pu = 0.5 }
            """);
        Shell.Dcvoc("sweep", file, "--axis", "kp=20:40:step=20", "--laws", "pll", "--out", _scratch.Folder);
        string[][] rows = [.. File.ReadLines(_scratch["steps.csv"]).Select(line => line.Split(','))];
        Assert.Equal("control.kp,law,event,edge,at_s,signal,rise_s,settling_s,overshoot_percent".Split(','), rows[0]);
        Assert.Equal(3, rows.Length);
        Assert.All(rows[1..], row => Assert.Equal(Math.Log(9), Si.Parse(row[6], "")!.Value * Si.Parse(row[0], "")!.Value, 0.15));
        Assert.Contains(
            "rise time (ms)", File.ReadAllText(_scratch["plot-start-of-the-setpoint-event-1-active-power-rise-time.svg"]));
    }

    [Fact]
    public void A_point_fails_if_any_converter_of_its_network_trips()
    {
        PointResult point = PointResult.Run(0, Simulate.Scenario(
            "duration_s=1 event.at_s=0.5 feeder.x_pu=0.05 converter.1.protection.uv1_s=0.1"),
            TestContext.Current.CancellationToken);
        Assert.Equal((Trip.Undervoltage, false), (point.Trip, point.Holds()));
    }

    [Fact]
    public void A_refused_point_is_reported_and_fails_the_sweep()
    {
        ShellResult result = Shell.Dcvoc(
            "sweep", "--axis", "control.r_max_pu=0.3,1.5", "--laws", "dcvoc", "--out", _scratch.Folder);
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("the margin is -0.5 pu", File.ReadAllText(_scratch["sweep.csv"]));
    }

    [Fact]
    public void Runs_that_are_too_short_to_judge_are_counted_aloud()
    {
        ShellResult result = Shell.Dcvoc(
            "sweep", "--axis", "event.duration_s=0.3,1,4.5", "--laws", "dcvoc", "--out", _scratch.Folder);
        Assert.Contains("warning: 2 of 3 runs were not judged", result.Error);
        Assert.Contains("2 of 3 runs were not judged", File.ReadAllText(_scratch["report.html"]));
    }

    [Theory]
    [InlineData("--axis grid.src=1,2", "grid.scr")]
    [InlineData("--axis grid.scr=1,0", "out of range")]
    [InlineData("--axis grid.scr=1:2", "FROM:TO:COUNT")]
    [InlineData("--shard 3/2", "K/N")]
    public void Bad_input_is_found_before_anything_runs(string arguments, string message)
    {
        ShellResult result = Shell.Dcvoc(["sweep", "--out", _scratch["out"], .. arguments.Split(' ')]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
        Assert.False(Directory.Exists(_scratch["out"]));
    }

    private static string Sample(string version, string file = "") =>
        Path.Combine(Needs.RepositoryRoot, "tests", "Host.Tests", "Samples", version, "sweep", file);
}
