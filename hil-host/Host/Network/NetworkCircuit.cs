using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;
using MathNet.Numerics.LinearAlgebra;

namespace Dcvoc.Host.Network;

/// <summary>The network in one topology, stepped exactly over any whole number of the timer's ticks.</summary>
internal sealed class NetworkCircuit
{
    /// <summary>A part of a step is taken one digit of its ticks at a time, in this base.</summary>
    private const int Radix = 32;

    private readonly Matrix<double> _perTick;
    private readonly StateMap?[] _digits = new StateMap?[3 * Radix];
    private readonly int _period;

    public NetworkCircuit(Scenario scenario, Topology topology)
    {
        Net = new Netlist(scenario, topology);
        var equations = new NodalEquations(Net);
        _period = 2 * scenario.Control.PwmPeak;
        _perTick = equations.Rates * (Net.Omega / ParameterSet.TimerHz);
        _perTick[Netlist.Source, Netlist.Slope] = _perTick[Netlist.Source + 1, Netlist.Slope + 1] = 1.0 / _period;
        Step = Over(_period);
        Jump = new StateMap(equations.Jump, Net.FirstState);
        Terminals = [.. Net.Ports.Select(equations.Terminal)];
        LineCurrents = [.. Net.Ports.Select(equations.LineCurrent)];
        Admittances = new double[2 * Net.Ports.Length, 2 * Net.Ports.Length];
        for (int row = 0; row < Admittances.GetLength(0); row++)
        {
            for (int column = 0; column < Admittances.GetLength(1); column++)
            {
                Admittances[row, column] = Step.Matrix[Net.Ports[row / 2].Current + (row % 2), Netlist.FirstBridge + column];
            }
        }

        Responses = [.. Net.Ports.Select(ResponseOf)];
    }

    public Netlist Net { get; }

    /// <summary>A whole step.</summary>
    public StateMap Step { get; }

    /// <inheritdoc cref="NodalEquations.Jump"/>
    public StateMap Jump { get; }

    public Probe[] Terminals { get; }

    public Probe[] LineCurrents { get; }

    /// <summary>What each bridge's voltage, held for a step, adds to each bridge's current. α and β alternate.</summary>
    public double[,] Admittances { get; }

    public Response[] Responses { get; }

    /// <summary>Moves the states on, and the source along its slope.</summary>
    public void Advance(double[] variables, int ticks)
    {
        if (ticks == _period)
        {
            Apply(Step, variables, ticks);
            return;
        }

        for (int place = 0, unit = 1; unit <= ticks; place += Radix, unit *= Radix)
        {
            if (ticks / unit % Radix is > 0 and int digit)
            {
                Apply(_digits[place + digit] ??= Over(digit * unit), variables, digit * unit);
            }
        }
    }

    private void Apply(StateMap map, double[] variables, int ticks)
    {
        map.Apply(variables);
        double part = (double)ticks / _period;
        variables[Netlist.Source] += part * variables[Netlist.Slope];
        variables[Netlist.Source + 1] += part * variables[Netlist.Slope + 1];
    }

    /// <summary>
    /// A bridge's own admittance is that of the axis on which it is larger. With nowhere to go it is next to none.
    /// </summary>
    private Response ResponseOf(Port port, int number) => new(
        Math.Max(Math.Max(Admittances[2 * number, 2 * number], Admittances[(2 * number) + 1, (2 * number) + 1]), 1e-6),
        Terminals[number].Share(port.Input),
        port.C > 0 ? Terminals[number].Share(port.Current) : 0);

    private StateMap Over(int ticks) => new(Circuit.Exponential(_perTick * ticks), Net.FirstState);
}
