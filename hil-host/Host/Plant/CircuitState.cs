using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Plant;

/// <summary>The three states of a <see cref="Circuit"/>, as space vectors.</summary>
internal struct CircuitState
{
    public Complex Bridge;
    public Complex Capacitor;
    public Complex Line;

    /// <summary>One row of weights on the states and three inputs, with α and β side by side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Complex Row(ReadOnlySpan<double> w, Complex a, Complex b, Complex c)
    {
        Vector128<double> sum = (Pair(c) * w[5]) + (Pair(b) * w[4]) + (Pair(a) * w[3])
            + (Pair(Line) * w[2]) + (Pair(Capacitor) * w[1]) + (Pair(Bridge) * w[0]);
        return new Complex(sum[0], sum[1]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(ReadOnlySpan<double> rows, Complex a, Complex b, Complex c) =>
        (Bridge, Capacitor, Line) =
            (Row(rows, a, b, c), Row(rows[PlantWord.RowLength..], a, b, c), Row(rows[(2 * PlantWord.RowLength)..], a, b, c));

    /// <summary>The same where a pole may be open. Along its axis the other rows hold, with no source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(ReadOnlySpan<double> rows, Complex a, Complex b, Complex c, OpenPole? pole, ReadOnlySpan<double> openRows)
    {
        if (pole is null)
        {
            Advance(rows, a, b, c);
        }
        else
        {
            this = pole.Join(After(rows, a, b, c), After(openRows, a, 0, 0));
        }
    }

    private static Vector128<double> Pair(Complex x) => Vector128.Create(x.Real, x.Imaginary);

    private readonly CircuitState After(ReadOnlySpan<double> rows, Complex a, Complex b, Complex c)
    {
        CircuitState state = this;
        state.Advance(rows, a, b, c);
        return state;
    }
}
