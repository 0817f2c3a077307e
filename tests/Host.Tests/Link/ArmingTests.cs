using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Tests.Support;
using Dcvoc.Host.Virtual;
using static Dcvoc.Host.Tests.Support.BareDevice;

namespace Dcvoc.Host.Tests.Link;

/// <summary>What single frames may do to real power, and what the engine tells its board.</summary>
public class ArmingTests
{
    private const int Number = 0x01020304;

    [Fact]
    public void Before_a_hello_of_the_right_version_only_a_stop_is_served()
    {
        var device = new BareDevice();
        device.Restart();
        Assert.Equal(Result.WrongVersion, device.Ask(Message.Hello, [Protocol.Version + 1, 0, .. Words(0)]));
        Assert.Equal(Result.NoSession, device.Ask(Message.Arm, Arming()));
        Assert.All(
            Enum.GetValues<Message>().Except([Message.Hello, Message.Stop]),
            message => Assert.Equal(Result.NoSession, device.Ask(message)));
        device.Does(Message.Stop);
    }

    [Fact]
    public void A_hello_is_answered_with_the_firmwares_version()
    {
        var device = new BareDevice();
        device.Does(Message.Hello, [Protocol.Version, 0, .. Words(Number)]);
        Frame reply = device.Reply;
        Assert.Equal((Protocol.Version, Number, Board.Virtual), (reply.UnsignedShort(), reply.Int(), (Board)reply.Byte()));
        Assert.Equal(Device.FirmwareVersion, reply.Text());
    }

    [Fact]
    public void Only_a_whole_request_with_the_key_arms()
    {
        var device = new BareDevice();
        byte[][] wrong = [[(byte)Mode.Power, .. Words(Protocol.ArmKey + 1)], Arming()[..^1], [.. Arming(), 1], Arming(1, 2)];
        Assert.All(wrong, payload => Assert.Equal(Result.Malformed, device.Ask(Message.Arm, payload)));
        Assert.False(device.Engine.PowerArmed);
    }

    [Fact]
    public void An_echo_of_a_reply_is_not_answered_and_keeps_nothing_on()
    {
        var device = new BareDevice("link_timeout_s=0.1");
        device.Does(Message.Arm, Arming());
        device.Idle(1000);
        device.Wire.Write(Wire.Encode((int)Message.Status | Protocol.ReplyFlag, 1));
        Assert.Empty(device.Wire.Drain());
        device.Idle(1);
        Assert.Equal(Trip.LinkLost, device.Converter.Trip);
    }

    /// <summary>The owner may die before its first pulse. Four bytes of another message may spell its number.</summary>
    [Theory]
    [InlineData((int)Message.Keep, Number, true)]
    [InlineData((int)Message.Keep, Number + 1, false)]
    [InlineData((int)Message.Keep, 0, false)]
    [InlineData((int)Message.Status, Number, false)]
    public void The_arming_request_itself_names_the_owner(int message, int word, bool keepsOn)
    {
        var device = new BareDevice("link_timeout_s=0.1");
        device.Idle(5000);
        device.Does(Message.Arm, Arming(Number));
        device.Idle(1000);
        Assert.True(device.Engine.PowerArmed);
        device.Does((Message)message, Words(word));
        device.Idle(1);
        Assert.Equal(keepsOn ? Trip.None : Trip.LinkLost, device.Converter.Trip);
    }

    [Fact]
    public void A_pulse_of_the_wrong_length_adopts_nothing()
    {
        var device = new BareDevice();
        device.Does(Message.Arm, Arming());
        Assert.Equal(Result.Malformed, device.Ask(Message.Keep, Words(Number, 0)));
        device.Does(Message.Keep, Words(0));
        Assert.Equal(Keeper.Anyone, (Keeper)device.Reply.Byte());
    }

    [Theory]
    [InlineData((int)Message.StopSoftly, false)]
    [InlineData((int)Message.Status, true)]
    public void A_soft_stop_that_overtakes_an_arming_request_cancels_it(int message, bool arms)
    {
        var device = new BareDevice();
        device.Wire.Write([.. Encode(Message.Arm, 1, Arming()), .. Encode((Message)message, 2, [])]);
        Assert.Equal(arms, device.Engine.PowerArmed);
    }

    [Theory]
    [InlineData((int)Mode.Power, Protocol.OpenBorrow)]
    [InlineData((int)Mode.Stream + 1, 0)]
    public void Real_power_cannot_be_borrowed_nor_an_unknown_mode_opened(int mode, int flags)
    {
        var device = new BareDevice();
        Assert.Equal(Result.Malformed, device.Ask(Message.Open, (byte)mode, 0, 0, (byte)flags));
        Assert.Equal(Mode.Power, device.Engine.Mode);
    }

    [Fact]
    public void A_converter_that_is_armed_in_a_test_does_not_bar_the_next_test()
    {
        using var link = new DeviceLink(new Wire());
        link.Open(Mode.Lockstep, 0);
        link.Arm(Mode.Lockstep);
        link.Open(Mode.Stream, 5);
        Assert.Equal((Mode.Stream, ConverterState.Idle), (link.Status().Mode, link.Status().Flags.State));
    }

    [Fact]
    public void The_board_closes_the_contactor_and_switches_only_with_real_power()
    {
        var device = new BareDevice();
        (bool, bool, bool) Outputs() => (device.Engine.PowerArmed, device.Engine.ContactorClosed, device.Engine.GatesOn);
        var stage = new VirtualPowerStage();
        device.Does(Message.Arm, Arming());
        Assert.Equal((true, false, false), Outputs());
        device.Engine.Hold(true);
        stage.Run(device.Engine, device.Wire.Supervisor.Active, 3000);
        Assert.Equal(((true, true, false), true), (Outputs(), device.Engine.Locked));
        device.Engine.Hold(false);
        stage.Run(device.Engine, device.Wire.Supervisor.Active, 10);
        Assert.Equal((true, true, true), Outputs());
        device.Engine.Halt(Trip.Overrun);
        Assert.Equal((false, false, false), Outputs());

        device.Does(Message.Open, (byte)Mode.Lockstep, 0, 0, 0);
        device.Does(Message.Arm, [(byte)Mode.Lockstep, .. Words(Protocol.ArmKey)]);
        device.Converter.Contactor.Wait(new short[Adc.Inputs], 1);
        device.Converter.Start(true);
        device.Idle(10, ia: 2);
        Assert.Equal(((false, false, false), true, 0), (Outputs(), device.Converter.Switching, device.Engine.Stepper.Steps));
    }

    [Fact]
    public void The_status_counts_each_overrun_and_keeps_the_longest_step()
    {
        var wire = new Wire();
        using var link = new DeviceLink(wire);
        wire.Engine.Core.ReportTiming(120_000, overrun: true);
        wire.Engine.Core.ReportTiming(30_000, overrun: false);
        DeviceStatus status = link.Status();
        Assert.Equal((30_000, 120_000, 1), (status.StepNs, status.LongestStepNs, status.Overruns));
    }

    [Theory]
    [InlineData("fixed")]
    [InlineData("float")]
    public void A_new_measurement_takes_the_last_ones_sine_off_the_current_at_once(string numeric)
    {
        var device = new BareDevice($"numeric={numeric} law=pll p_ref_pu=0.3");
        var stage = new VirtualPowerStage();
        void Inject(int amplitude, int measure, int steps)
        {
            device.Does(Message.AnalyserStart, [(byte)Injection.CurrentD, .. Words(1 << 20, amplitude, 0, measure)]);
            stage.Run(device.Engine, device.Wire.Supervisor.Active, steps);
        }

        device.Does(Message.Arm, Arming());
        Inject(0, 1, 4000);

        // A quarter of a turn, so the current has followed the sine to its crest.
        Inject(Ints.Unit / 10, 4096, 1024);
        Inject(0, 1, 1);

        // No steps are left, and the first sum is the loop's error along d in that one step, in Q24.
        device.Does(Message.AnalyserRead);
        Assert.Equal(0, device.Reply.Int());
        Assert.Equal(-0.1, (double)device.Reply.Long() / (1 << 24), 0.02);
    }
}
