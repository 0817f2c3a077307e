using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Instruments;

/// <summary>Fetches a record from the device one request at a time, so that a stream can go on between them.</summary>
internal abstract class Readout
{
    /// <summary>The record once it is whole, or null if the device has none.</summary>
    public Capture? Capture { get; protected set; }

    /// <summary>Makes one request. Returns true when there is no more to fetch.</summary>
    public abstract bool Advance(DeviceLink link);

    public Capture? Finish(DeviceLink link)
    {
        while (!Advance(link))
        {
        }

        return Capture;
    }
}

/// <summary>The scope's capture, once its state is <see cref="ScopeState.Done"/>.</summary>
internal sealed class ScopeReadout(ScopeSettings settings, ParameterSet set) : Readout
{
    private CaptureChannel[]? _channels;
    private int _read;

    public override bool Advance(DeviceLink link)
    {
        double nominalHz = set.Number(Parameters.NominalHz);
        int depth = link.Description.ScopeDepth;
        _channels ??=
        [
            .. settings.Signals.Select(
                signal => new CaptureChannel(ScopeSettings.NameOf(signal, set), ScopeSettings.UnitOf(signal), new float[depth])),
        ];
        Frame reply = link.Request(Message.ScopeRead, frame => frame.PutShort(_read));
        int before = reply.UnsignedShort();
        for (; reply.Remaining > 0 && _read < depth; _read++)
        {
            for (int channel = 0; channel < Scope.Channels; channel++)
            {
                short counts = reply.Short();
                if (channel < _channels.Length)
                {
                    (double offset, double gain) = ScopeSettings.ScaleOf(settings.Signals[channel], nominalHz);
                    _channels[channel].Values[_read] = (float)(offset + (gain * counts));
                }
            }
        }

        Capture = _read < depth
            ? null
            : new Capture(Names.Of(settings.Trigger), set.StepS * settings.Every, before, nominalHz, _channels).From(link, set);
        return Capture is not null;
    }
}

/// <summary>The ADC's samples around the last trip, scaled by the sensor ranges and the sample rate of the given set.</summary>
internal sealed class TripReadout(ParameterSet set) : Readout
{
    private static readonly Signal[] s_signals = [.. ScopeSettings.Phases, Signal.Dc];

    private readonly List<float>[] _values = [.. s_signals.Select(_ => new List<float>())];
    private (Trip Cause, int Count, int Before) _head;

    public override bool Advance(DeviceLink link)
    {
        int first = _values[0].Count;
        Frame reply = link.Request(Message.TripRead, frame => frame.PutShort(first));
        (Trip Cause, int Count, int Before) head = ((Trip)reply.Byte(), reply.UnsignedShort(), reply.UnsignedShort());
        bool moved = first > 0 && head != _head;
        _head = head;
        if (moved)
        {
            // The device is still recording what follows the trip.
            Array.ForEach(_values, values => values.Clear());
            return false;
        }

        for (int channel = 0; reply.Remaining > 0; channel = (channel + 1) % Adc.Count)
        {
            Parameter scale = channel < Adc.Ia
                ? Parameters.VoltageScale
                : channel < Adc.Dc ? Parameters.CurrentScale : Parameters.DcScale;
            _values[channel].Add((float)(reply.Short() * set.Number(scale) / 32768));
        }

        if (_values[0].Count < head.Count)
        {
            return false;
        }

        Capture = head.Count == 0 ? null : new Capture(
            Names.Of(head.Cause), set.StepS, head.Before, set.Number(Parameters.NominalHz),
            [.. s_signals.Zip(_values, (signal, values) => new CaptureChannel(Names.Of(signal), "pu", [.. values]))])
            .From(link, set);
        return true;
    }
}
