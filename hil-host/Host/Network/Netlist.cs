using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Network;

/// <summary>
/// A reactance and a resistance in series: (x/ω)·di/dt = Σ gain·input − r·i − Σ sign·u. It brings
/// <paramref name="Weight"/>·sign·i to each node.
/// </summary>
internal sealed record Branch(
    int State, double R, double X, double Weight, (int Node, double Sign)[] Ends, (int Input, double Gain)[] Sources);

/// <summary>A capacitor from a node to its star point, in series with a resistance that may be 0.</summary>
/// <param name="Bleed">The part of its voltage that it loses in a radian of the nominal frequency.</param>
internal sealed record Capacitor(int State, int Node, double C, double R, double Weight, double Bleed);

/// <summary>Where a converter's α parts are. Each β part follows. With no capacitor, <paramref name="C"/> is 0.</summary>
internal sealed record Port(int Input, int Current, int Terminal, int Capacitor, double C);

/// <summary>
/// The network's elements. A node is one coordinate of a voltage: α, β, or the bus's zero sequence, which only the line and
/// a fault to ground carry. Each element is in its owner's per unit, and its weight is that rating over the first converter's.
/// The variables are the inputs and then the states, in the same places for every topology.
/// </summary>
internal sealed class Netlist
{
    /// <summary>The inputs: the source, its change over a step, and then each bridge's voltage.</summary>
    public const int Source = 0;
    public const int Slope = 2;
    public const int FirstBridge = 4;

    /// <summary>The nodes of the bus: α, β and zero.</summary>
    public const int Bus = 0;
    private const int Zero = 2;

    /// <summary>A branch with no reactance has no state of its own, so it gets this much.</summary>
    private const double LeastReactance = 1e-4;

    private readonly Topology _topology;

    public Netlist(Scenario scenario, Topology topology)
    {
        _topology = topology;
        Omega = scenario.Bases.Omega;
        Size = FirstState = FirstBridge + (2 * scenario.Converters.Count);
        AddPoles(topology.Line.Real, topology.Line.Imaginary, fromSource: true, star: null);
        foreach (GridEvent fault in Topology.Faults(scenario))
        {
            int? star = Topology.PhasesOf(fault).EndsWith('g') ? null : Nodes++;
            AddPoles(fault[GridEvent.FaultR], fault[GridEvent.FaultX], fromSource: false, star);
        }

        if (scenario[NetworkKeys.LoadL] > 0)
        {
            AddBranch(0, 1 / scenario[NetworkKeys.LoadL], 1, [(Bus, -1)], []);
        }

        AddCapacitor(Bus, scenario[NetworkKeys.LoadC], 0, 1);
        AddCapacitor(Bus, scenario[NetworkKeys.BankC], scenario[NetworkKeys.BankR], 1);
        Ports =
        [
            .. scenario.Converters.Select((own, number) => AddConverter(own, number, own.Bases.PowerW / scenario.Bases.PowerW)),
        ];
        Branches.RemoveAll(branch =>
            branch.Sources is [{ Input: >= FirstBridge and int input }] && topology.IsBlocked((input - FirstBridge) / 2));
    }

    public double Omega { get; }

    /// <summary>The current of pole 0. Those of the other poles follow.</summary>
    public int FirstState { get; }

    /// <summary>How many variables there are.</summary>
    public int Size { get; private set; }

    public int Nodes { get; private set; } = Zero + 1;

    /// <summary>Those that are closed.</summary>
    public List<Branch> Branches { get; } = [];

    public List<Capacitor> Capacitors { get; } = [];

    public Port[] Ports { get; }

    /// <summary>The conductance of the load's resistors at a node.</summary>
    public double LoadAt(int node) => node < Zero ? _topology.LoadP : 0;

    /// <summary>One branch in each phase, into the bus: from the source, from a floating star point, or from ground.</summary>
    private void AddPoles(double r, double x, bool fromSource, int? star)
    {
        (double A, double B, double C) alpha = SpaceVector.Phases(1);
        (double A, double B, double C) beta = SpaceVector.Phases(new(0, 1));
        foreach ((double a, double b) in new[] { (alpha.A, beta.A), (alpha.B, beta.B), (alpha.C, beta.C) })
        {
            int state = Size++;
            if (_topology.IsClosed(state - FirstState))
            {
                // The Clarke transform takes two thirds of a phase's current.
                (int, double)[] ends = [(Bus, a), (Bus + 1, b), (Zero, 1)];
                Branches.Add(new Branch(
                    state, r, Math.Max(x, LeastReactance), 2.0 / 3, star is { } node ? [.. ends, (node, -1)] : ends,
                    fromSource ? [(Source, a), (Source + 1, b)] : []));
            }
        }
    }

    private Port AddConverter(Scenario own, int number, double weight)
    {
        Outlet outlet = _topology.OutletOf(number);
        Complex series = own.Coupling + new Complex(own[NetworkKeys.FeederR], own[NetworkKeys.FeederX]);
        int terminal = Bus;
        if (series != 0 || Switchgear.CanOpen(own))
        {
            terminal = Nodes;
            Nodes += 2;
            AddOutlet(own, outlet, terminal, outlet.Side == AcSide.Shorted ? Circuit.Short(own) : series, weight);
        }

        int input = FirstBridge + (2 * number);
        double c = own[Parameters.FilterC] * own[Keys.CapacitorFactor];
        double bleed = outlet == default ? 0 : 1 / (Omega * own[StageKeys.Bleed]);
        int current = AddBranch(
            own[Parameters.FilterR], own[Parameters.FilterL] * own[Keys.InductorFactor], weight, [(terminal, 1)], [input]);
        return new Port(input, current, terminal, AddCapacitor(terminal, c, own[Parameters.FilterDamping], weight, bleed), c);
    }

    /// <summary>
    /// From a converter's terminals to the bus. Its two currents are along and across the axis of the phase that may open, so
    /// that opening takes away the first and leaves the second.
    /// </summary>
    private void AddOutlet(Scenario own, Outlet outlet, int terminal, Complex impedance, double weight)
    {
        Complex along = SpaceVector.Axis(Switchgear.FailingPhase(own) ?? 0);
        foreach (Complex axis in new[] { along, along * Complex.ImaginaryOne })
        {
            int state = Size++;
            (int, double)[] ends = [(terminal, -axis.Real), (terminal + 1, -axis.Imaginary)];
            if (outlet.Side != AcSide.Off && (outlet.OpenPhase is null || axis != along))
            {
                Branches.Add(new Branch(
                    state, impedance.Real, Math.Max(impedance.Imaginary, LeastReactance), weight,
                    outlet.Side == AcSide.Shorted ? ends : [.. ends, (Bus, axis.Real), (Bus + 1, axis.Imaginary)], []));
            }
        }
    }

    /// <summary>A balanced three-wire branch, which is alike along α and β. Returns its state.</summary>
    private int AddBranch(double r, double x, double weight, (int Node, double Sign)[] ends, int[] inputs)
    {
        for (int axis = 0; axis < 2; axis++)
        {
            Branches.Add(new Branch(
                Size++, r, Math.Max(x, LeastReactance), weight,
                [.. ends.Select(end => (end.Node + axis, end.Sign))], [.. inputs.Select(input => (input + axis, 1.0))]));
        }

        return Size - 2;
    }

    private int AddCapacitor(int node, double c, double r, double weight, double bleed = 0)
    {
        for (int axis = 0; axis < 2 && c > 0; axis++)
        {
            Capacitors.Add(new Capacitor(Size++, node + axis, c, r, weight, bleed));
        }

        return Size - 2;
    }
}
