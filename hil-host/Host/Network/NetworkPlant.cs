using System.Numerics;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Network;

/// <summary>The host's plant where converters, a load, a capacitor bank and faults meet at a bus behind the line.</summary>
internal sealed class NetworkPlant
{
    private readonly NetworkState _state;
    private readonly Complex[] _currents;
    private readonly int _period;
    private long _step;

    public NetworkPlant(Scenario scenario, Complex source)
    {
        _state = new NetworkState(scenario, source);
        _period = 2 * scenario.Control.PwmPeak;
        _currents = new Complex[scenario.Converters.Count];
        Converters = [.. scenario.Converters.Select((own, number) => new BusConverter(own, number, _state))];
    }

    public BusConverter[] Converters { get; }

    /// <summary>Why a network cannot run this scenario, or null.</summary>
    public static string? Refusal(Scenario scenario) => Topology.Faults(scenario).Count() > Topology.MostFaults
        ? $"A scenario takes at most {Topology.MostFaults} faults. One with repeat counts once."
        : null;

    /// <summary>One step under each converter's <see cref="BusConverter.Drive"/>, at whose end the source is this.</summary>
    public void Advance(Complex source)
    {
        _state[Netlist.Slope] = source - _state[Netlist.Source];
        bool rectifies = false;
        ulong blocked = 0;
        UInt128 outlets = 0;
        for (int k = 0; k < Converters.Length; k++)
        {
            Converters[k].Begin();
            rectifies |= Converters[k].Rectifies;
            blocked |= Converters[k].Blocked ? 1UL << k : 0;
            outlets |= Converters[k].Outlet == default ? 0 : Topology.Pack(k, Converters[k].Outlet);
        }

        _state.Obey(_step++, blocked, outlets);
        if (rectifies)
        {
            Rectify();
        }

        for (int tick = 0; tick < _period;)
        {
            tick += ToNextEdge(tick);
        }

        _state[Netlist.Source] = source;
        foreach (BusConverter converter in Converters)
        {
            converter.End();
        }

        foreach (BusConverter converter in Converters)
        {
            converter.Sense();
        }
    }

    /// <summary>Moves on to the next edge of any switching bridge, or to the step's end. Returns the ticks taken.</summary>
    private int ToNextEdge(int tick)
    {
        int ticks = _period - tick;
        foreach (BusConverter converter in Converters)
        {
            if (converter.Legs is { } legs)
            {
                converter.TakeEdges(legs, tick);
                ticks = Math.Min(ticks, legs.NextTick - tick);
            }
        }

        double part = (double)ticks / _period;
        foreach (BusConverter converter in Converters)
        {
            converter.Hold(part);
        }

        _state.Advance(ticks);
        return ticks;
    }

    /// <summary>
    /// Finds the voltages of the bridges whose diodes conduct. Each takes the one that ends the step with no current, as far
    /// as its diodes allow. They act on each other, so each is corrected in turn until none moves.
    /// </summary>
    private void Rectify()
    {
        const int MostRounds = 200;
        NetworkCircuit circuit = _state.Circuit;
        ReadOnlySpan<double> states = circuit.Step.Of(_state.Variables);
        for (int k = 0; k < _currents.Length; k++)
        {
            int at = circuit.Net.Ports[k].Current - circuit.Net.FirstState;
            _currents[k] = new Complex(states[at], states[at + 1]);
        }

        double moved = double.PositiveInfinity;
        for (int round = 0; round < MostRounds && moved > 1e-5; round++)
        {
            moved = 0;
            for (int k = 0; k < _currents.Length; k++)
            {
                moved += Converters[k].Rectifies ? Correct(k, circuit) : 0;
            }
        }
    }

    private double Correct(int k, NetworkCircuit circuit)
    {
        int input = circuit.Net.Ports[k].Input;
        Complex blocking = _state[input] - (_currents[k] / circuit.Responses[k].CurrentPerVolt);
        Complex change = Converters[k].Rectified(blocking) - _state[input];
        _state[input] += change;
        double[,] y = circuit.Admittances;
        for (int j = 0; j < _currents.Length; j++)
        {
            _currents[j] += new Complex(
                (y[2 * j, 2 * k] * change.Real) + (y[2 * j, (2 * k) + 1] * change.Imaginary),
                (y[(2 * j) + 1, 2 * k] * change.Real) + (y[(2 * j) + 1, (2 * k) + 1] * change.Imaginary));
        }

        return Math.Abs(change.Real) + Math.Abs(change.Imaginary);
    }
}
