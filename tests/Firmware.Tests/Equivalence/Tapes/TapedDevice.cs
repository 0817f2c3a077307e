using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>A supervisor and a taped engine, at the end of a link and on the caller's thread.</summary>
internal sealed class TapedDevice : IPort, IController
{
    private readonly Tape _tape;
    private readonly Device _supervisor;
    private int _steps;
    private int _rows;

    public TapedDevice(string name)
    {
        _tape = new Tape(name);
        Engine = new TapedEngine(_tape);
        _supervisor = new Device(Engine, Board.Virtual, new MemorySlots());
        Link = new DeviceLink(this);
    }

    public string Name => _tape.Name;

    public TapedEngine Engine { get; }

    public DeviceLink Link { get; }

    /// <summary>Whether the host has stopped asking for telemetry.</summary>
    public bool Silent { get; set; }

    public int Read(byte[] buffer, int timeoutMs) => Engine.Transmit(buffer);

    public void Write(byte[] buffer, int count)
    {
        Engine.Receive(buffer, count);
        _supervisor.Poll();
        for (bool ready = Engine.Mode == Mode.Stream; ready;)
        {
            // The last one finds no sample, as a timer's interrupt would.
            ready = Engine.Core.Stepper.StreamReady;
            Engine.StreamStep();
        }
    }

    public void Configure(ParameterSet set) => Link.SetParameters(set);

    /// <summary>Arms with a telemetry row in every step, so that the longest step has one.</summary>
    public void Start(Mode mode, ParameterSet set)
    {
        Link.Clear();
        Link.Open(mode, 1);
        Configure(set);
        Link.Arm(mode);
        (_rows, Silent) = (0, false);
    }

    /// <summary>A step with real power.</summary>
    public void Step(short[] adc)
    {
        Engine.Step(adc.Length == Adc.Inputs ? adc : [.. adc, 0]);
        if (++_steps % Protocol.MaxRowsPerReply == 0 && !Silent)
        {
            Exchange(0, []);
        }
    }

    public void Step(short[][] adc, int count, Span<Drive> drives, Span<short> frequencies)
    {
        for (int step = 0; step < count; step++)
        {
            Step(adc[step]);
            drives[step] = Drive.Of(Engine.Core.Stepper.Unit.Converter);
        }
    }

    /// <summary>Sends samples of the source, if any, and takes rows.</summary>
    public void Exchange(int firstSample, short[] samples)
    {
        Frame reply = Link.Request(Message.Stream, request =>
        {
            request.PutInt(firstSample);
            request.PutInt(_rows);
            request.PutByte(0);
            Array.ForEach(samples, sample => request.PutShort(sample));
        });
        _rows += (reply.Remaining - (4 * sizeof(int))) / (2 * Telemetry.RowLength);
    }

    /// <summary>Asks for everything that the instruments hold.</summary>
    public void ReadInstruments()
    {
        Link.Status();
        Link.Request(Message.TripRead, request => request.PutShort(0));
        Link.Request(Message.AnalyserRead);
        Link.Channel.Begin(Message.ScopeRead).PutShort(0);
        Link.Channel.Exchange();
    }

    public Tape Finish()
    {
        ReadInstruments();
        Engine.CompareArrays();
        return _tape;
    }

    public void Dispose()
    {
    }
}
