using System.Numerics;
using System.Runtime.CompilerServices;
using Row = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Dcvoc.Host.Network;

/// <summary>A space vector that depends on a few of the variables.</summary>
internal sealed class Probe(Row alpha, Row beta)
{
    private readonly (int Variable, Complex Weight)[] _terms =
    [
        .. Enumerable.Range(0, alpha.Count).Select(at => (at, new Complex(alpha[at], beta[at])))
            .Where(term => term.Item2.Magnitude > 1e-12),
    ];

    /// <summary>How much of a variable along α shows along α.</summary>
    public double Share(int variable) => alpha[variable];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Of(double[] variables)
    {
        double real = 0, imaginary = 0;
        foreach ((int variable, Complex weight) in _terms)
        {
            real += weight.Real * variables[variable];
            imaginary += weight.Imaginary * variables[variable];
        }

        return new Complex(real, imaginary);
    }
}
