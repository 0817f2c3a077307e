using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Virtual;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

public class SensorMapTests
{
    private const string Fault = "duration_s=1 event.at_s=0.6 event.duration_s=0.15 event.type=C event.retained_pu=0.5";

    private const string Scrambled =
        "sensor.ua_input=8 sensor.ib_input=1 sensor.dc_input=5 sensor.ub_gain=-1.1 sensor.ia_gain=-0.9 sensor.dc_gain=-1 " +
        "sensor.ic_offset_counts=8000 sensor.dc_offset_counts=9000 sensor.uc_offset_counts=-300";

    [Theory]
    [InlineData(
        Scrambled, new[] { 100, 1000, -200, 1000, -1000, 8500, 7, 30 }, new[] { 30, -1100, 100, -900, 100, 500, 10000 })]
    [InlineData(
        "sensor.line_to_line=true sensor.uc_input=none sensor.ib_input=none",
        new[] { 1500, -300, 77, 400, 77, -100, 9, 0 },
        new[] { 900, -600, -300, 400, -300, -100, 9 })]
    public void Inputs_become_phases_as_worked_out_by_hand(string wiring, int[] inputs, int[] channels)
    {
        var unit = new ControlUnit();
        unit.Configure(new Design(Scenario(wiring).Control));
        short[] sorted = unit.Sort(unit.Settings, [.. inputs.Select(count => (short)count)]);
        Assert.Equal(channels, sorted.Select(count => (int)count));
    }

    [Theory]
    [InlineData(Scrambled, 0.003)]
    [InlineData("sensor.line_to_line=true control.numeric=float", 0.003)]
    [InlineData("sensor.line_to_line=true sensor.ub_input=none sensor.ic_input=none", 0.003)]
    [InlineData("sensor.voltage_full_scale_pu=50 sensor.current_full_scale_pu=50 sensor.dc_full_scale_pu=100", 0.02)]
    public void Any_sensors_give_the_trace_of_the_standard_ones(string sensors, double within) =>
        AtMost(within, Gap(Trace(Fault), Trace($"{Fault} {sensors}")), "the largest gap");

    [Theory]
    [InlineData(1, 0.0)]
    [InlineData(2, 0.003)]
    public void The_wiring_holds_in_both_HIL_modes(int mode, double within)
    {
        using var device = new HostedDevice(pipe: true);
        using var link = device.Connect();
        var scenario = Scenario($"duration_s=0.4 {Scrambled}");
        AtMost(within, Gap(Trace(scenario), Trace(scenario, new Rig(link, (Mode)mode))), "the largest gap");
    }

    [Fact]
    public void One_of_two_current_sensors_dying_trips_though_their_sum_cannot_show_it() =>
        Assert.Equal(Trip.SensorMismatch, Figures("duration_s=0.65 sensor.ib_input=none stage.at_s=0.6 stage.input6=none").Trip);

    [Theory]
    [InlineData("sensor.temperature_full_scale_c=200")]
    [InlineData("sensor.temperature_zero_c=150 sensor.temperature_full_scale_c=-20")]
    public void The_spare_input_trips_above_its_temperature_whichever_way_the_sensor_goes(string sensor)
    {
        Trip At(int celsius) => Figures($"duration_s=0.1 sensor.temperature_input=8 {sensor} stage.temperature_c={celsius}").Trip;
        Assert.Equal((Trip.None, Trip.Overtemperature), (At(84), At(86)));
    }

    [Theory]
    [InlineData("sensor.ia_input=1", "sensor.ia_input = 1 is also sensor.ua_input")]
    [InlineData("sensor.temperature_input=7", "is also sensor.dc_input")]
    [InlineData("sensor.ia_input=none sensor.ic_input=none", "only one AC voltage and one current may lack")]
    [InlineData("sensor.dc_input=none", "only one AC voltage and one current may lack")]
    [InlineData("sensor.ub_gain=0", "must be 0.5 to 2")]
    [InlineData("sensor.ib_offset_counts=-16000", "protection.overcurrent_pu = 1.7 could never trip")]
    [InlineData("sensor.dc_gain=0.7", "protection.dc_max_pu = 3.2 could never trip")]
    [InlineData("sensor.temperature_input=8 sensor.temperature_full_scale_c=80", "beyond what the temperature sensor")]
    public void Sensors_that_cannot_be_or_cannot_protect_are_refused(string changes, string reason) =>
        Assert.Contains(reason, Scenario(changes).Refusal());

    [Fact]
    public void Few_counts_are_warned_of()
    {
        Assert.Empty(SensorAdvice.Warnings(Scenario("sensor.current_full_scale_pu=7").Control));
        Assert.Contains("only 936 counts",
            Assert.Single(SensorAdvice.Warnings(Scenario("sensor.current_full_scale_pu=35").Control)));
    }
}
