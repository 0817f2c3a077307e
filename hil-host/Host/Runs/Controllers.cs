using System.Numerics;
using System.Runtime.CompilerServices;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Runs;

/// <summary>The firmware, as the host's plant sees it.</summary>
internal interface IController
{
    void Configure(ParameterSet set);

    /// <summary>Turns the gates off, or with <paramref name="softly"/> starts the ramp that ends so.</summary>
    void Stop(bool softly) => throw new NotSupportedException("This controller takes no stop.");

    /// <summary>Runs one or two steps. Each gives a drive, and its frequency as the link carries it.</summary>
    void Step(short[][] adc, int count, Span<Drive> drives, Span<short> frequencies);

    /// <summary>The law's own signals after the first or the second of those steps.</summary>
    Vector4 Law(int step) => default;
}

internal sealed class LocalController : IController
{
    private readonly ControlUnit _unit = new();
    private readonly Vector4[] _law = new Vector4[Responder.MaxStepsPerMessage];
    private readonly int _signals;

    public LocalController(ParameterSet set)
    {
        _signals = LawInfo.Of(set).Signals.Length;
        Configure(set);
        _unit.Reset();
        _unit.Converter.Arm();
    }

    public void Configure(ParameterSet set) => _unit.Configure(new Design(set));

    public void Stop(bool softly) => (softly ? (Action)_unit.Converter.StopSoftly : _unit.Converter.Stop)();

    public void Step(short[][] adc, int count, Span<Drive> drives, Span<short> frequencies)
    {
        for (int step = 0; step < count; step++)
        {
            frequencies[step] = Step(adc[step], out drives[step]);
            for (int index = 0; index < _signals; index++)
            {
                _law[step][index] = (float)_unit.Read(Signal.Law1 + index) / Ints.Unit;
            }
        }
    }

    public Vector4 Law(int step) => _law[step];

    /// <summary>Inside a loop, .NET would make a branch of each of the firmware's many limits.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private short Step(short[] adc, out Drive drive)
    {
        _unit.Step(adc);
        drive = Drive.Of(_unit.Converter);
        return Ints.ToShort(_unit.Frequency);
    }
}

/// <summary>A device in lockstep mode.</summary>
internal sealed class RemoteController(DeviceLink link) : IController
{
    /// <summary>The last input goes only to a device whose sensors need it, because older firmware does not take it.</summary>
    private readonly int _inputs = Sensing.IsStandard(link.GetParameters()) ? Adc.Count : Adc.Inputs;

    private readonly Drive[] _twinDrives = new Drive[Responder.MaxStepsPerMessage];

    /// <summary>
    /// The link does not carry a law's own signals. The same code on the same samples has them, for as long as its duties are the
    /// device's, which they are not under another firmware.
    /// </summary>
    private LocalController? _twin =
        link.GetParameters() is var set && LawInfo.Of(set).Signals.Length > 0 ? new LocalController(set) : null;

    private Vector4 _withoutTwin;
    private int _steps;

    public void Configure(ParameterSet set)
    {
        link.SetParameters(set);
        _twin?.Configure(set);
    }

    public void Stop(bool softly)
    {
        link.Request(softly ? Message.StopSoftly : Message.Stop);
        _twin?.Stop(softly);
    }

    public Vector4 Law(int step) => _twin?.Law(step) ?? _withoutTwin;

    public void Step(short[][] adc, int count, Span<Drive> drives, Span<short> frequencies)
    {
        Frame request = link.Channel.Begin(Message.Step);
        request.PutInt(_steps);
        for (int step = 0; step < count; step++)
        {
            foreach (short value in adc[step].AsSpan(0, _inputs))
            {
                request.PutShort(value);
            }
        }

        Frame reply = link.Accept(link.Channel.Exchange());
        for (int step = 0; step < count; step++)
        {
            drives[step] = new Drive(reply.Short(), reply.Short(), reply.Short(), new ConverterFlags(reply.UnsignedShort()));
            frequencies[step] = reply.Short();
        }

        _steps = Ints.Next(_steps, count);
        _twin?.Step(adc, count, _twinDrives, stackalloc short[Responder.MaxStepsPerMessage]);
        if (_twin is not null && drives[count - 1].Flags.Switching && _twinDrives[count - 1] != drives[count - 1])
        {
            (_twin, _withoutTwin) = (null, Vector4.NaN);
        }
    }
}
