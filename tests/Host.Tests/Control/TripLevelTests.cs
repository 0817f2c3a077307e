using Dcvoc.Firmware;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Control;

/// <summary>Each default level from just either side, and each time. The numbers are those of docs/protection.md.</summary>
public class TripLevelTests
{
    private const double Step = 1e-4;

    /// <summary>The voltage stages alone, with the open phase's trip out of the way.</summary>
    private const string Stages = "protection.open_phase_voltage_pu=2.4";

    [Theory]
    [InlineData(3, 1.69, 1.71, "Overcurrent", "")]
    [InlineData(4, -1.69, -1.71, "Overcurrent", "")]
    [InlineData(5, 1.69, 1.71, "Overcurrent", "")]
    [InlineData(5, -0.19, -0.21, "DriversLive", "gate.drivers_unplugged=true")]
    [InlineData(6, 0.59, 0.61, "DcOvervoltage", "")]
    [InlineData(6, -0.69, -0.71, "DcUndervoltage", "")]
    public void One_sample_decides(int input, double borne, double tripping, string cause, string changes)
    {
        var feed = new Feed(changes);
        feed.Bears(Off(input, borne, new Wave(0, 0)), Step);
        feed.Trips(Off(input, tripping, new Wave(0, 0)), Enum.Parse<Trip>(cause), Step, Step);
    }

    [Theory]
    [InlineData(0.71, 0)]
    [InlineData(0.69, 21)]
    [InlineData(0.51, 21)]
    [InlineData(0.49, 11)]
    [InlineData(0.31, 11)]
    [InlineData(0.29, 5)]
    [InlineData(0.16, 5)]
    [InlineData(0.14, 3)]
    [InlineData(1.29, 0)]
    [InlineData(1.31, 2)]
    [InlineData(1.49, 2)]
    [InlineData(1.51, 0.2)]
    public void Each_voltage_stage_has_its_level_and_time(double u, double afterS)
    {
        if (afterS == 0)
        {
            Feed.Running().Bears(new Wave(u), u < 1 ? 22 : 3);
            return;
        }

        Feed.Running().Trips(new Wave(u), u < 1 ? Trip.Undervoltage : Trip.Overvoltage, afterS, afterS + (u < 1 ? 0.15 : 0.02));
        Feed.Running("grid_trips=false").Bears(new Wave(u), Math.Min(afterS, 3) + 0.2);
    }

    [Theory]
    [InlineData(0, 1.31, 2)]
    [InlineData(1, 1.49, 2)]
    [InlineData(2, 1.51, 0.2)]
    public void The_peak_of_one_phase_counts_as_overvoltage(int phase, double peak, double afterS)
    {
        Feed feed = Feed.Running(Stages);
        feed.Bears(new Wave { Ua = 1.29, Phase = phase }, 2.1);
        feed.Trips(new Wave { Ua = peak, Phase = phase }, Trip.Overvoltage, afterS, afterS + 0.04);
    }

    [Theory]
    [InlineData(1.55, 0.02, true)]
    [InlineData(1.55, 0.04, false)]
    [InlineData(0.05, 0.02, false)]
    public void Only_an_overvoltage_outlasts_a_short_gap(double u, double gapS, bool trips)
    {
        Feed feed = Feed.Running("uv4_s=0.2");
        feed.Play(new Wave(u), 0.15);
        feed.Play(new Wave(), gapS);
        Assert.Equal(trips, feed.Play(new Wave(u), 0.15) is not null);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void The_frequency_has_a_window_of_3_Hz_for_1_s_above_half_the_voltage(int sign)
    {
        // A PLL follows the samples, although its current does not.
        Feed feed = Feed.Running("law=pll");
        feed.Bears(new Wave(Hz: 50 + (sign * 2.9)), 2);
        feed.Bears(new Wave(Hz: 50 + (sign * 3.5)), 0.9);
        feed.Bears(new Wave(Hz: 50 + (sign * 2.9)), 0.5);
        feed.Bears(new Wave(0.48, Hz: 50 + (sign * 3.1)), 2);
        feed.Trips(new Wave(0.52, Hz: 50 + (sign * 3.1)), Trip.Frequency, 1, 1.05);
    }

    [Theory]
    [InlineData(4, 2.5, "Overvoltage")]
    [InlineData(2, 2, "SensorSaturated")]
    public void The_ceiling_trips_after_2_ms(double fullScale, double ceiling, string cause)
    {
        Wave Held(double u) => new(0, 0) { Offsets = [u, -u / 2, -u / 2] };
        var feed = new Feed($"sensor_check=true sensor.voltage_full_scale_pu={fullScale}");
        feed.Bears(Held(ceiling - 0.01), 0.01);
        feed.Trips(Held(ceiling + 0.01), Enum.Parse<Trip>(cause), 0.0017, 0.0021);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, -1)]
    [InlineData(3, -1)]
    [InlineData(4, 1)]
    public void A_set_that_sums_to_a_quarter_trips_after_1_ms_and_a_glitch_does_not(int input, int sign)
    {
        Feed feed = Feed.Running();
        feed.Bears(Off(input, sign * 0.24, new Wave()), 0.05);
        for (int glitch = 0; glitch < 3; glitch++)
        {
            feed.Bears(Off(input, sign * 0.26, new Wave()), 0.0008);
            feed.Bears(new Wave(), 0.0008);
        }

        feed.Trips(Off(input, sign * 0.26, new Wave()), Trip.SensorStuck, 0.0009, 0.0012);
    }

    [Fact]
    public void A_live_voltage_that_stands_still_trips_after_1_ms()
    {
        Wave Held(double u) => new(0) { Offsets = [u, -u / 2, -u / 2] };
        Feed feed = Feed.Running();
        feed.Bears(Held(0.24), 0.02);
        feed.Trips(Held(0.26), Trip.SensorStuck, 0.0012, 0.0016);
    }

    [Fact]
    public void An_island_is_a_tenth_of_a_second_with_no_more_than_the_current_of_the_filter()
    {
        // The level is 0.08 pu and twice the capacitor's current. The largest phase is never under 0.866 of the vector.
        Feed feed = Feed.Running();
        feed.Bears(new Wave(I: 0.2), 0.5);
        feed.Trips(new Wave(I: 0.17), Trip.Island, 0.099, 0.101);
        Feed.Running("grid_trips=false").Bears(new Wave(I: 0), 0.3);
        new Feed("p_ref_pu=0").Bears(new Wave(I: 0), 0.8);
    }

    [Theory]
    [InlineData(1000, 0.084, 0.086)]
    [InlineData(-1000, -0.084, -0.086)]
    public void Heat_trips_after_64_samples(int fullScale, double borne, double tripping)
    {
        Feed feed = Feed.Running($"sensor.temperature_input=8 sensor.temperature_full_scale_c={fullScale}");
        feed.Bears(Off(7, tripping, new Wave()), 63 * Step);
        feed.Bears(Off(7, borne, new Wave()), 0.02);
        feed.Trips(Off(7, tripping, new Wave()), Trip.Overtemperature, 64 * Step, 64 * Step);
    }

    [Theory]
    [InlineData(0, "")]
    [InlineData(1, "sample_rate_hz=20000 numeric=float")]
    [InlineData(2, "sample_rate_hz=5000 sensor.voltage_full_scale_pu=10")]
    public void One_phase_that_is_high_while_two_are_not_trips_in_its_third_half_cycle(int phase, string changes)
    {
        Feed feed = Feed.Running(changes);
        feed.Bears(new Wave { Ua = 1.34, Phase = phase }, 0.1);
        feed.Bears(new Wave(1.22) { Ua = 1.4, Phase = phase }, 0.1);
        feed.Trips(new Wave(1.18) { Ua = 1.36, Phase = phase }, Trip.Overvoltage, 0.02, 0.05);
        Feed.Running($"{changes} grid_trips=false").Bears(new Wave { Ua = 1.6, Ia = 0 }, 0.1);
        Feed.Running($"{changes} protection.open_phase_voltage_pu=1.5").Bears(new Wave { Ua = 1.49 }, 0.1);
    }

    [Theory]
    [InlineData(0.5, 1.36, 3)]
    [InlineData(0, 1.21, 2)]
    public void The_gates_go_off_at_a_low_voltage_after_a_count_of_half_cycles(double ia, double ua, int halfCycles)
    {
        List<double> times = [];
        for (int start = 0; start < 10; start++)
        {
            Feed feed = Feed.Running();
            feed.Bears(new Wave { Ua = 1.19, Ia = ia }, 0.05 + (start * 0.001));
            times.Add(feed.Play(new Wave { Ua = ua, Ia = ia }, 0.1)!.Value);
            Assert.Equal(ia == 0 ? Trip.OpenPhase : Trip.Overvoltage, feed.Converter.Trip);
            Assert.InRange(feed.LargestVoltage, 0, 1);
        }

        // The first peak comes up to half a cycle late, and the low voltage up to a quarter.
        Assert.InRange(times.Average(), halfCycles * 0.01, (halfCycles * 0.01) + 0.0095);
    }

    [Theory]
    [InlineData(0, 0.98, 1)]
    [InlineData(1, 0.95, 4)]
    [InlineData(2, 0.59, 4)]
    public void A_phase_with_no_current_trips_after_a_second_and_in_a_sag_after_four(int phase, double u, double afterS)
    {
        Feed feed = Feed.Running();
        feed.Bears(new Wave(u) { Ia = 0, Phase = phase }, afterS * 0.9);
        feed.Bears(new Wave(), 1);
        feed.Trips(new Wave(u) { Ia = 0, Phase = phase }, Trip.OpenPhase, afterS, afterS + 0.03);
    }

    [Theory]
    [InlineData(1, 0.085, true)]
    [InlineData(1, 0.095, false)]
    [InlineData(0.4, 0.055, true)]
    [InlineData(0.4, 0.061, false)]
    [InlineData(0.1, 0, true, "p_ref_pu=0 lvrt=off filter.c_pu=0")]
    [InlineData(0.088, 0, false, "p_ref_pu=0 lvrt=off filter.c_pu=0")]
    public void A_dead_phase_carries_next_to_nothing_beside_the_others(double i, double ia, bool dead, string changes = "") =>
        Assert.Equal(dead, Feed.Running(changes).Play(new Wave(I: i) { Ia = ia }, 1.1) > 0.9);

    [Theory]
    [InlineData(0.27, false)]
    [InlineData(0.31, true)]
    public void A_high_phase_beside_two_that_are_shorted_is_left_to_the_voltage_stages(double u, bool trips) =>
        Assert.Equal(trips, Feed.Running().Play(new Wave(u) { Ua = 1.45, Ia = 0 }, 0.2) is not null);

    [Theory]
    [InlineData(0, 0.05)]
    [InlineData(0.03, 0.03)]
    public void Straight_after_a_short_circuit_it_takes_two_half_cycles_more(double betweenS, double afterS)
    {
        Feed feed = Feed.Running();
        feed.Bears(new Wave(0.1), 0.05);
        feed.Bears(new Wave(), betweenS);
        feed.Trips(new Wave { Ua = 1.45 }, Trip.Overvoltage, afterS - 0.006, afterS + 0.009);
    }

    [Theory]
    [InlineData(0.7, 0.06, 0.04)]
    [InlineData(0.7, 0.3, 0.05)]
    [InlineData(0.7, 0.02, 0.03)]
    [InlineData(0.74, 0.3, 0.03)]
    public void Straight_after_a_deep_sag_that_has_lasted_it_takes_one_or_two_more(double u, double forS, double afterS)
    {
        Feed feed = Feed.Running();
        feed.Bears(new Wave(u), forS);
        feed.Trips(new Wave { Ua = 1.45 }, Trip.Overvoltage, afterS - 0.006, afterS + 0.009);
    }

    [Fact]
    public void In_a_deep_sag_a_dead_phase_is_left_to_the_voltage_stages() =>
        Feed.Running().Bears(new Wave(0.57) { Ua = 1, Ia = 0 }, 4.2);

    private static Wave Off(int input, double offset, Wave wave) => wave with { Offsets = [.. new double[input], offset] };
}
