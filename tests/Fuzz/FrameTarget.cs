using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Fuzz;

/// <summary>
/// The device's end of the link. The input goes in twice: as it is, for the framing, and as a row of messages that
/// get a good CRC, since no fuzzer guesses one. Each message is a length in two bytes, a type and a payload.
/// </summary>
internal sealed class FrameTarget : IFuzzTarget
{
    public string Assembly => "Dcvoc.Firmware";

    public IEnumerable<byte[]> Seeds()
    {
        byte[] hello = Request(Message.Hello, 1, 0, 9, 9, 9, 9);
        byte[] key = BitConverter.GetBytes(Protocol.ArmKey);
        byte[] plant = [.. new TestPlan(new Scenario([])).Circuit.ToWords().SelectMany(BitConverter.GetBytes)];
        yield return
        [
            .. hello, .. Request(Message.SetParameters, [4, .. BitConverter.GetBytes(40_000_000L)]),
            .. Request(Message.SaveParameters), .. Request(Message.GetParameters, 1), .. Request(Message.Status),
            .. Request(Message.TripRead, 0, 0),
        ];
        yield return
        [
            .. hello, .. Request(Message.Open, 1, 0, 0, 1), .. Request(Message.Arm, [1, .. key]),
            .. Request(Message.Step, new byte[32]), .. Request(Message.Stop), .. Request(Message.Clear),
        ];
        yield return
        [
            .. hello, .. Request(Message.Open, 2, 5, 0, 0), .. Request(Message.Plant, plant),
            .. Request(Message.Arm, [2, .. key]), .. Request(Message.ScopeArm, 0, 1, 2, 3, 4, 5, 0, 0, 0, 0, 0, 1, 0),
            .. Request(Message.AnalyserStart, 3, 0, 0, 0, 1, 0, 0, 9, 0, 1, 0, 0, 0, 9, 0, 0, 0),
            .. Request(Message.Stream, new byte[9 + 80]), .. Request(Message.AnalyserRead), .. Request(Message.ScopeRead, 0, 0),
        ];
    }

    public void Run(byte[] input)
    {
        var engine = new ManagedEngine();
        var device = new Device(engine, Board.Stock, new MemorySlots());
        var writer = new FrameWriter();
        var frame = new Frame();
        byte[] bytes = new byte[4096];
        engine.Core.Receive(input, input.Length);
        for (int at = 0, length; at + 3 <= input.Length; at += 3 + length)
        {
            length = Math.Min(BitConverter.ToUInt16(input, at) % 1000, input.Length - at - 3);
            frame.Begin(input[at + 2], at);
            Array.ForEach(input[(at + 3)..(at + 3 + length)], value => frame.PutByte(value));
            writer.Send(frame);
            engine.Core.Receive(bytes, writer.Take(bytes, bytes.Length));
            device.Poll();
            engine.RunStream(SampleQueue.Capacity);
            engine.Core.Transmit(bytes, bytes.Length);
            if (engine.Core.PowerArmed || Validation.Refusal(device.Active) is not null)
            {
                throw new InvalidOperationException("A stock image is armed, or runs on parameters that it should refuse.");
            }
        }
    }

    private static byte[] Request(Message type, params byte[] payload) =>
        [.. BitConverter.GetBytes((ushort)payload.Length), (byte)type, .. payload];
}
