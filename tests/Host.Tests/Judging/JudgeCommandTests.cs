using System.Text.Json.Nodes;
using Dcvoc.Host.Comparing;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Judging;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Judging;

public sealed class JudgeCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_measurement_is_held_to_limits_simulated_again_and_laid_over_that_simulation()
    {
        string file = new Probed(5_000).Write(_scratch["sag.csv"]);
        string lab = _scratch.Write("lab.toml", "rating = { voltage_v = 400, current_a = 10 }\nlimits.rise_s = 0.03\n");
        ShellResult result = Shell.Dcvoc(
            "judge", file, "--scenario", lab, "--set", "limits.phase_current_pu=0.9", "--out", _scratch["lab"]);
        Assert.Equal(1, result.ExitCode);
        Assert.Matches(@"(?s)Found a sag at 0\.25.*FAIL  phase current.*pass  rise time", result.Output);
        JsonObject summary = SummaryFile.Read(_scratch["lab"]);
        Assert.Equal([true, false, true], summary["limits"]!.AsArray().Select(limit => (bool)limit!["passed"]!));

        Assert.Equal(0, Shell.Dcvoc("run", _scratch["lab/scenario.toml"], "--out", _scratch["simulated"]).ExitCode);
        Compared[] both = [Compared.Load(_scratch["lab"]), Compared.Load(_scratch["simulated"])];
        Assert.Equal(0.2513, both[0].EventS(), 0.001);
        Assert.Equal(1.5, both[1].EventS(), 0.001);
        Assert.Equal(["measured", "simulated"], new Comparison(both, null, null, null).Labels);
        Assert.Equal(0, Shell.Dcvoc(
            "compare", _scratch["lab"], _scratch["simulated"], "--label", "Lab", "--label", "Model", "--out", _scratch["both"])
                .ExitCode);
        Assert.Matches("(?s)stroke-dasharray.*>Lab<.*>Model<", File.ReadAllText(_scratch["both/plot-terminal-voltage.svg"]));
    }

    [Theory]
    [InlineData(1, "")]
    [InlineData(3, "")]
    [InlineData(1, "k_l=0.5")]
    public void A_capture_of_a_lists_test_gets_the_simulations_checks(int number, string detuned)
    {
        SuiteTest test = TestList.Load(
            "german", TomlEntry.FromAssignments(detuned.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
            .Tests[number];
        Judgement simulated = Judge.Run(test, Rig.InProcess, UnitSystem.Pu, TestContext.Current.CancellationToken);
        List<Sample> rows = Trace(test.Plan.Scenario).Between(1.2, 9);
        float[] Phase(Func<Sample, System.Numerics.Complex> of, Func<(double A, double B, double C), double> which) =>
            [.. rows.Select(row => (float)which(SpaceVector.Phases(of(row))))];
        var capture = new Capture("sag", 0.0005, 600, 50,
        [
            new("ua", "pu", Phase(s => s.U, x => x.A)), new("ub", "pu", Phase(s => s.U, x => x.B)),
            new("line_alpha", "pu", Phase(s => s.I, x => x.A)),
                new("line_beta", "pu", [.. rows.Select(s => (float)s.I.Imaginary)]),
        ]);
        var measured = new MeasuredTest(Measurement.Of(capture, test.Plan.Scenario, "capture"), test.Plan.Scenario);
        Judgement judged = measured.Judge(test, UnitSystem.Pu, TestContext.Current.CancellationToken);
        Assert.Equal(simulated.Checks.Select(c => (c.Name, c.Passed)), judged.Checks.Select(c => (c.Name, c.Passed)));
        Assert.Equal(detuned == "", judged.Passed);
    }

    [Fact]
    public void A_limit_fails_where_its_event_did_not_come()
    {
        SuiteTest test = TestList.Load("german", []).Tests[0];
        (MeasuredTest calm, _) = Probed.Judge(new Probed(5_000) { StartS = 9 }.Write(_scratch["calm.csv"]), test.Plan.Scenario);
        Judgement judged = calm.Judge(test, UnitSystem.Pu, TestContext.Current.CancellationToken);
        Assert.StartsWith("event: The sag did not come", judged.Failures);
        Assert.Equal(["connection", "peak current"], judged.Checks.Where(c => c.Passed).Select(c => c.Name));
    }
}
