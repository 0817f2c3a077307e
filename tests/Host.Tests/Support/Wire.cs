using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.Support;

/// <summary>The firmware at the end of a line with no thread and no clock: it answers as it is written to.</summary>
internal sealed class Wire : IPort
{
    public Wire(Board board = Board.Virtual, ISlots? slots = null, string build = "") =>
        Supervisor = new Device(Engine, board, slots ?? new MemorySlots(), build);

    public ManagedEngine Engine { get; } = new();

    public Device Supervisor { get; }

    public string Name => "wire";

    public static byte[] Encode(int type, int sequence, Action<Frame>? payload = null)
    {
        var frame = new Frame();
        frame.Begin(type, sequence);
        payload?.Invoke(frame);
        var writer = new FrameWriter();
        writer.Send(frame);
        byte[] bytes = new byte[Protocol.MaxEncoded];
        return bytes[..writer.Take(bytes, bytes.Length)];
    }

    public int Read(byte[] buffer, int timeoutMs) => Engine.Core.Transmit(buffer, buffer.Length);

    public void Write(byte[] buffer, int count)
    {
        Engine.Core.Receive(buffer, count);
        Supervisor.Poll();
        Engine.RunStream(SampleQueue.Capacity);
    }

    public void Write(byte[] bytes) => Write(bytes, bytes.Length);

    public byte[] Drain()
    {
        byte[] bytes = new byte[4096];
        return bytes[..Read(bytes, 0)];
    }

    public void Dispose()
    {
    }
}
