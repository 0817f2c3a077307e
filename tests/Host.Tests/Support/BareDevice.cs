using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Tests.Support;

/// <summary>A device that gets single frames, without the retries and the owner's pulses that a host's link adds.</summary>
internal sealed class BareDevice
{
    private readonly FrameReader _reader = new();
    private int _sequence;

    public BareDevice(string changes = "", ISlots? slots = null)
    {
        Wire = new Wire(slots: slots);
        using var link = new DeviceLink(Wire);
        link.SetParameters(Simulate.Scenario(changes).Control);
    }

    public Wire Wire { get; private set; }

    public Engine Engine => Wire.Engine.Core;

    public Converter Converter => Engine.Stepper.Unit.Converter;

    /// <summary>The last reply, after its result.</summary>
    public Frame Reply => _reader.Frame;

    public static byte[] Words(params int[] values) => [.. values.SelectMany(BitConverter.GetBytes)];

    public static byte[] Arming(params int[] owner) => [(byte)Mode.Power, .. Words([Protocol.ArmKey, .. owner])];

    public static byte[] Encode(Message message, int sequence, byte[] payload) =>
        Wire.Encode((int)message, sequence, frame => Array.ForEach(payload, value => frame.PutByte(value)));

    public Result Ask(Message message, params byte[] payload)
    {
        Wire.Write(Encode(message, ++_sequence, payload));
        Assert.Equal(1, Wire.Drain().Count(value => _reader.Push(value)));
        return (Result)Reply.Byte();
    }

    public void Does(Message message, params byte[] payload) => Assert.Equal(Result.Ok, Ask(message, payload));

    public void Restart(ISlots? slots = null) => Wire = new Wire(slots: slots);

    /// <summary>Steps on dead terminals and a sound DC voltage, with this much on one current sensor alone.</summary>
    public void Idle(int steps, double ia = 0)
    {
        ParameterSet set = Wire.Supervisor.Active;
        short[] adc = new short[Adc.Inputs];
        adc[Adc.Ia] = (short)(ia / set.Number(Parameters.CurrentScale) * 32768);
        adc[Adc.Dc] = (short)(2.6 / set.Number(Parameters.DcScale) * 32768);
        for (int step = 0; step < steps; step++)
        {
            Engine.Step(adc);
        }
    }
}
