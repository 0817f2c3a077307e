extern alias stock;

using Dcvoc.Host.Link;
using Stock = stock::Dcvoc.Firmware;

namespace Dcvoc.Host.Tests.Support;

/// <summary>Like <see cref="Wire"/>, for the build with the stock board's buffers and a parameter on every user's id.</summary>
internal sealed class StockWire : IPort, Stock.ISlots
{
    private readonly Stock.ManagedEngine _engine = new();

    public StockWire(byte[]?[]? slots = null)
    {
        Slots = slots ?? new byte[2][];
        Supervisor = new Stock.Device(_engine, Stock.Board.Stock, this, request: _engine.Core.Request);
    }

    public byte[]?[] Slots { get; }

    public Stock.Device Supervisor { get; }

    public string Name => "stock";

    public int Read(byte[] buffer, int timeoutMs)
    {
        _engine.RunStream(int.MaxValue);
        return _engine.Core.Transmit(buffer, buffer.Length);
    }

    public void Write(byte[] buffer, int count)
    {
        _engine.Core.Receive(buffer, count);
        Supervisor.Poll();
    }

    public byte[]? Read(int slot) => Slots[slot];

    public void Write(int slot, byte[] data) => Slots[slot] = data;

    public void Dispose()
    {
    }
}
