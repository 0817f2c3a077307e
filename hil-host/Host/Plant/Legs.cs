using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Plant;

/// <summary>
/// The bridge's three legs through one carrier period, edge by edge. A leg is high while the counter is under its compare
/// value. In the dead time the leg's current picks the diode, so an edge against the current comes late.
/// </summary>
internal sealed class Legs(ParameterSet control)
{
    private static readonly Complex[] s_vectors =
        [.. Enumerable.Range(0, 8).Select(legs => SpaceVector.FromPhases(legs & 1, (legs >> 1) & 1, legs >> 2))];

    private readonly int _deadTicks = (int)Series.Round(control.Number(Parameters.DeadTime) * 1e-9 * ParameterSet.TimerHz);
    private readonly int[] _compare = new int[3];
    private readonly int[] _due = new int[3];
    private int _high;
    private int _waiting;

    /// <summary>In ticks of the timer.</summary>
    public int Period { get; } = 2 * control.PwmPeak;

    /// <summary>The tick of the next edge, or the period's end.</summary>
    public int NextTick => Math.Min(_due[NextLeg], Period);

    /// <summary>The bridge's voltage until then, over the DC voltage.</summary>
    public Complex Vector => s_vectors[_high];

    private int NextLeg => _due[0] <= _due[1] && _due[0] <= _due[2] ? 0 : _due[1] <= _due[2] ? 1 : 2;

    public void Begin(in Drive drive)
    {
        (_compare[0], _compare[1], _compare[2]) = (drive.CompareA, drive.CompareB, drive.CompareC);
        _high = _waiting = 0;
        for (int leg = 0; leg < 3; leg++)
        {
            _high |= _compare[leg] > 0 ? 1 << leg : 0;
            _due[leg] = _compare[leg] > 0 && 2 * _compare[leg] < Period ? _compare[leg] : Period;
        }
    }

    /// <summary>Takes the edge at <see cref="NextTick"/>, where the bridge current is this.</summary>
    public void Switch(Complex current)
    {
        int leg = NextLeg;
        int bit = 1 << leg;
        bool falling = (_high & bit) != 0;
        (double a, double b, double c) = SpaceVector.Phases(current);
        if ((_waiting & bit) == 0 && (leg == 0 ? a : leg == 1 ? b : c) < 0 == falling)
        {
            _waiting |= bit;
            _due[leg] += _deadTicks;
        }
        else
        {
            _waiting &= ~bit;
            _high ^= bit;
            _due[leg] = falling ? Period - _compare[leg] : Period;
        }
    }
}
