using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Tests.Support;
using Dcvoc.Host.Virtual;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

/// <summary>Ordinary lab faults, on the switching plant with noise.</summary>
public class SensorFaultTests
{
    private const string Real = "plant.model=switching stage.noise_counts=10";
    private const string FirstPowerUp = "control.p_ref_pu=0 control.i_max_pu=0.4 protection.overcurrent_pu=0.8";

    public static TheoryData<string, string> Faults =>
    [
        .. from set in new[] { "current", "voltage" }
           from fault in new[] { "dead", "frozen", "reversed", "swapped" }
           from law in LawInfo.Keys()
           select ($"{set}_sensors={fault}", law),
    ];

    [Theory]
    [InlineData("")]
    [InlineData("grid.scr=2 control.numeric=float")]
    [InlineData("grid.scr=20 pwm.dead_time_ns=2000")]
    [InlineData("grid.scr=20 filter.l_pu=0.05")]
    [InlineData("control.sample_rate_hz=20000")]
    [InlineData("control.law=dvoc control.p_ref_pu=0.3")]
    public void Current_sensors_dead_from_the_start_trip_before_the_current_is_large(string changes) =>
        AtMost(1.2, Trips($"duration_s=0.5 {FirstPowerUp} stage.current_sensors=dead {changes}").Peak, "the peak");

    [Theory]
    [InlineData("")]
    [InlineData("grid.scr=20")]
    [InlineData("grid.scr=20 control.p_ref_pu=-1")]
    [InlineData("grid.scr=20 control.law=pll control.numeric=float")]
    public void Current_sensors_lost_at_full_power_trip_at_any_instant(string changes) => AtMost(
        2.2,
        Enumerable.Range(0, 8).Max(n =>
            Trips($"duration_s=0.55 stage.current_sensors=dead stage.at_s={0.5 + (n * 0.0013)} {changes}").Peak),
        "the peak");

    [Theory]
    [MemberData(nameof(Faults))]
    public void Each_fault_of_a_set_of_sensors_trips_within_a_few_milliseconds(string fault, string law)
    {
        (double atS, double peak) = Trips($"duration_s=0.65 control.law={law} stage.at_s=0.6 stage.{fault}");
        Assert.InRange(atS, 0.6, 0.61);
        AtMost(1.7, peak, "the peak");
    }

    [Theory]
    [InlineData("current_sensors=reversed")]
    [InlineData("current_sensors=swapped")]
    [InlineData("voltage_sensors=reversed")]
    public void A_set_that_is_miswired_from_the_start_trips_as_the_gates_come_on(string fault) =>
        AtMost(1.2, Trips($"duration_s=0.3 {FirstPowerUp} stage.{fault}").Peak, "the peak");

    [Theory]
    [InlineData(2.1)]
    [InlineData(3.25)]
    public void A_stuck_DC_sensor_trips_once_the_voltage_has_left_it(double dcPu)
    {
        var device = new VirtualDevice(hardware: Scenario($"{Real} stage.dc_sensor=frozen"));
        using var link = new DeviceLink(new SteppedDevice(device));
        link.Arm(Mode.Power);
        device.Advance(0.6);
        Assert.Equal(ConverterState.Running, link.Status().Flags.State);
        for (int step = 1; step <= 20; step++)
        {
            device.Stage.Throw($"plant.dc_pu={2.6 + ((dcPu - 2.6) * step / 20)}");
            device.Advance(0.01);
        }

        Assert.Equal(Trip.SensorMismatch, link.Status().Flags.Trip);
    }

    [Theory]
    [InlineData("")]
    [InlineData("control.p_ref_pu=0.1")]
    [InlineData("control.p_ref_pu=-0.5")]
    [InlineData("plant.dc_pu=2.0")]
    [InlineData("plant.dc_pu=3.1 control.law=pll")]
    public void An_unloaded_island_trips_within_a_quarter_of_a_second(string changes)
    {
        Figures figures = Figures($"{Real} duration_s=0.9 stage.ac=off stage.at_s=0.6 {changes}");
        Assert.NotEqual(Trip.None, figures.Trip);
        AtMost(0.25, figures.TripAtS!.Value - 0.6, "the time to trip");
    }

    [Theory]
    [InlineData(0.25, "Overvoltage")]
    [InlineData(0.17, "None")]
    public void An_overvoltage_on_one_phase_trips_after_the_time_of_its_stage_and_no_sooner(double lastsS, string trip)
    {
        const string Wide = "duration_s=1 grid.scr=100 plant.dc_pu=3.1 overcurrent_pu=2.9 open_phase_voltage_pu=2";

        // Both sequences together put 1.6 pu on phase a, while the positive one stays at 1.15.
        var plan = new TestPlan(Scenario(Wide), timeS =>
        {
            var rotor = Complex.FromPolarCoordinates(1, Math.Tau * 50 * timeS);
            return timeS > 0.6 && timeS < 0.6 + lastsS ? (1.15 * rotor) + (0.45 / rotor) : rotor;
        });
        var trace = new SampleList();
        Rig.InProcess.Run(plan, trace, TestContext.Current.CancellationToken);
        Assert.Equal(trip, $"{trace[^1].Flags.Trip}");
    }

    [Fact]
    public void An_island_that_rings_with_its_load_trips_within_a_second()
    {
        Figures figures = Figures(
            "duration_s=2.5 control.p_ref_pu=0.6 load.p_pu=0.6 load.q_l_pu=0.6 load.q_c_pu=0.6 " +
            "event.kind=breaker event.at_s=1.5 event.duration_s=5");
        Assert.Equal(Trip.Overvoltage, figures.Trip);
    }

    /// <summary>At an SCR of 100 it is the delay of a conversion at the carrier's zero that makes it ring.</summary>
    [Theory]
    [InlineData("grid.scr=100 sensor.sample_delay_us=0")]
    [InlineData("grid.scr=200")]
    [InlineData("grid.scr=200 protection.grid_trips=false sensor.voltage_full_scale_pu=10")]
    public void An_undamped_filter_that_rings_trips(string changes) => Assert.Contains(
        Figures($"{Real} duration_s=1.5 filter.r_damping_pu=0 protection.overcurrent_pu=2.9 {changes}").Trip,
        new[] { Trip.Overvoltage, Trip.SensorSaturated });

    [Fact]
    public void Sound_sensors_never_trip_with_no_current_or_in_a_dead_short()
    {
        var random = new Random(1);
        string Any(params string[] values) => values[random.Next(values.Length)];
        for (int seed = 0; seed < 40; seed++)
        {
            string changes =
                $"{Real} duration_s=0.8 stage.seed={seed} pwm.dead_time_ns=2000 plant.l_factor={Any("0.7", "1.3")} " +
                $"stage.gain_error=0.02 stage.offset_counts=100 control.law={Any(LawInfo.Keys())} grid.scr={Any("3", "20")} " +
                $"filter.c_pu={Any("0", "0.05")} control.p_ref_pu={Any("0", "0", "1")} protection.overcurrent_pu=2.9 " +
                $"event.at_s={0.6 + (seed * 0.0003)} event.duration_s=0.1 event.retained_pu=0 event.type={Any("A", "A", "C")}";
            Assert.True(Figures(changes).Trip == Trip.None, changes);
        }
    }

    [Theory]
    [InlineData("control.p_ref_pu=1", 1)]
    [InlineData("control.p_ref_pu=0", 0)]
    [InlineData("control.p_ref_pu=-1 plant.dc_pu=3.1", -1)]
    [InlineData("control.p_ref_pu=1 control.sample_rate_hz=20000", 1)]
    public void The_power_is_right_only_if_the_conversion_waits_for_the_ADC_filter(string changes, double setPoint)
    {
        double Error(string more) => Math.Abs(
            Trace($"{Real} duration_s=1.5 {changes} {more}").Between(1.3, 1.5).Average(s => s.Power.Real) - setPoint);
        AtMost(0.006, Error(""), "the power's error");
        Assert.InRange(Error("sensor.sample_delay_us=0"), 3 * Error(""), 0.035);
    }

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(1000, 1)]
    public void The_contactor_waits_for_the_filter_to_discharge(double bleedS, int tripped)
    {
        var device = new VirtualDevice(hardware: Scenario($"stage.contactor=true stage.bleed_s={bleedS} link_timeout_s=60"));
        using var link = new DeviceLink(new SteppedDevice(device));
        link.Arm(Mode.Power);
        device.Advance(0.5);
        link.Stop();
        device.Advance(0.05);
        link.Arm(Mode.Power);

        // Discharging to 0.25 pu takes ln(4) time constants, less the little by which no phase is at its peak.
        device.Advance(0.75);
        Assert.Equal(ConverterState.Synchronising, link.Status().Flags.State);
        device.Advance(tripped == 0 ? 0.25 : 9.3);
        Assert.Equal(tripped == 0 ? Trip.None : Trip.FilterCharged, link.Status().Flags.Trip);
        Assert.Equal(tripped == 0, link.Status().Flags.Switching);
    }

    [Fact]
    public void With_the_drivers_unplugged_no_current_is_expected_and_any_trips()
    {
        Assert.Equal(Trip.None, Figures("duration_s=0.6 gate.drivers_unplugged=true").Trip);
        var plan = new TestPlan(Scenario("duration_s=0.6"));
        var trace = new SampleList();
        new LockstepRun(plan, new LocalController(Scenario("gate.drivers_unplugged=true").Control), trace)
            .Run(TestContext.Current.CancellationToken);
        Assert.Equal(Trip.DriversLive, trace[^1].Flags.Trip);
    }

    private static (double AtS, double Peak) Trips(string changes)
    {
        SampleList trace = Trace($"{Real} {changes}");
        Assert.Equal(Trip.SensorMismatch, trace[^1].Flags.Trip);
        return (trace.First(s => s.Flags.Trip != Trip.None).TimeS, trace.Max(s => s.PeakCurrent));
    }
}
