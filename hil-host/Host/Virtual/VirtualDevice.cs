using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Virtual;

/// <summary>
/// The firmware's own classes behind a port. It stands in only for the board: the timer, and a power stage, which
/// runs in real time.
/// </summary>
internal sealed class VirtualDevice
{
    /// <summary>A board's link task takes bytes in small pieces too, so replies leave as requests come.</summary>
    private const int Piece = 256;

    /// <summary>The most that the power stage runs at once. Its rows must fit the queue, as those of a board do.</summary>
    private const double BurstMs = 100;

    private readonly ManagedEngine _engine = new();
    private readonly Device _supervisor;
    private readonly bool _realTime;
    private readonly byte[] _outgoing = new byte[4096];
    private double _clockMs = FrameChannel.NowMs;
    private double _tickedMs = FrameChannel.NowMs;

    /// <summary>
    /// With <paramref name="realTime"/>, a stream is paced by the clock as on a board. Without, it runs flat out.
    /// With <paramref name="hardware"/>, that is the stage, and its parameters are the device's until others are saved.
    /// </summary>
    public VirtualDevice(ISlots? slots = null, bool realTime = false, Scenario? hardware = null)
    {
        hardware?.Validate();
        slots ??= new MemorySlots();
        Stage = new VirtualPowerStage(hardware);
        _supervisor = new Device(_engine, Board.Virtual, hardware is null ? slots : new PresetSlots(slots, hardware.Control));
        _realTime = realTime;
    }

    public VirtualPowerStage Stage { get; }

    public void Serve(IPort port, CancellationToken cancel)
    {
        byte[] incoming = new byte[Piece];
        while (!cancel.IsCancellationRequested)
        {
            int count = port.Read(incoming, timeoutMs: 20);
            Tick();
            Receive(incoming, count);
            if (Transmit(_outgoing) is > 0 and int length)
            {
                port.Write(_outgoing, length);
            }
        }
    }

    public void Receive(byte[] bytes, int count)
    {
        _engine.Core.Receive(bytes, count);
        _supervisor.Poll();
        if (!_realTime)
        {
            _engine.RunStream(SampleQueue.Capacity);
        }
    }

    public int Transmit(byte[] target) => _engine.Core.Transmit(target, target.Length);

    /// <summary>Runs the power stage for this long, in place of the clock.</summary>
    public void Advance(double seconds) =>
        Stage.Run(_engine.Core, _supervisor.Active, (int)Math.Ceiling(seconds / _supervisor.Active.StepS));

    /// <summary>Runs the interrupts that the clock has made due.</summary>
    private void Tick()
    {
        double stepMs = _supervisor.Active.StepS * 1000;
        double now = FrameChannel.NowMs;

        // After a pause of the process it catches up by a second at most, and with real power at twice the speed.
        _clockMs = Math.Max(_clockMs, now - 1000);
        double mostMs = _engine.Mode == Mode.Power ? Math.Min(stepMs + (2 * (now - _tickedMs)), BurstMs) : double.MaxValue;
        int due = (int)(Math.Min(now - _clockMs, mostMs) / stepMs);
        _tickedMs = now;
        _clockMs += due * stepMs;
        if (_engine.Mode == Mode.Power)
        {
            Stage.Run(_engine.Core, _supervisor.Active, due);
        }
        else if (_realTime && _engine.RunStream(due) < due)
        {
            _engine.Core.StreamStep();
        }
    }
}
