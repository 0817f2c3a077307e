using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Plant;

/// <summary>Steps the circuit from one switching edge to the next, to the timer's tick.</summary>
internal sealed class SwitchingBridge
{
    private const int Block = 3 * PlantWord.RowLength;

    /// <summary>The transition over every whole number of ticks up to a period.</summary>
    private readonly double[] _transitions;
    private readonly Legs _legs;

    public SwitchingBridge(Circuit circuit)
    {
        _legs = new Legs(circuit.Control);
        _transitions = new double[(_legs.Period + 1) * Block];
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
    }

    /// <summary>One carrier period. Returns the largest phase current.</summary>
    public double Advance(ref CircuitState state, in Drive drive, double dc, Complex sourceStart, Complex sourceEnd)
    {
        Complex slope = sourceEnd - sourceStart;
        double peak = 0;
        _legs.Begin(drive);
        for (int now = 0; now < _legs.Period; _legs.Switch(state.Bridge))
        {
            int until = _legs.NextTick;
            if (until > now)
            {
                Complex source = sourceStart + (slope * ((double)now / _legs.Period));
                state.Advance(_transitions.AsSpan((until - now) * Block, Block), dc * _legs.Vector, source, slope);
                peak = double.MaxNative(peak, SpaceVector.LargestPhase(state.Bridge));
                now = until;
            }
        }

        return peak;
    }
}
