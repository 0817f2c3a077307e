using System.Numerics;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// A small change of a phasor, as weights on the real unknowns of a <see cref="StateSpace"/>. With it, linearised
/// equations read as they do on paper.
/// </summary>
internal sealed class Variation(Complex[] weights)
{
    private readonly Complex[] _weights = weights;

    public static Variation Zero { get; } = new([]);

    public Variation Re => new(Array.ConvertAll(_weights, weight => (Complex)weight.Real));

    public Variation Im => new(Array.ConvertAll(_weights, weight => (Complex)weight.Imaginary));

    public Complex this[int unknown] => unknown < _weights.Length ? _weights[unknown] : 0;

    public static Variation operator +(Variation a, Variation b)
    {
        var sum = new Complex[Math.Max(a._weights.Length, b._weights.Length)];
        for (int unknown = 0; unknown < sum.Length; unknown++)
        {
            sum[unknown] = a[unknown] + b[unknown];
        }

        return new Variation(sum);
    }

    public static Variation operator -(Variation a, Variation b) => a + (-1 * b);

    public static Variation operator *(Complex factor, Variation a) =>
        new(Array.ConvertAll(a._weights, weight => factor * weight));
}
