using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Measures;

/// <summary>A rise time is the law's own, or says what else it is.</summary>
public class RiseTests
{
    private const string SmallFilter =
        "rating.voltage_v=208 rating.current_a=13.9 nominal_hz=60 sample_rate_hz=8000 plant.dc_v=400 filter.l_h=2.2mH " +
        "filter.c_f=10uF filter.r_damping_ohm=0 current_loop.bandwidth_hz=250 current_loop.feedforward=0.585 " +
        "current_loop.feedforward_hz=2400 r_max_pu=0.125 event.at_s=0.7 event.duration_s=0.4 duration_s=1.15";

    [Theory]
    [InlineData(50)]
    [InlineData(60)]
    public void An_inrush_that_outlasts_the_ringing_is_not_the_rise(double hz)
    {
        // The current leaps to its final value for 12 ms, falls back, and is then brought up with a lag of 10 ms.
        StepResponse step = InSag(hz, t => t < 0.012 ? 1 : 1 - Math.Exp((0.012 - t) / 0.01));
        Assert.Null(step.LimitedBy);
        Assert.Equal(0.012 + (0.01 * Math.Log(10)), step.ResponseS!.Value, 0.001);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(60)]
    public void A_current_that_is_there_at_once_gets_half_a_cycle_as_a_bound(double hz)
    {
        StepResponse step = InSag(hz, t => 1 + (0.3 * Math.Exp(-t / 0.01)));
        Assert.Equal((RiseLimit.Inrush, 0.5 / hz, 0.5 / hz), (step.LimitedBy, step.RiseS, step.ResponseS));
    }

    [Fact]
    public void The_half_cycle_mean_adds_no_delay() =>
        Assert.Equal(0.02 * Math.Log(10), InSag(50, t => 1 - Math.Exp(-t / 0.02)).ResponseS!.Value, 0.0005);

    [Theory]
    [InlineData(0.25)]
    [InlineData(0.5)]
    public void A_small_filter_has_the_same_rise_time_on_both_plants(double retained)
    {
        double Rise(string model) => Steps($"{SmallFilter} event.retained_pu={retained} plant.model={model}").RiseS!.Value;
        double averaged = Rise("averaged");
        Assert.InRange(averaged, 1 / 120.0, 0.03);
        Assert.Equal(averaged, Rise("switching"), 0.005);
    }

    [Theory]
    [InlineData(10, RiseLimit.Ramp)]
    [InlineData(1000, null)]
    internal void A_step_says_whether_the_ramp_limits_it(double ramp, RiseLimit? limit)
    {
        var plan = new TestPlan(Scenario(
            $"event.kind=setpoint event.at_s=0.7 event.p_ref_pu=0.5 duration_s=1.2 ramp_pu_per_s={ramp}"));
        var meter = new FullMeter(plan);
        Rig.InProcess.Run(plan, meter, TestContext.Current.CancellationToken);
        Assert.Equal(limit, meter.Read().Steps[0].Main()!.LimitedBy);
        Assert.Equal(limit is not null, Caveats.OfRun(plan, meter.Read()).Any(text => text.Contains("alone takes 50 ms")));
    }

    private static StepResponse Steps(string changes)
    {
        var plan = new TestPlan(Scenario(changes));
        var meter = new StepMeter(plan);
        Rig.InProcess.Run(plan, meter, TestContext.Current.CancellationToken);
        return meter.Steps[0].Main()!;
    }

    private static StepResponse InSag(double hz, Func<double, double> reactive) => MeterTests.Measure(
        $"grid.frequency_hz={hz} event.at_s=0.2 event.duration_s=0.5 duration_s=0.8",
        (k, t) => 0.5 * Math.Cos(Math.Tau * ((hz * t) - (k / 3.0))),
        (k, t) => (t < 0.2 - 1e-9 ? 0 : reactive(t - 0.2)) * Math.Sin(Math.Tau * ((hz * t) - (k / 3.0)))).Steps[0].Main()!;
}
