using System.Numerics;
using System.Runtime.InteropServices;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Dcvoc.Host.Network;

/// <summary>A matrix's rows from the first state on, laid out so that the processor's vectors multiply by them.</summary>
internal sealed class StateMap
{
    private const int Sums = 4;

    /// <summary>For each block of rows and each column, <see cref="Sums"/> vectors.</summary>
    private readonly Vector<double>[] _weights;
    private readonly Vector<double>[] _result;
    private readonly int _first;

    public StateMap(Matrix matrix, int first)
    {
        Matrix = matrix;
        _first = first;
        int block = Sums * Vector<double>.Count;
        _result = new Vector<double>[(matrix.RowCount - first + block - 1) / block * Sums];
        _weights = new Vector<double>[_result.Length * matrix.ColumnCount];
        Span<double> weights = MemoryMarshal.Cast<Vector<double>, double>(_weights.AsSpan());
        for (int row = 0; row < matrix.RowCount - first; row++)
        {
            for (int column = 0; column < matrix.ColumnCount; column++)
            {
                weights[(((row / block * matrix.ColumnCount) + column) * block) + (row % block)] = matrix[first + row, column];
            }
        }
    }

    public Matrix Matrix { get; }

    /// <summary>The states that follow from these variables. They last until the next call.</summary>
    public ReadOnlySpan<double> Of(double[] variables)
    {
        ReadOnlySpan<Vector<double>> weights = _weights;
        for (int at = 0; at < _result.Length; at += Sums)
        {
            Vector<double> a = default, b = default, c = default, d = default;
            foreach (double variable in variables)
            {
                var x = new Vector<double>(variable);
                d = Vector.MultiplyAddEstimate(weights[3], x, d);
                c = Vector.MultiplyAddEstimate(weights[2], x, c);
                b = Vector.MultiplyAddEstimate(weights[1], x, b);
                a = Vector.MultiplyAddEstimate(weights[0], x, a);
                weights = weights[Sums..];
            }

            (_result[at], _result[at + 1], _result[at + 2], _result[at + 3]) = (a, b, c, d);
        }

        return MemoryMarshal.Cast<Vector<double>, double>(_result.AsSpan())[..(variables.Length - _first)];
    }

    public void Apply(double[] variables) => Of(variables).CopyTo(variables.AsSpan(_first));
}
