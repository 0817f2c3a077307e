using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

/// <summary>The default controller: fixed point, default gains and filter.</summary>
public class RideThroughTests
{
    [Fact]
    public void A_lossless_line_at_zero_power_still_gets_its_support() =>
        Assert.InRange(
            Figures("grid.r_pu=0 control.r_max_pu=0 control.p_ref_pu=0 event.retained_pu=0.5").InEvent!.ReactiveCurrentPu,
            0.55, 0.6);

    [Theory]
    [InlineData(3, 1)]
    [InlineData(3, 10)]
    [InlineData(20, 3)]
    public void Any_set_point_within_the_limits_is_delivered(double scr, double xOverR)
    {
        Complex line = Complex.FromPolarCoordinates(1 / scr, Math.Atan(xOverR));
        List<Complex> allowed =
        [
            .. from p in new[] { -1.1, -0.4, -0.05, 0, 0.3, 1.15 }
               from q in new[] { -1.1, -0.25, 0, 0.06, 0.5, 1.15 }
               let drop = line * new Complex(p, -q)
               let u = Math.Sqrt(0.5 + drop.Real + Math.Sqrt(0.25 + drop.Real - (drop.Imaginary * drop.Imaginary)))
               where u is >= 0.9 and <= 1.2 && new Complex(p, q).Magnitude / u <= 1.2
               select new Complex(p, q),
        ];
        Assert.True(allowed.Count >= 12);
        AtMost(0.01, allowed.Max(s =>
            Trace($"grid.scr={scr} grid.x_over_r={xOverR} duration_s=3 control.p_ref_pu={s.Real} control.q_ref_pu={s.Imaginary}")
                .Between(2.8, 3).Max(sample => (sample.Power - s).Magnitude)), "the largest error");
    }

    [Fact]
    public void A_set_point_step_keeps_to_its_ramp()
    {
        SampleList trace = Trace("duration_s=3 control.ramp_pu_per_s=2 event.kind=setpoint event.at_s=1.5 event.p_ref_pu=-1");
        Assert.Equal(-1, trace.Between(2.1, 3)[0].Power.Real - trace.Between(1.6, 3)[0].Power.Real, 0.03);
        Assert.Equal(Limiter.Ramp, trace.Between(2, 3)[0].Flags.Limiter);
        Assert.Equal(-1, trace[^1].Power.Real, 0.01);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.125)]
    public void Reactive_current_rises_and_settles_in_time_and_power_returns(double rMax)
    {
        SampleList trace = Trace($"control.r_max_pu={rMax} duration_s=4 event.at_s=2 event.duration_s=0.5 event.retained_pu=0.5");
        List<Sample> fault = trace.Between(2, 2.5);
        double demand = 2 * (0.9 - fault[^1].U.Magnitude);
        AtMost(0.03, fault.FindLast(s => s.ReactiveCurrent() < 0.9 * demand).TimeS + trace[1].TimeS - 2, "the rise time");
        double UntilLast(Predicate<Sample> outside) => fault.FindLast(outside).TimeS + trace[1].TimeS - 2;
        AtMost(0.06, UntilLast(s => s.ReactiveCurrent() - demand is < -0.1 or > 0.2), "the settling time");
        AtMost(0.06, UntilLast(s => Math.Abs(s.ReactiveCurrent() - demand) > 0.1 * demand), "within 10%");
        AtMost(1, trace.FindLast(s => s.Power.Real < 0.9).TimeS - 2.5, "the recovery time");
    }

    [Theory]
    [InlineData("event.retained_pu=0 event.duration_s=0.15")]
    [InlineData("event.kind=phase_jump event.phase_jump_deg=60")]
    [InlineData("event.kind=phase_jump event.phase_jump_deg=-60")]
    [InlineData("event.kind=frequency event.delta_hz=2 event.rate_hz_per_s=5")]
    [InlineData("event.kind=frequency event.delta_hz=-2 event.rate_hz_per_s=5")]
    [InlineData("event.duration_s=0.1 event.repeat=4 event.every_s=0.25")]
    [InlineData("event.kind=harmonic event.order=5 event.magnitude_pu=0.05")]
    [InlineData("event.kind=impedance event.x_pu=0.6 event.duration_s=0.5")]
    public void It_survives_on_weak_and_strong_grids(string disturbance)
    {
        foreach (string grid in new[] { "grid.scr=1.5", "grid.scr=5", "grid.scr=20", "grid.scr=3 control.p_ref_pu=-0.8" })
        {
            Figures f = Figures($"{grid} duration_s=6 event.at_s=2 {disturbance}");
            Assert.Equal(Trip.None, f.Trip);
            Assert.InRange(f.PeakCurrentPu, 0.5, 1.6);
            Assert.InRange(f.MovementAtEndPu!.Value, 0, 0.02);
            Assert.Equal(f.Before!.PPu, f.Final!.PPu, 0.03);
        }
    }

    [Fact]
    public void A_swell_absorbs_reactive_current_in_proportion()
    {
        Levels swell = Figures("event.kind=swell event.voltage_pu=1.25").InEvent!;
        Assert.Equal(-2 * (swell.UPu - 1.1), swell.ReactiveCurrentPu, 0.01);
        Assert.True(swell.ReactiveCurrentPu < -0.15);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.3)]
    public void Voltage_support_does_not_ring_at_small_set_points_on_the_weakest_grid(double power) =>
        AtMost(
            0.02, Figures($"grid.scr=1 control.p_ref_pu={power} event.retained_pu=0.7").MovementInEventPu!.Value,
            "the movement");

    [Theory]
    [InlineData(5000, 50)]
    [InlineData(7300, 60)]
    [InlineData(20000, 60)]
    public void It_starts_within_half_a_second_at_any_rate(int rate, int hz)
    {
        Figures f = Figures($"control.sample_rate_hz={rate} grid.frequency_hz={hz} plant.model=switching duration_s=2");
        Assert.InRange(f.RunningAtS!.Value, 0.2, 0.5);
        Assert.Equal(1, f.Final!.PPu, 0.01);
        Assert.Equal(0, f.Final.QPu, 0.02);
    }

    /// <summary>DCVOC_DRIFT_HOURS=24 makes this the long form.</summary>
    [Theory]
    [InlineData("fixed")]
    [InlineData("float")]
    public void Off_nominal_frequency_brings_no_drift(string numeric)
    {
        string? wanted = Environment.GetEnvironmentVariable("DCVOC_DRIFT_HOURS");
        double seconds = double.TryParse(wanted, out double hours) ? hours * 3600 : 300;
        string grid = $"control.numeric={numeric} grid.frequency_hz=50.2 output.period_s=0.01";
        Levels early = Figures($"{grid} duration_s=20").Final!;
        Figures late = Figures($"{grid} duration_s={seconds}");
        Assert.Equal([ConverterState.Synchronising, ConverterState.Running], late.States.Select(change => change.State));
        double[] drifts =
            [late.Final!.UPu - early.UPu, late.Final.IPu - early.IPu, late.Final.PPu - early.PPu, late.Final.QPu - early.QPu];
        AtMost(0.001, drifts.Max(Math.Abs), "the drift");
    }
}
