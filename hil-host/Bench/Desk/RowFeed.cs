using System.Numerics;
using System.Runtime.InteropServices;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;

namespace Dcvoc.Bench.Desk;

/// <summary>A row of telemetry in per unit and hertz. Its clock is the device's, and runs on through gaps.</summary>
internal readonly record struct Reading(
    double TimeS, double U, double I, double Peak, double P, double Q, double Hz, ConverterFlags Flags);

/// <summary>
/// Packs telemetry for the rolling plots. A block is two 64-bit floats, the number of its first row and the seconds
/// between rows, then rows of 32-bit floats: u, i, peak current, p, q, frequency, state. Lost rows show as a jump in the numbers.
/// </summary>
internal sealed class RowFeed(IAudience audience)
{
    private const double FlushMs = 30;

    private readonly List<float> _values = [];
    private long _first;
    private long _next;
    private int _expected;
    private double _periodS;
    private double _timeS;
    private double _nominalHz;
    private double _flushedAtMs;

    public event Action<Reading>? Arrived;

    /// <summary>The device counts from zero again. The time since the last row becomes a gap.</summary>
    public void Restart(double periodS, double nominalHz)
    {
        double idleS = _periodS == 0 ? 0 : (FrameChannel.NowMs - _flushedAtMs) / 1000;
        Flush();
        _next += 1 + (long)(idleS / periodS);
        _timeS += idleS;
        (_periodS, _nominalHz, _expected) = (periodS, nominalHz, 0);
    }

    public void Add(Row row)
    {
        int lost = (row.Number - _expected) & 0xFFFF;
        if (lost > 0)
        {
            Flush();
            _next += lost;
        }

        _first = _values.Count == 0 ? _next : _first;
        _next++;
        _expected = row.Number + 1;
        Complex power = row.U * Complex.Conjugate(row.I);
        _timeS += (lost + 1) * _periodS;
        var r = new Reading(
            _timeS, row.U.Magnitude, row.I.Magnitude, row.PeakCurrent, power.Real, power.Imaginary, _nominalHz + row.DeviationHz,
            row.Flags);
        _values.AddRange([(float)r.U, (float)r.I, (float)r.Peak, (float)r.P, (float)r.Q, (float)r.Hz, (int)r.Flags.State]);
        Arrived?.Invoke(r);
    }

    public void FlushIfDue()
    {
        if (FrameChannel.NowMs - _flushedAtMs >= FlushMs)
        {
            Flush();
        }
    }

    private void Flush()
    {
        if (_values.Count > 0)
        {
            ReadOnlySpan<double> head = [_first, _periodS];
            audience.SendRows([.. MemoryMarshal.AsBytes(head), .. MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_values))]);
            _values.Clear();
            _flushedAtMs = FrameChannel.NowMs;
        }
    }
}
