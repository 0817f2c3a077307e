using System.Text.Json.Nodes;

namespace Dcvoc.Host.Tests.Commands;

public sealed class SweepTests : IDisposable
{
    private static readonly string[] s_small =
        ["sweep", "--axis", "grid.scr=1.2,5", "--axis", "event.retained_pu=0.1:0.7:3", "--out"];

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
        string sample = Path.Combine(Needs.RepositoryRoot, "tests", "Host.Tests", "Samples", "v1", "sweep");
        Assert.Equal(0, Shell.Dcvoc("sweep", "--merge", sample, "--out", _scratch.Folder).ExitCode);
        Assert.Equal(
            ["5,dcvoc,1,1,0,none", "5,pll,1,1,1,none"],
            File.ReadLines(_scratch["sweep.csv"]).Skip(1).Select(line => string.Join(',', line.Split(',')[..6])));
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
}
