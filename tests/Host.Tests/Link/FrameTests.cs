using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Link;

/// <summary>The device's side of the link, byte by byte.</summary>
public class FrameTests
{
    [Fact]
    public void The_CRC_has_the_standard_check_value() => Assert.Equal(0xCBF43926u, (uint)Crc32.Of("123456789"u8.ToArray(), 9));

    [Fact]
    public void A_version_1_hello_gets_its_documented_reply()
    {
        // Encoded with another implementation of COBS and zlib's CRC-32.
        var wire = new Wire();
        wire.Write(Convert.FromHexString("00030107020109443322112028B2CF00"));
        string reply = Convert.ToHexString(wire.Drain());
        Assert.StartsWith("000381070102010544332211", reply, StringComparison.Ordinal);
    }

    [Fact]
    public void Frames_of_every_length_survive_and_noise_between_them_does_not_matter()
    {
        var random = new Random(2);
        var reader = new FrameReader();
        for (int length = 0; length <= Protocol.MaxFrame - Protocol.HeaderSize - Protocol.CrcSize; length++)
        {
            byte[] payload =
                [.. Enumerable.Range(0, length).Select(_ => (byte)(length % 2 == 0 ? random.Next(1, 256) : random.Next(4)))];
            byte[] noise = new byte[random.Next(1500)];
            random.NextBytes(noise);
            byte[] encoded = Wire.Encode(5, 0x0101, frame => Array.ForEach(payload, value => frame.PutByte(value)));
            Assert.Equal(1, noise.Concat(encoded).Count(value => reader.Push(value)));
            Assert.Equal(payload, reader.Frame.Bytes[Protocol.HeaderSize..reader.Frame.Length]);
        }
    }

    [Fact]
    public void Ten_million_random_bytes_arm_nothing_and_change_nothing()
    {
        var wire = new Wire();
        using var link = new DeviceLink(wire);
        ParameterSet before = wire.Supervisor.Active;
        var random = new Random(3);
        byte[] noise = new byte[1000];
        for (int block = 0; block < 10_000; block++)
        {
            random.NextBytes(noise);
            wire.Write(noise);
            Assert.Equal(ConverterState.Idle, wire.Engine.State);
        }

        Assert.Empty(wire.Drain());
        Assert.Same(before, wire.Supervisor.Active);
        Assert.InRange(link.Status().BadFrames, 35_000, 45_000);
    }

    [Fact]
    public void Sound_frames_with_random_content_get_one_reply_each_and_never_arm()
    {
        var wire = new Wire();
        using var link = new DeviceLink(wire);
        var random = new Random(4);
        for (int sequence = 0; sequence < 30_000; sequence++)
        {
            int length = random.Next(10) == 0 ? 4 * PlantWord.Count : random.Next(34);
            wire.Write(Wire.Encode(random.Next(2) == 0 ? random.Next(8) : random.Next(31, 44), sequence, frame =>
                Enumerable.Range(0, length).ToList()
                    .ForEach(_ => frame.PutByte(random.Next(3) == 0 ? random.Next(256) : random.Next(3)))));
            Assert.Equal(2, wire.Drain().Count(value => value == 0));
            Assert.Equal(ConverterState.Idle, wire.Engine.State);
            Assert.Null(Validation.Refusal(wire.Supervisor.Active));
        }
    }

    [Fact]
    public void A_repeated_step_is_answered_alike_and_applied_once()
    {
        var wire = new Wire();
        using var link = new DeviceLink(wire);
        link.Open(Mode.Lockstep, 0);
        byte[] request = Wire.Encode(
            (int)Message.Step, 1, frame => Enumerable.Range(0, 2 + Adc.Count).ToList().ForEach(_ => frame.PutShort(0)));
        wire.Write(request);
        byte[] first = wire.Drain();
        wire.Write(request);
        Assert.Equal(first, wire.Drain());
        Assert.Equal(1, link.Status().Steps);
    }

    [Theory]
    [InlineData((int)Message.Stop, false)]
    [InlineData((int)Message.Stop, true)]
    [InlineData((int)Message.Clear, false)]
    public void A_stop_that_overtakes_an_arming_request_wins_even_against_its_retry(int stop, bool retryComesFirst)
    {
        var wire = new Wire();
        using var link = new DeviceLink(wire);
        byte[] arm = Wire.Encode((int)Message.Arm, 1, frame =>
        {
            frame.PutByte((int)Mode.Power);
            frame.PutInt(Protocol.ArmKey);
        });

        // The supervisor looks once after each write.
        wire.Write([.. arm, .. Wire.Encode(stop, 2), .. retryComesFirst ? arm : []]);
        wire.Write(arm);
        Assert.Equal(ConverterState.Idle, link.Status().Flags.State);
        link.Arm(Mode.Power);
        Assert.True(link.Status().PowerArmed);
    }

    [Fact]
    public void Real_power_and_HIL_never_mix()
    {
        using var link = new DeviceLink(new Wire());
        Assert.Throws<InputException>(() => link.Arm(Mode.Stream));
        link.Arm(Mode.Power);
        Assert.Contains("armed with real power", Assert.Throws<InputException>(() => link.Open(Mode.Stream, 5)).Message);
        Assert.Contains("armed", Assert.Throws<InputException>(link.SaveParameters).Message);
        Assert.Contains(
            "only while", Assert.Throws<InputException>(() => link.SetParameters([(Parameters.FilterL, 200_000)])).Message);
        Assert.True(link.Status().PowerArmed);

        using var stock = new DeviceLink(new Wire(Board.Stock));
        Assert.Contains("HIL only", Assert.Throws<InputException>(() => stock.Arm(Mode.Power)).Message);
    }

    [Fact]
    public void A_test_gives_the_parameters_back_even_when_its_host_dies()
    {
        var wire = new Wire();
        using var first = new DeviceLink(wire);
        first.SetParameters([(DcvocInfo.Kp, 33_000_000)]);
        first.Open(Mode.Stream, 5, borrow: true);
        first.SetParameters(new ParameterSet());
        first.Arm(Mode.Stream);

        using var second = new DeviceLink(wire);
        Assert.Equal(33, second.GetParameters().Number(DcvocInfo.Kp));
        Assert.Equal((Mode.Power, ConverterState.Idle), (second.Status().Mode, second.Status().Flags.State));
    }

    [Fact]
    public void With_real_power_a_silent_host_trips_the_converter_after_the_stated_time()
    {
        var wire = new Wire();
        var stage = new Virtual.VirtualPowerStage();
        using var link = new DeviceLink(wire);
        link.SetParameters([(Parameters.LinkTimeout, 700_000)]);
        link.Arm(Mode.Power);
        stage.Run(wire.Engine.Core, wire.Supervisor.Active, 6000);
        link.Status();
        stage.Run(wire.Engine.Core, wire.Supervisor.Active, 7000);
        Assert.True(wire.Engine.Core.GatesOn);
        stage.Run(wire.Engine.Core, wire.Supervisor.Active, 1);
        Assert.False(wire.Engine.Core.GatesOn);
        Assert.Equal(Trip.LinkLost, link.Status().Flags.Trip);
        link.Open(Mode.Stream, 5);
        link.Arm(Mode.Stream);
        link.Clear();
        link.Open(Mode.Power, 0);
        Assert.Equal(Trip.LinkLost, link.Status().Flags.Trip);
        Assert.Contains("latched", Assert.Throws<InputException>(() => link.Arm(Mode.Power)).Message);
    }
}
