using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Control;

/// <summary>What each arming starts from. After a trip, the same fault must take its whole time again.</summary>
public class RearmingTests
{
    [Fact]
    public void A_frequency_outside_the_window() =>
        TakesAsLongAgain("law=pll frequency_s=0.2", new Wave(Hz: 53.5), Trip.Frequency, start: new Wave(I: 0, Hz: 53.5));

    [Fact]
    public void A_low_voltage() => TakesAsLongAgain("uv1_s=0.2", new Wave(0.6), Trip.Undervoltage, start: new Wave(0.6, 0));

    [Fact]
    public void A_high_voltage() =>
        TakesAsLongAgain("ov1_pu=1.2 ov1_s=0.2", new Wave(1.25), Trip.Overvoltage, start: new Wave(1.25, 0));

    [Fact]
    public void A_sensor_at_the_end_of_its_range() => TakesAsLongAgain(
        "sensor.voltage_full_scale_pu=2", new Wave(0, 0) { Offsets = [2.01, -1, -1] }, Trip.SensorSaturated);

    [Fact]
    public void A_set_that_does_not_sum_to_zero() =>
        TakesAsLongAgain("", new Wave(0, 0) { Offsets = [0, 0, 0, 0.3] }, Trip.SensorStuck);

    [Fact]
    public void The_current_of_the_last_arming_earns_no_allowance_for_the_dead_time()
    {
        var tolerance = new AxisTolerance { Least = 10, FullMotion = 1000, PerMotion = 1 };
        var axis = new InductorAxis { Expected = 1000 };
        Assert.True(axis.Fits(1000, 0, tolerance));
        axis.Rest(0, 0);
        axis.Expected = 11;
        Assert.False(axis.Fits(0, 0, tolerance));
    }

    [Theory]
    [InlineData("ua")]
    [InlineData("ub")]
    public void A_voltage_offset_that_was_measured_at_the_start_is_no_mismatch(string sensor)
    {
        // 1,800 counts are 0.137 pu, several times what the inductor's law allows.
        string offset = $"stage.drift={sensor} stage.drift_gain=1 stage.drift_counts=1800 stage.at_s=0 stage.drift_s=0.001";
        Assert.True(Simulate.Trace($"duration_s=0.5 p_ref_pu=0 pwm.dead_time_ns=100 {offset}")[^1].Flags.Switching);
    }

    [Fact]
    public void The_contactor_closes_on_a_live_filter_after_a_right_angle_from_any_phase()
    {
        var contactor = new Contactor();
        for (int start = 0; start < 360; start += 15)
        {
            contactor.Open();
            int degrees = -1;
            while (!contactor.Closed && ++degrees < 360)
            {
                (double a, double b, double c) =
                    SpaceVector.Phases(Complex.FromPolarCoordinates(13000, double.DegreesToRadians(start + degrees)));
                contactor.Wait([(short)a, (short)b, (short)c], lowCounts: 3000);
            }

            Assert.InRange(degrees, 90, 91);
        }
    }

    /// <summary>With a <paramref name="start"/>, the fault comes as the gates come on. Otherwise it is there at arming.</summary>
    private static void TakesAsLongAgain(string changes, Wave fault, Trip cause, Wave? start = null)
    {
        var feed = new Feed(changes);
        double Time()
        {
            Assert.True(start is null || feed.Play(start, 1, () => feed.Converter.Switching) is not null);
            double? afterS = feed.Play(fault, 1);
            Assert.Equal(cause, feed.Converter.Trip);
            return afterS!.Value;
        }

        double first = Time();
        feed.Converter.Clear();
        feed.Bears(fault, 0.001);
        feed.Converter.Arm();

        // The guards take turns, so a time is good to three steps.
        Assert.Equal(first, Time(), Math.Max(first / 20, 3.5e-4));
    }
}
