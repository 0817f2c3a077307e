using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Scenarios;

/// <summary>What is judged must not hang on how the trace is written, or on rounding.</summary>
public class VerdictTests
{
    /// <summary>The baseline in the paper's case 1.2, where it oscillates from the fault on.</summary>
    private const string Unstable = "grid.r_pu=0.05 grid.x_pu=0.65 control.law=pll control.kp=20 control.k_plli=20 " +
        "control.lvrt=paper control.dispatch=paper protection.grid_trips=false event.at_s=2.1 duration_s=4.4";

    [Theory]
    [InlineData("output.period_s=0.2003")]
    [InlineData("output.period_s=1")]
    [InlineData("output.period_s=0.5 control.sample_rate_hz=15000")]
    public void The_output_period_changes_neither_the_runs_length_nor_its_verdict(string period)
    {
        Figures f = Figures($"{Unstable} {period}");
        Verdicts verdicts = Verdicts.Of(f);
        Assert.Equal(4.4, f.SimulatedS, 0.001);
        Assert.Equal((false, false, false), (verdicts.SettledInEvent, verdicts.Recovered, verdicts.SteadyAtEnd));
    }

    [Theory]
    [InlineData("", 5)]
    [InlineData("control.sample_rate_hz=7000", 7)]
    [InlineData("output.period_s=0.0002", 2)]
    [InlineData("output.period_s=0.0026", 2)]
    public void Samples_divide_a_row(string changes, int steps) =>
        Assert.Equal(steps, new TestPlan(Scenario(changes)).SampleEvery);

    [Theory]
    [InlineData(10000)]
    [InlineData(12000)]
    [InlineData(15000)]
    public void Times_that_are_just_long_enough_are_judged(int rate)
    {
        // In binary, 3.4 - 3 is under 0.4.
        Verdicts verdicts = Verdicts.Of(Figures($"control.sample_rate_hz={rate} event.duration_s=0.4 duration_s=4.4"));
        Assert.NotNull(verdicts.SettledInEvent);
        Assert.NotNull(verdicts.Recovered);
    }
}
