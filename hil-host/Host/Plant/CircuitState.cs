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
    public readonly Complex Row(ReadOnlySpan<double> w, Complex a, Complex b, Complex c) =>
        Unsafe.BitCast<Vector128<double>, Complex>(
            (Pair(c) * w[5]) + (Pair(b) * w[4]) + (Pair(a) * w[3])
            + (Pair(Line) * w[2]) + (Pair(Capacitor) * w[1]) + (Pair(Bridge) * w[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(ReadOnlySpan<double> rows, Complex a, Complex b, Complex c) =>
        (Bridge, Capacitor, Line) =
            (Row(rows, a, b, c), Row(rows[PlantWord.RowLength..], a, b, c), Row(rows[(2 * PlantWord.RowLength)..], a, b, c));

    /// <summary>Adds what this much more bridge voltage would have done in the step just taken.</summary>
    public void Add(ReadOnlySpan<double> rows, Complex voltage)
    {
        Bridge += rows[3] * voltage;
        Capacitor += rows[PlantWord.RowLength + 3] * voltage;
        Line += rows[(2 * PlantWord.RowLength) + 3] * voltage;
    }

    private static Vector128<double> Pair(Complex x) => Vector128.Create(x.Real, x.Imaginary);
}
