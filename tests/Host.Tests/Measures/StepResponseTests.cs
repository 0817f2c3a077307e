using Dcvoc.Host.Measures;

namespace Dcvoc.Host.Tests.Measures;

public class StepResponseTests
{
    private const double StepS = 0.0005;

    [Theory]
    [InlineData(0.2, 0.9)]
    [InlineData(1, -0.5)]
    public void A_first_order_lag_has_its_closed_forms(double from, double to)
    {
        StepResponse step = Measure(t => t < 0 ? from : to + ((from - to) * Math.Exp(-t / 0.02)))!;
        Assert.Equal(0.02 * Math.Log(9), step.RiseS!.Value, 1e-5);
        Assert.Equal(0.02 * Math.Log(10), step.ResponseS!.Value, 1e-5);
        Assert.Equal(0.02 * Math.Log(20), step.SettlingS!.Value, 1e-5);
        Assert.Equal(0, step.OvershootPercent!.Value, 1e-3);
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.7)]
    public void A_second_order_overshoot_is_its_closed_form(double damping)
    {
        double root = Math.Sqrt(1 - (damping * damping));
        StepResponse step = Measure(t =>
            t < 0 ? 0 : 1 - (Math.Exp(-damping * 100 * t) * Math.Sin((100 * root * t) + Math.Acos(damping)) / root))!;
        Assert.Equal(100 * Math.Exp(-Math.PI * damping / root), step.OvershootPercent!.Value, 0.05);
    }

    [Fact]
    public void A_short_spike_is_not_the_rise()
    {
        StepResponse step = Measure(t => t < 0 ? 0 : t < 0.002 ? 2 : t < 0.01 ? 0 : Math.Min(1, (t - 0.01) / 0.1), ringS: 0.005)!;
        Assert.Equal(0.08, step.RiseS!.Value, 1e-6);
        Assert.Equal(0, step.OvershootPercent!.Value, 1e-6);
    }

    [Fact]
    public void A_disturbance_that_dies_away_has_only_a_settling_time()
    {
        StepResponse step = Measure(t => t < 0 ? 1 : 1 - (0.4 * Math.Exp(-t / 0.05)))!;
        Assert.Equal((null, null), (step.RiseS, step.OvershootPercent));
        Assert.Equal(0.05 * Math.Log(0.4 / 0.02), step.SettlingS!.Value, 1e-4);
    }

    [Fact]
    public void What_never_settles_gets_no_figures()
    {
        Func<double, double>[] signals =
            [t => Math.Sin(314 * t), t => Math.Max(0, t), t => t < 0 ? 0 : 1 + (0.2 * Math.Sin(60 * t))];
        Assert.All(signals, signal => Assert.True(Measure(signal) is { RiseS: null, SettlingS: null, OvershootPercent: null }));
        Assert.Null(Measure(t => t > 0.5 ? double.NaN : 1));
    }

    private static StepResponse? Measure(Func<double, double> signal, double ringS = 0) =>
        StepResponse.Of([.. Enumerable.Range(-200, 2200).Select(n => signal(n * StepS))], StepS, 200, 0.02, ringS);
}
