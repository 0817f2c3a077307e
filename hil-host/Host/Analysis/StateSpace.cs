using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dcvoc.Host.Analysis;

/// <summary>A sampled linear system x⁺ = A·x + B·w, put together one equation at a time.</summary>
internal sealed class StateSpace(double stepS)
{
    /// <summary>A mode that shrinks by more than this in a step is a pure delay, or as good as one.</summary>
    private const double Fleeting = 1e-3;

    private readonly Dictionary<Variation, int[]> _unknowns = [];
    private readonly List<(int Unknown, Variation Next)> _states = [];
    private int _count;

    /// <summary>A new phasor. It is an input unless <see cref="Next"/> makes it a state.</summary>
    public Variation Phasor() => Declare([1, Complex.ImaginaryOne]);

    public Variation Scalar() => Declare([1]);

    /// <summary>What the state is one step later.</summary>
    public void Next(Variation state, Variation value) =>
        _states.AddRange(_unknowns[state].Zip([value.Re, value.Im]));

    /// <summary>The eigenvalues as s = ln(z)/Ts, in 1/s: one of each conjugate pair, the slowest to decay first.</summary>
    public List<Complex> Eigenvalues() =>
    [
        .. Matrix<double>.Build.Dense(_states.Count, _states.Count, (row, column) => Weight(row, _states[column].Unknown))
            .Evd(Symmetricity.Asymmetric).EigenValues
            .Where(z => z.Imaginary >= 0 && z.Magnitude > Fleeting)
            .Select(z => Complex.Log(z) / stepS).OrderByDescending(s => s.Real),
    ];

    /// <summary>For each output, the 2×2 response from the real and imaginary parts of the input to its own.</summary>
    public Matrix<Complex>[] Response(double hz, Variation input, params Variation[] outputs)
    {
        int[] inputs = _unknowns[input];
        Complex z = Complex.FromPolarCoordinates(1, Math.Tau * hz * stepS);
        MatrixBuilder<Complex> build = Matrix<Complex>.Build;
        Matrix<Complex> states = build
            .Dense(_states.Count, _states.Count, (row, column) => (row == column ? z : 0) - Weight(row, _states[column].Unknown))
            .Solve(build.Dense(_states.Count, 2, (row, column) => Weight(row, inputs[column])));
        return Array.ConvertAll(outputs, output =>
        {
            Variation[] parts = [output.Re, output.Im];
            return (build.Dense(2, _states.Count, (row, column) => parts[row][_states[column].Unknown]) * states)
                + build.Dense(2, 2, (row, column) => parts[row][inputs[column]]);
        });
    }

    private double Weight(int row, int unknown) => _states[row].Next[unknown].Real;

    private Variation Declare(Complex[] parts)
    {
        var variation = new Variation([.. new Complex[_count], .. parts]);
        _unknowns[variation] = [.. Enumerable.Range(_count, parts.Length)];
        _count += parts.Length;
        return variation;
    }
}
