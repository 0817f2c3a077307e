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
}

internal sealed class LocalController : IController
{
    private readonly ControlUnit _unit = new();

    public LocalController(ParameterSet set)
    {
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
            _unit.Step(adc[step]);
            drives[step] = Drive.Of(_unit.Converter);
            frequencies[step] = Ints.ToShort(_unit.Frequency);
        }
    }
}

/// <summary>A device in lockstep mode.</summary>
internal sealed class RemoteController(DeviceLink link) : IController
{
    /// <summary>The last input goes only to a device whose sensors need it, because older firmware does not take it.</summary>
    private readonly int _inputs = Sensing.IsStandard(link.GetParameters()) ? Adc.Count : Adc.Inputs;

    private int _steps;

    public void Configure(ParameterSet set) => link.SetParameters(set);

    public void Stop(bool softly) => link.Request(softly ? Message.StopSoftly : Message.Stop);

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
    }
}
