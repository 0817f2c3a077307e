using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Plant;

/// <summary>Steps the circuit from one switching edge to the next, to the timer's tick.</summary>
internal sealed class SwitchingBridge
{
    private const int Block = 3 * PlantWord.RowLength;

    /// <summary>The transition over every whole number of ticks up to a period.</summary>
    private readonly double[] _transitions;
    private readonly Complex[] _vectors = new Complex[8];
    private readonly int _period;
    private readonly int _deadTicks;

    public SwitchingBridge(Circuit circuit)
    {
        _period = 2 * circuit.Control.PwmPeak;
        _deadTicks = (int)Series.Round(circuit.Control.Number(Parameters.DeadTime) * 1e-9 * ParameterSet.TimerHz);
        _transitions = new double[(_period + 1) * Block];
        _transitions[0] = _transitions[PlantWord.RowLength + 1] = _transitions[(2 * PlantWord.RowLength) + 2] = 1;
        double[,] tick = circuit.Over(1 / ParameterSet.TimerHz).ToArray();
        for (int at = Block; at < _transitions.Length; at++)
        {
            int column = at % PlantWord.RowLength;
            for (int inner = 0; inner < PlantWord.RowLength; inner++)
            {
                _transitions[at] += _transitions[at - Block - column + inner] * tick[inner, column];
            }
        }

        for (int legs = 0; legs < _vectors.Length; legs++)
        {
            _vectors[legs] = SpaceVector.FromPhases(legs & 1, (legs >> 1) & 1, legs >> 2);
        }
    }

    /// <summary>
    /// One carrier period, in which a leg is high while the counter is under its compare value. In the dead time
    /// the leg's current picks the diode, so an edge against the current comes late. Returns the largest phase current.
    /// </summary>
    public double Advance(ref CircuitState state, in Drive drive, double dc, Complex sourceStart, Complex sourceEnd)
    {
        Span<int> compare = [drive.CompareA, drive.CompareB, drive.CompareC];
        Span<int> due = stackalloc int[3];
        int high = 0;
        int waiting = 0;
        for (int leg = 0; leg < 3; leg++)
        {
            high |= compare[leg] > 0 ? 1 << leg : 0;
            due[leg] = compare[leg] > 0 && 2 * compare[leg] < _period ? compare[leg] : _period;
        }

        Complex slope = sourceEnd - sourceStart;
        double peak = 0;
        for (int now = 0; now < _period;)
        {
            int leg = due[0] <= due[1] && due[0] <= due[2] ? 0 : due[1] <= due[2] ? 1 : 2;
            int until = Math.Min(due[leg], _period);
            if (until > now)
            {
                Complex source = sourceStart + (slope * ((double)now / _period));
                state.Advance(_transitions.AsSpan((until - now) * Block, Block), dc * _vectors[high], source, slope);
                peak = double.MaxNative(peak, SpaceVector.LargestPhase(state.Bridge));
                now = until;
            }

            int bit = 1 << leg;
            bool falling = (high & bit) != 0;
            (double a, double b, double c) = SpaceVector.Phases(state.Bridge);
            if ((waiting & bit) == 0 && (leg == 0 ? a : leg == 1 ? b : c) < 0 == falling)
            {
                waiting |= bit;
                due[leg] += _deadTicks;
            }
            else
            {
                waiting &= ~bit;
                high ^= bit;
                due[leg] = falling ? _period - compare[leg] : _period;
            }
        }

        return peak;
    }
}
