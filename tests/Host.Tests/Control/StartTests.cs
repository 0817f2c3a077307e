using Dcvoc.Firmware;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Control;

/// <summary>What must hold before the gates come on, and what a trip and a change of settings leave behind.</summary>
public class StartTests
{
    [Theory]
    [InlineData(0.49, 0, 50, "NoGrid")]
    [InlineData(0.51, 0, 50, "None")]
    [InlineData(1.29, 0, 50, "None")]
    [InlineData(1.31, 0, 50, "NoGrid")]
    [InlineData(1, 0.095, 50, "None")]
    [InlineData(1, 0.105, 50, "Unbalance")]
    [InlineData(0.5, 0.5, 50, "Unbalance")]
    [InlineData(1, 0, 56.9, "None")]
    [InlineData(1, 0, 57.1, "NoGrid")]
    [InlineData(1, 0, 42.9, "NoGrid")]
    [InlineData(0, 0.7, 50, "PhaseOrder")]
    [InlineData(0, 0.3, 50, "Unbalance")]
    public void It_starts_only_once_locked_to_a_balanced_voltage(double positive, double negative, double hz, string cause)
    {
        var feed = new Feed();
        var wave = new Wave(positive - negative, 0, Hz: hz) { Ua = positive + negative };
        double afterS = feed.Play(wave, 3.1, () => feed.Converter.State != ConverterState.Synchronising)!.Value;
        Assert.Equal(cause, $"{feed.Converter.Trip}");
        double expectedS = cause is "None" or "PhaseOrder" ? 0.25 : 3;
        Assert.InRange(afterS, expectedS - 0.002, expectedS + (cause == "None" && hz != 50 ? 0.2 : 0.005));
    }

    [Fact]
    public void The_lock_must_have_held_for_50_ms()
    {
        var feed = new Feed();
        feed.Bears(new Wave(1.31, 0), 0.5);
        feed.Bears(new Wave(1.2, 0), 0.04);
        feed.Bears(new Wave(1.4, 0), 0.02);
        feed.Bears(new Wave(1.31, 0), 0.1);
        Assert.InRange(feed.Play(new Wave(1.2, 0), 0.1, () => feed.Converter.Switching)!.Value, 0.05, 0.053);
    }

    [Theory]
    [InlineData(0, 0.14, "None")]
    [InlineData(0, 0.16, "SensorOffset")]
    [InlineData(3, -0.14, "None")]
    [InlineData(3, -0.16, "SensorOffset")]
    public void An_offset_may_be_up_to_0_15(int first, double offset, string cause)
    {
        var feed = new Feed("filter.c_pu=0");
        var wave = new Wave(I: 0) { Offsets = [.. new double[first], offset, -offset / 2, -offset / 2] };
        feed.Play(wave, 1, () => feed.Converter.State != ConverterState.Synchronising);
        Assert.Equal((cause, cause == "None"), ($"{feed.Converter.Trip}", feed.Converter.Switching));
    }

    [Fact]
    public void The_contactor_waits_10_s_for_a_charge_of_a_quarter()
    {
        var feed = new Feed();
        feed.Trips(Charged(0.26), Trip.FilterCharged, 10, 10.001);
        Assert.False(feed.Converter.Contactor.Closed);
        feed.Converter.Clear();
        feed.Converter.Arm();
        feed.Bears(Charged(0.26), 1);
        feed.Bears(Charged(0.24), 0.001);
        Assert.True(feed.Converter.Contactor.Closed);
        Assert.InRange(feed.Play(new Wave(I: 0), 1, () => feed.Converter.Switching)!.Value, 0.23, 0.25);
    }

    [Fact]
    public void A_probe_waits_for_dead_terminals_and_trips_on_live_ones()
    {
        Feed feed = Probing();
        Assert.InRange(feed.Play(Charged(0.24), 1, () => feed.Converter.Switching)!.Value, 0.2, 0.2003);
        feed = Probing();
        feed.Bears(Charged(0.24), 0.1);
        feed.Trips(Charged(0.26), Trip.TerminalsLive, 0, 1e-4);
        feed = Probing(0);
        feed.Bears(new Wave(I: 0), 0.5);
        feed.Bears(Charged(0), 0.5);
        Assert.False(feed.Converter.Switching);
        Probing().Trips(new Wave(0, 1.8), Trip.Overcurrent, 0, 1e-4);
    }

    [Fact]
    public void The_first_cause_stays_and_bars_arming_until_it_is_cleared()
    {
        Feed feed = Feed.Running();
        Converter converter = feed.Converter;
        feed.Trips(new Wave(Dc: 1), Trip.DcUndervoltage, 0, 1e-4);
        feed.Play(new Wave(I: 2), 0.001, () => false);
        converter.Halt(Trip.FaultInput);
        converter.Stop();
        converter.Arm();
        Assert.Equal((Trip.DcUndervoltage, 1, false), (converter.Trip, converter.Trips, converter.Armed));
        converter.Clear();
        feed.Bears(new Wave(I: 2, Dc: 1), 0.01);
        Assert.Equal((ConverterState.Idle, 1), (converter.State, converter.Trips));
    }

    [Fact]
    public void A_board_that_holds_the_start_keeps_the_gates_off()
    {
        var feed = new Feed();
        feed.Converter.Held = true;
        feed.Bears(new Wave(I: 0), 0.4);
        Assert.Equal((true, false), (feed.Converter.Locked, feed.Converter.Switching));
    }

    [Theory]
    [InlineData(1.51, 0.5, 0.15)]
    [InlineData(1, 0, 0.9)]
    public void A_new_arming_inherits_no_time_from_the_last(double u, double ia, double seconds)
    {
        Feed feed = Feed.Running();
        feed.Bears(new Wave(u) { Ia = ia }, seconds);
        feed.Converter.Stop();
        feed.Converter.Arm();
        Assert.InRange(feed.Play(new Wave(I: 0), 1, () => feed.Converter.Switching)!.Value, 0.24, 0.26);
        feed.Bears(new Wave(u) { Ia = ia }, seconds);
    }

    [Fact]
    public void New_settings_never_go_into_the_bank_that_a_step_may_be_reading()
    {
        ControlUnit unit = new Feed().Unit;
        foreach (double level in new[] { 1.5, 1.35, 2.25 })
        {
            SettingsBank inUse = unit.Settings;
            int before = inUse.Sensors.OvercurrentCounts;
            unit.Configure(new Design(Simulate.Scenario($"overcurrent_pu={level}").Control));
            Assert.Equal(before, inUse.Sensors.OvercurrentCounts);
            Assert.Equal(Math.Round(level / 3 * 32768), unit.Settings.Sensors.OvercurrentCounts);
        }
    }

    private static Wave Charged(double u) => new(0, 0) { Offsets = [u, -u / 2, -u / 2] };

    private static Feed Probing(double voltage = 0.1)
    {
        var feed = new Feed();
        feed.Converter.Stop();
        var reader = new FrameReader();
        byte[] bytes = Wire.Encode((int)Message.Probe, 0, frame => Array.ForEach([(int)(voltage * Ints.Unit), 0], frame.PutInt));
        Assert.Contains(bytes, value => reader.Push(value));
        Assert.Equal(Result.Ok, feed.Unit.Probe.Take(reader.Frame, feed.Converter));
        feed.Converter.Arm();
        return feed;
    }
}
