using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Sweeps;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Analysis;

/// <summary>A grid-side inductor and a transformer are, to the converter, more of the line.</summary>
public class CouplingTests
{
    private const string Apart = "grid.r_pu=0.02 grid.x_pu=0.2 filter.l_grid_pu=0.1 transformer.x_pu=0.15 transformer.r_pu=0.1";
    private const string Lumped = "grid.r_pu=0.12 grid.x_pu=0.45";

    [Theory]
    [InlineData("event.retained_pu=0.5 control.r_max_pu=0.1")]
    [InlineData("event.kind=frequency event.delta_hz=2 control.law=droop control.p_ref_pu=0.5")]
    public void A_check_finds_what_it_does_on_one_line_of_their_sum(string settings)
    {
        Finding[] Findings(string line) => [.. Condition.Of(Simulate.Scenario($"{line} {settings}")).Select(Finding.Of)];
        Assert.All(Findings(Apart).Zip(Findings(Lumped)), pair =>
        {
            Assert.Equal(0, (pair.First.Point!.U - pair.Second.Point!.U).Magnitude, 1e-5);
            Assert.Equal(0, (pair.First.Eigenvalues[0] - pair.Second.Eigenvalues[0]).Magnitude, 1e-3);
            Assert.Equal(pair.Second.MarginForRMax ?? 0, pair.First.MarginForRMax ?? 0, 1e-5);
            Assert.Equal(pair.Second.Notes(), pair.First.Notes());
        });
    }

    [Fact]
    public void A_report_draws_the_equilibria_at_which_the_run_rests()
    {
        Scenario scenario = Simulate.Scenario($"{Apart} duration_s=4 event.at_s=2 event.duration_s=9 event.retained_pu=0.5");
        var run = new Simulation(scenario);
        Assert.All(RunCharts.Equilibria(new TestPlan(scenario)), stretch =>
            Assert.Equal(run.At(stretch.To - 0.01).U.Magnitude, stretch.Levels.UPu, 0.005));
    }

    [Fact]
    public void A_sweep_and_a_proposal_count_the_transformer_in_r_max_and_the_file_keeps_it()
    {
        var sweep = new SweepPlan(Apart.Split(' '), [Axis.Parse("event.retained_pu=0.5")], ["dcvoc"], 0, 0);
        Assert.Equal((1.25 * 0.12) + 0.1, sweep.ScenarioOf(0)[Parameters.RMax], 1e-6);
        var file = Scenario.Parse(new GainProposal(new GridRange(5, 5, 0.75, 0.75), Simulate.Scenario(Apart)).ToToml());
        Assert.Equal((1.25 * (0.16 + 0.1)) + 0.1, file[Parameters.RMax], 1e-3);
        Assert.Equal(0, (file.Coupling - new Complex(0.1, 0.25)).Magnitude, 1e-5);
    }
}
