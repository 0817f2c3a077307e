using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace Dcvoc.Host.Network;

/// <summary>
/// A netlist as a linear system. A node's voltage comes from its capacitor if one is joined straight to it, or else from its
/// conductance. Where only inductors meet, it is the voltage that keeps the sum of their currents from changing.
/// </summary>
internal sealed class NodalEquations
{
    /// <summary>One over a huge reactance to ground, which fixes the voltage of a node that floats.</summary>
    private const double Leak = 1e-9;

    private readonly Netlist _net;

    /// <summary>Each node's voltage, from the variables.</summary>
    private readonly Matrix<double> _voltages;

    public NodalEquations(Netlist net)
    {
        _net = net;

        // Each branch has x/ω·di/dt = drive·z − ends·u, and the nodes get into·z − conductance·u.
        Matrix<double> ends = Matrix<double>.Build.Dense(net.Size, net.Nodes);
        Matrix<double> drive = Matrix<double>.Build.Dense(net.Size, net.Size);
        Matrix<double> into = Matrix<double>.Build.Dense(net.Nodes, net.Size);
        Matrix<double> kept = Matrix<double>.Build.DenseIdentity(net.Size);
        double[] conductance = [.. Enumerable.Range(0, net.Nodes).Select(net.LoadAt)];
        kept.ClearRows([.. Enumerable.Range(net.FirstState, net.Size - net.FirstState)]);
        foreach (Branch branch in net.Branches)
        {
            kept[branch.State, branch.State] = 1;
            drive[branch.State, branch.State] = -branch.R / branch.X;
            Array.ForEach(branch.Sources, source => drive[branch.State, source.Input] = source.Gain / branch.X);
            foreach ((int node, double sign) in branch.Ends)
            {
                ends[branch.State, node] = sign / branch.X;
                into[node, branch.State] = branch.Weight * sign;
            }
        }

        foreach (Capacitor capacitor in net.Capacitors)
        {
            kept[capacitor.State, capacitor.State] = 1;
            into[capacitor.Node, capacitor.State] = capacitor.R > 0 ? capacitor.Weight / capacitor.R : 0;
            conductance[capacitor.Node] += into[capacitor.Node, capacitor.State];
        }

        // The voltages solve left·u = right·z.
        ILookup<int, Capacitor> bare = net.Capacitors.Where(capacitor => capacitor.R == 0).ToLookup(capacitor => capacitor.Node);
        Matrix<double> left = (into * ends) + (Leak * Matrix<double>.Build.DenseIdentity(net.Nodes));
        Matrix<double> right = into * drive;
        Matrix<double> excess = into.Clone();
        foreach (int node in Enumerable.Range(0, net.Nodes).Where(node => bare.Contains(node) || conductance[node] > 0))
        {
            left.ClearRow(node);
            left[node, node] = 1;
            right.SetRow(node, bare.Contains(node) ? kept.Row(bare[node].First().State) : into.Row(node) / conductance[node]);
            excess.ClearRow(node);
        }

        _voltages = left.Solve(right);
        Rates = drive - (ends * _voltages);
        foreach (Capacitor capacitor in net.Capacitors)
        {
            Vector<double> u = _voltages.Row(capacitor.Node);
            Rates.SetRow(capacitor.State, capacitor.R > 0
                ? (u - kept.Row(capacitor.State)) / (capacitor.R * capacitor.C)
                : (into.Row(capacitor.Node) - (conductance[capacitor.Node] * u)) / bare[capacitor.Node].Sum(c => c.Weight * c.C));
            Rates[capacitor.State, capacitor.State] -= capacitor.Bleed;
        }

        Jump = kept - (ends * left.Solve(excess));
    }

    /// <summary>How the variables change in one radian of the nominal frequency. The inputs' rows are zero.</summary>
    public Matrix<double> Rates { get; }

    /// <summary>
    /// What switching to this topology does to the variables. An open branch loses its current, and where only inductors
    /// meet, an impulse of voltage brings the sum of their currents to zero.
    /// </summary>
    public Matrix<double> Jump { get; }

    public Probe Terminal(Port port) => new(_voltages.Row(port.Terminal), _voltages.Row(port.Terminal + 1));

    /// <summary>The current out of a converter's terminals: the bridge's, less the capacitor's.</summary>
    public Probe LineCurrent(Port port)
    {
        Matrix<double> rows = -port.C * Rates.SubMatrix(port.Capacitor, 2, 0, _net.Size);
        rows[0, port.Current]++;
        rows[1, port.Current + 1]++;
        return new Probe(rows.Row(0), rows.Row(1));
    }

    /// <summary>The variables in the steady state of a balanced source, at this multiple of the nominal frequency.</summary>
    public double[] Steady(Complex source, double speed)
    {
        Matrix<Complex> system = (new Complex(0, speed) * Matrix<Complex>.Build.DenseIdentity(_net.Size)) - Rates.ToComplex();
        Vector<Complex> inputs = Vector<Complex>.Build.Dense(_net.Size);
        inputs[Netlist.Source] = new Complex(0, speed) * source;
        inputs[Netlist.Source + 1] = speed * source;
        return [.. system.Solve(inputs).Select(phasor => phasor.Real)];
    }
}
