using System.Numerics;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Network;

/// <summary>The network's currents and voltages, and its switches, which close when told and open at a zero of current.</summary>
internal sealed class NetworkState
{
    /// <summary>A pole that carries less than this opens at once.</summary>
    private const double NoCurrent = 1e-6;

    private readonly Scenario _scenario;
    private readonly Queue<(long Step, Topology Topology)> _orders;
    private readonly Dictionary<Topology, NetworkCircuit> _circuits = [];
    private readonly double[] _before;
    private Topology _topology;

    /// <summary>The poles that wait for a zero.</summary>
    private ulong _opening;

    /// <summary>It starts in the steady state that it has with every bridge off, or dead if the breaker is open.</summary>
    public NetworkState(Scenario scenario, Complex source)
    {
        _scenario = scenario;
        _topology = Topology.At(scenario, 0) with
        {
            Outlets = scenario.Converters.Select((own, number) => Topology.Pack(number, new Switchgear(own).Outlet))
                .Aggregate((a, b) => a | b),
        };
        double stepS = scenario.Control.StepS;
        _orders = new(scenario.Edges(_ => true).Select(time => (GridSource.StepAt(time, stepS), Topology.At(scenario, time))));
        _circuits[_topology] = Circuit = new NetworkCircuit(scenario, _topology);
        var resting = new NodalEquations(new Netlist(scenario, _topology with { Blocked = ulong.MaxValue }));
        Variables = scenario.IslandedAt(0)
            ? new double[Circuit.Net.Size]
            : resting.Steady(source, scenario[Keys.GridFrequency] / scenario.Bases.NominalHz);
        _before = new double[Variables.Length];
        foreach (Port port in Circuit.Net.Ports)
        {
            this[port.Input] = resting.Terminal(port).Of(Variables);
        }
    }

    public NetworkCircuit Circuit { get; private set; }

    /// <summary>In the order of the <see cref="Netlist"/>.</summary>
    public double[] Variables { get; }

    /// <summary>The space vector whose α part is at this place.</summary>
    public Complex this[int at]
    {
        get => new(Variables[at], Variables[at + 1]);
        set => (Variables[at], Variables[at + 1]) = (value.Real, value.Imaginary);
    }

    /// <summary>Carries out what the events order at the start of this step, with the converters as they are now.</summary>
    public void Obey(long step, ulong blocked = 0, UInt128 outlets = default)
    {
        // A dead island would decay into subnormal numbers, which some processors take a hundred times longer over.
        for (int at = 0; step % 256 == 0 && at < Variables.Length; at++)
        {
            Variables[at] = Math.Abs(Variables[at]) < 1e-30 ? 0 : Variables[at];
        }

        if (blocked != _topology.Blocked || outlets != _topology.Outlets)
        {
            Switch(_topology with { Blocked = blocked, Outlets = outlets });
        }

        while (_orders.TryPeek(out (long Step, Topology Topology) order) && order.Step <= step)
        {
            _orders.Dequeue();
            _opening = _topology.Closed & ~order.Topology.Closed;
            (Complex line, double load, ulong closed, _, _) = order.Topology;
            Switch(_topology with { Line = line, LoadP = load, Closed = _topology.Closed | closed });
        }
    }

    /// <summary>Moves on with the bridges' voltages held. A pole opens on the tick at which its current is zero.</summary>
    public void Advance(int ticks)
    {
        while (_opening != 0)
        {
            Variables.CopyTo(_before, 0);
            Circuit.Advance(Variables, ticks);
            if (FirstZero() is not (int pole, double part))
            {
                return;
            }

            int until = (int)Math.Round(part * ticks);
            _before.CopyTo(Variables, 0);
            Circuit.Advance(Variables, until);
            ticks -= until;
            _opening &= ~(1UL << pole);
            Switch(_topology with { Closed = _topology.Closed & ~(1UL << pole) });
        }

        Circuit.Advance(Variables, ticks);
    }

    /// <summary>Adds what a further voltage at a bridge would have done, had it been there for the whole step.</summary>
    public void AddVoltage(Port port, Complex voltage)
    {
        for (int state = Circuit.Net.FirstState; state < Variables.Length; state++)
        {
            Variables[state] += (Circuit.Step.Matrix.At(state, port.Input) * voltage.Real)
                + (Circuit.Step.Matrix.At(state, port.Input + 1) * voltage.Imaginary);
        }
    }

    /// <summary>The waiting pole whose current passed zero first in the last stretch, and how far into it.</summary>
    private (int Pole, double Part)? FirstZero()
    {
        (int Pole, double Part)? first = null;
        for (ulong left = _opening; left != 0; left &= left - 1)
        {
            int pole = BitOperations.TrailingZeroCount(left);
            (double from, double to) = (_before[Circuit.Net.FirstState + pole], Variables[Circuit.Net.FirstState + pole]);
            double part = Math.Abs(from) < NoCurrent ? 0 : from * to <= 0 ? from / (from - to) : double.PositiveInfinity;
            first = part < (first?.Part ?? double.PositiveInfinity) ? (pole, part) : first;
        }

        return first;
    }

    private void Switch(Topology topology)
    {
        if (topology != _topology)
        {
            _topology = topology;
            Circuit = _circuits.GetValueOrDefault(topology) ?? (_circuits[topology] = new NetworkCircuit(_scenario, topology));
            Circuit.Jump.Apply(Variables);
        }
    }
}
