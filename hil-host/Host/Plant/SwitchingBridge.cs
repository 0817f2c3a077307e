using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Plant;

/// <summary>Steps the circuit from one switching edge to the next, to the timer's tick.</summary>
internal sealed class SwitchingBridge(Circuit circuit, OpenPole? pole)
{
    private const int Block = 3 * PlantWord.RowLength;

    private readonly double[] _transitions = Transitions(circuit);
    private readonly double[] _openTransitions = pole is null ? [] : Transitions(pole.Circuit);
    private readonly Legs _legs = new(circuit.Control);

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
                int at = (until - now) * Block;
                state.Advance(
                    _transitions.AsSpan(at, Block), dc * _legs.Vector, source, slope,
                    pole, pole is null ? default : _openTransitions.AsSpan(at, Block));
                peak = double.MaxNative(peak, SpaceVector.LargestPhase(state.Bridge));
                now = until;
            }
        }

        return peak;
    }

    /// <summary>The transition over every whole number of ticks up to a period.</summary>
    private static double[] Transitions(Circuit circuit)
    {
        double[] transitions = new double[((2 * circuit.Control.PwmPeak) + 1) * Block];
        transitions[0] = transitions[PlantWord.RowLength + 1] = transitions[(2 * PlantWord.RowLength) + 2] = 1;
        double[,] tick = circuit.Over(1 / ParameterSet.TimerHz).ToArray();
        for (int at = Block; at < transitions.Length; at++)
        {
            int column = at % PlantWord.RowLength;
            for (int inner = 0; inner < PlantWord.RowLength; inner++)
            {
                transitions[at] += transitions[at - Block - column + inner] * tick[inner, column];
            }
        }

        return transitions;
    }
}
