using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Virtual;

/// <summary>
/// The firmware's own classes behind a port. It stands in only for the board: the timer, and a power stage on a
/// healthy grid, which runs in real time.
/// </summary>
internal sealed class VirtualDevice
{
    /// <summary>A board's link task takes bytes in small pieces too, so replies leave as requests come.</summary>
    private const int Piece = 256;

    private readonly ManagedEngine _engine = new();
    private readonly Device _supervisor;
    private readonly VirtualPowerStage _stage = new();
    private readonly bool _realTime;
    private readonly byte[] _outgoing = new byte[4096];
    private double _clockMs = FrameChannel.NowMs;

    /// <summary>
    /// With <paramref name="realTime"/>, a stream is paced by the clock as on a board. Without, it runs flat out.
    /// </summary>
    public VirtualDevice(ISlots? slots = null, bool realTime = false)
    {
        _supervisor = new Device(_engine, Board.Virtual, slots ?? new MemorySlots());
        _realTime = realTime;
    }

    public void Serve(IPort port, CancellationToken cancel)
    {
        byte[] incoming = new byte[Piece];
        while (!cancel.IsCancellationRequested)
        {
            int count = port.Read(incoming, timeoutMs: 20);
            Tick();
            _engine.Core.Receive(incoming, count);
            _supervisor.Poll();
            if (!_realTime)
            {
                _engine.RunStream(SampleQueue.Capacity);
            }

            if (_engine.Core.Transmit(_outgoing, _outgoing.Length) is > 0 and int length)
            {
                port.Write(_outgoing, length);
            }
        }
    }

    /// <summary>Runs the interrupts that the clock has made due.</summary>
    private void Tick()
    {
        double stepMs = _supervisor.Active.StepS * 1000;
        double now = FrameChannel.NowMs;

        // After a long pause of the process, it does not try to catch up.
        _clockMs = Math.Max(_clockMs, now - 1000);
        int due = (int)((now - _clockMs) / stepMs);
        _clockMs += due * stepMs;
        if (_engine.Mode == Mode.Power)
        {
            _stage.Run(_engine.Core, _supervisor.Active, due);
        }
        else if (_realTime && _engine.RunStream(due) < due)
        {
            _engine.Core.StreamStep();
        }
    }
}
