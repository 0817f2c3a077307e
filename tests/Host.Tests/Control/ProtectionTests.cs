using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

public class ProtectionTests
{
    [Theory]
    [InlineData("plant.dc_pu=3.3", "dc_overvoltage", 0, 0)]
    [InlineData("plant.dc_pu=5 protection.dc_max_pu=3.99999", "dc_overvoltage", 0, 0)]
    [InlineData("plant.dc_pu=1.8", "dc_undervoltage", 0, 0)]
    [InlineData("grid.voltage_pu=0.1", "no_grid", 2.99, 3.01)]
    [InlineData("grid.scr=20 protection.overcurrent_pu=1.25 event.at_s=1 event.retained_pu=0", "overcurrent", 1, 1.001)]
    [InlineData("protection.uv2_s=0.3 event.at_s=1", "undervoltage", 1.3, 1.32)]
    [InlineData(
        "protection.ov1_pu=1.15 protection.ov1_s=0.2 event.kind=swell event.voltage_pu=1.3 event.at_s=1",
        "overvoltage", 1.2, 1.22)]
    [InlineData(
        "protection.frequency_deviation_hz=1 event.kind=frequency event.delta_hz=-1.5 event.at_s=1",
        "frequency", 2, 2.15)]
    [InlineData(
        "sensor.voltage_full_scale_pu=1.2 event.kind=swell event.voltage_pu=1.5 event.at_s=1",
        "sensor_saturated", 1, 1.01)]
    public void Each_limit_trips_by_name_and_on_time(string changes, string cause, double fromS, double toS)
    {
        Figures f = Figures($"duration_s=4 {changes}");
        Assert.Equal(cause, Names.Of(f.Trip));
        Assert.InRange(f.TripAtS!.Value, fromS, toS);
        Assert.Equal(ConverterState.Tripped, f.States[^1].State);
    }

    [Fact]
    public void A_current_at_full_scale_trips_however_near_to_it_the_limit_is()
    {
        var unit = new ControlUnit();
        unit.Configure(new Design(Scenario("protection.overcurrent_pu=2.99999").Control));
        unit.Converter.Arm();
        unit.Step([0, 0, 0, short.MaxValue, -16384, -16383, 21000]);
        Assert.Equal(Trip.Overcurrent, unit.Converter.Trip);
    }

    [Fact]
    public void A_test_inherits_no_half_counted_sensor_fault_from_the_last()
    {
        var unit = new ControlUnit();
        unit.Configure(new Design(new ParameterSet()));
        for (int test = 0; test < 2; test++)
        {
            unit.Reset();
            unit.Converter.Arm();
            for (int step = 0; step < 8; step++)
            {
                unit.Step([0, 0, 0, 5000, 0, 0, 21000]);
            }

            Assert.Equal(Trip.None, unit.Converter.Trip);
        }
    }

    [Fact]
    public void Grid_trips_can_be_turned_off_and_a_short_excursion_passes()
    {
        Assert.Equal(Trip.None, Figures("protection.uv2_s=0.3 protection.grid_trips=false event.at_s=1").Trip);
        Figures repeated = Figures("protection.uv2_s=0.3 event.at_s=1 event.duration_s=0.25 event.repeat=3 event.every_s=0.5");
        Assert.Equal(Trip.None, repeated.Trip);
    }

    [Fact]
    public void Swapped_phases_never_turn_the_gates_on()
    {
        SampleList trace = Tampered((_, adc) => (adc[1], adc[2]) = (adc[2], adc[1]));
        Assert.Equal(Trip.PhaseOrder, trace[^1].Flags.Trip);
        Assert.DoesNotContain(trace, s => s.Flags.Switching);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 1)]
    [InlineData(3, 1)]
    [InlineData(5, 1)]
    [InlineData(0, 7)]
    public void A_stuck_sensor_or_a_frozen_ADC_trips_within_half_a_cycle(int first, int count)
    {
        short[] held = [];
        SampleList trace = Tampered((step, adc) =>
        {
            held = step <= 10_000 ? [.. adc] : held;
            Array.Copy(held, first, adc, first, count);
        });
        Sample tripped = trace.First(s => s.Flags.State == ConverterState.Tripped);
        Assert.Equal(count == 1 ? Trip.SensorStuck : Trip.SensorMismatch, tripped.Flags.Trip);
        Assert.InRange(tripped.TimeS, 1, 1.01);
        AtMost(1.7, trace.Max(s => s.PeakCurrent), "the peak current");
    }

    [Fact]
    public void Offsets_are_calibrated_away_before_the_gates_come_on()
    {
        // About 0.05 pu on one current and one voltage.
        SampleList trace = Tampered((_, adc) => (adc[0], adc[4]) = ((short)(adc[0] + 650), (short)(adc[4] - 550)));
        AtMost(0.001, trace.Between(1.4, 1.5).Component(s => s.I, 0).Magnitude, "the direct current");
        Assert.Equal(1, trace[^1].Power.Real, 0.01);
    }

    [Fact]
    public void An_offset_too_large_to_be_one_refuses_to_start()
    {
        SampleList trace = Tampered((_, adc) => (adc[3], adc[4]) = ((short)(adc[3] + 2500), (short)(adc[4] - 2500)));
        Assert.Equal(Trip.SensorOffset, trace[^1].Flags.Trip);
        Assert.DoesNotContain(trace, s => s.Flags.Switching);
    }

    [Theory]
    [InlineData(0, 50)]
    [InlineData(180, 50)]
    [InlineData(-100, 47.5)]
    [InlineData(135, 52.5)]
    public void It_synchronises_from_any_angle_without_an_inrush(double degrees, double hz)
    {
        SampleList trace = Trace(
            $"duration_s=1 control.p_ref_pu=0 grid.frequency_hz={hz} " +
            $"event.kind=phase_jump event.at_s=0 event.phase_jump_deg={degrees}");
        Assert.InRange(trace.First(s => s.Flags.Switching).TimeS, 0.2, 0.5);
        AtMost(0.1, trace.Max(s => s.PeakCurrent), "the peak current");
        Assert.Equal(hz, trace[^1].FrequencyHz, 0.01);
    }

    [Theory]
    [InlineData("control.i_max_pu=0.8", "current")]
    [InlineData("plant.dc_pu=1.92 control.q_ref_pu=0.5", "voltage")]
    [InlineData("event.at_s=1 event.duration_s=5 control.p_ref_pu=0 event.retained_pu=0.5", "resistance")]
    [InlineData("event.at_s=1 event.duration_s=5 grid.scr=1 grid.x_over_r=10 event.retained_pu=0.05", "retreat")]
    public void Telemetry_names_the_active_limiter(string changes, string limiter) =>
        Assert.Contains(limiter, Trace($"duration_s=2 {changes}").Between(1.9, 2).Select(s => Names.Of(s.Flags.Limiter)));

    private static SampleList Tampered(Action<int, short[]> tamper)
    {
        var plan = new TestPlan(Scenario("duration_s=1.5"));
        var samples = new SampleList();
        var controller = new Tamperer(new LocalController(plan.Scenario.Control), tamper);
        new LockstepRun(plan, controller, samples).Run(CancellationToken.None);
        return samples;
    }

    private sealed class Tamperer(IController inner, Action<int, short[]> tamper) : IController
    {
        private int _step;

        public void Configure(ParameterSet set) => inner.Configure(set);

        public void Step(short[][] adc, int count, Span<Drive> drives, Span<short> frequencies)
        {
            Array.ForEach(adc[..count], samples => tamper(_step++, samples));
            inner.Step(adc, count, drives, frequencies);
        }
    }
}
