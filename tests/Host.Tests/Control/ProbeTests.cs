using Dcvoc.Firmware;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.BareDevice;

namespace Dcvoc.Host.Tests.Control;

/// <summary>The open-loop voltage of a first power-up, on dead terminals.</summary>
public class ProbeTests
{
    /// <summary>The contactor's time to close.</summary>
    private const int Closing = 2001;

    private readonly BareDevice _device = new();

    private double Voltage
    {
        get
        {
            Converter c = _device.Converter;
            return ((2 * c.CompareA) - c.CompareB - c.CompareC) / 3.0 / _device.Wire.Supervisor.Active.PwmPeak * 2.6;
        }
    }

    [Fact]
    public void Its_voltage_ramps_to_each_new_wish_and_starts_from_nothing_at_each_arming()
    {
        for (int arming = 0; arming < 2; arming++)
        {
            Start();
            _device.Idle(64);
            Assert.Equal(0.125, Voltage, 0.002);
            _device.Idle(128);
            Assert.Equal(0.25, Voltage, 0.002);
            _device.Does(Message.Probe, Words(Ints.Unit / 2, 0));
            _device.Idle(64);
            Assert.Equal(0.375, Voltage, 0.002);
            _device.Does(Message.Stop);
        }
    }

    [Fact]
    public void It_bears_sensors_that_are_wired_in_any_way_and_a_soft_stop_ends_it_at_once()
    {
        Start();
        _device.Idle(100, ia: 0.5);
        Assert.True(_device.Engine.GatesOn);
        _device.Does(Message.StopSoftly);
        Assert.Equal((false, false), (_device.Engine.PowerArmed, _device.Converter.Probing));
    }

    [Fact]
    public void It_cannot_take_the_bridge_from_the_controller()
    {
        _device.Does(Message.Arm, Arming());
        Assert.Equal(Result.WrongMode, _device.Ask(Message.Probe, Words(1, 0)));
        Assert.False(_device.Converter.Probing);
    }

    [Theory]
    [InlineData(new[] { -1, 0 })]
    [InlineData(new[] { Ints.Unit + 1, 0 })]
    [InlineData(new[] { 1 })]
    [InlineData(new[] { 1, 0, 0 })]
    public void It_takes_only_a_whole_request_for_up_to_the_rated_voltage(int[] words)
    {
        Assert.Equal(Result.Malformed, _device.Ask(Message.Probe, Words(words)));
        Assert.False(_device.Converter.Probing);
    }

    private void Start()
    {
        _device.Does(Message.Probe, Words(Ints.Unit / 4, 0));
        _device.Does(Message.Arm, Arming());
        _device.Idle(Closing - 1);
        Assert.False(_device.Engine.GatesOn);
        _device.Idle(1);
        Assert.True(_device.Engine.GatesOn);
    }
}
