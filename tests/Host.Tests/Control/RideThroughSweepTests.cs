using Dcvoc.Host.Sweeps;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

/// <summary>The standard sweep, and quick subsets of the others in docs/figures/ride-through.md.</summary>
public class RideThroughSweepTests
{
    [Fact]
    public void Every_point_of_the_standard_sweep_holds_and_stiff_grids_are_all_in_band()
    {
        var plan = new SweepPlan(SweepPlan.StandardSettings, SweepPlan.StandardAxes, ["dcvoc"], 0, 0);
        PointResult[] results = Run(plan);
        Tally tally = Tally.Of("dcvoc", results);
        Assert.Equal(new Tally("dcvoc", 432, 0, 0, 0, 0, tally.InBand, tally.PeakCurrentPu), tally);
        Assert.InRange(tally.InBand, 410, 432);
        AtMost(1.6, tally.PeakCurrentPu, "the peak current");
        Assert.All(results.Where(r => plan.ScenarioOf(r.Job).Line.Magnitude < 0.101), r => Assert.True(r.InBand));
    }

    [Theory]
    [InlineData("dcvoc", "control.numeric=fixed")]
    [InlineData("dcvoc", "control.numeric=float")]
    [InlineData("pll_plus", "control.numeric=fixed")]
    public void A_frequency_that_moves_in_the_sag_costs_no_reactive_current(string law, string setting) => Assert.All(
        Run(new SweepPlan(
            [.. SweepPlan.MovingSettings, setting],
            [.. new[] { "event.2.delta_hz=-2,-1,2", "event.retained_pu=0.2,0.5", "grid.scr=2,20" }.Select(Axis.Parse)],
            [law], 0, 0)),
        result => Assert.True(result.Holds() && result.InBand == true, $"{result}"));

    [Theory]
    [InlineData("dcvoc")]
    [InlineData("pll_plus")]
    public void Compound_events_hold_in_band(string law) => Assert.All(
        Run(new SweepPlan(SweepPlan.StandardSettings, [Axis.Parse("grid.scr=2,20"), .. SweepPlan.StandardAxes[1..]], [law], 25, 3)
        {
            Compound = true,
        }),
        result => Assert.True(result.Holds() && result.InBand == true, $"{result}"));

    [Fact]
    public void A_slip_that_lifts_the_voltage_out_of_the_deep_sag_does_not_carry_the_frame_away() => Holds(new SweepPlan(
        [.. SweepPlan.StandardSettings, "grid.scr=1", "control.k_l=4"], [Axis.Parse("event.retained_pu=0.2,0.35")],
        ["dcvoc"], 0, 0));

    [Theory]
    [InlineData("control.p_ref_pu=0.2")]
    [InlineData("control.p_ref_pu=0")]
    [InlineData("control.p_ref_pu=-0.6")]
    [InlineData("control.p_ref_pu=0.5 control.q_ref_pu=-0.3")]
    [InlineData("control.k_l=4")]
    [InlineData("plant.dc_pu=2")]
    public void The_weak_corner_holds_at_other_operating_points(string settings) => Holds(new SweepPlan(
        [.. SweepPlan.StandardSettings, "grid.scr=1.5", .. settings.Split(' ')],
        [.. new[] { "event.retained_pu=0.1,0.2,0.5", "grid.x_over_r=1,10", "event.phase_jump_deg=45,-45" }.Select(Axis.Parse)],
        ["dcvoc"], 0, 0));

    [Theory]
    [InlineData("dcvoc", "control.numeric=fixed", 120)]
    [InlineData("dcvoc", "control.numeric=float", 15)]
    [InlineData("dcvoc", "control.sample_rate_hz=20000", 8)]
    [InlineData("dcvoc", "filter.c_pu=0", 15)]
    [InlineData("pll_plus", "control.numeric=fixed", 50)]
    [InlineData("pll_plus", "control.numeric=float", 10)]
    public void Random_faults_hold_at_random_operating_points(string law, string setting, int points) => Holds(new SweepPlan(
        [.. SweepPlan.StandardSettings, setting],
        [Axis.Parse("grid.scr=1.5,20"), .. SweepPlan.StandardAxes[1..], .. SweepPlan.WideAxes], [law], points, Seed: 7));

    [Fact]
    public void The_stronger_PLL_holds_where_the_baseline_does_not()
    {
        Axis[] axes = [Axis.Parse("grid.scr=1,2"), Axis.Parse("grid.x_over_r=1,10")];
        SweepPlan Plan(string law) => new([.. SweepPlan.StandardSettings, "event.retained_pu=0.1"], axes, [law], 0, 0);
        Holds(Plan("pll_plus"));
        Assert.All(Run(Plan("pll")), result => Assert.False(result.Holds()));
    }

    private static void Holds(SweepPlan plan) =>
        Assert.All(Run(plan), result => Assert.True(result.Holds(), string.Join(' ', plan.Points()[result.Job])));

    private static PointResult[] Run(SweepPlan plan) =>
        [.. Enumerable.Range(0, plan.Jobs()).Select(job => PointResult.Run(job, plan.ScenarioOf(job)))];
}
