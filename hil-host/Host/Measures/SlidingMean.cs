using System.Numerics;

namespace Dcvoc.Host.Measures;

/// <summary>
/// The mean of the last <paramref name="length"/> values. The length need not be whole, since a cycle seldom is a whole number
/// of samples: the two ends then count in part. The first value stands in for those before it.
/// </summary>
internal sealed class SlidingMean(double length)
{
    private readonly Complex[] _values = new Complex[Math.Max(1, (int)Math.Ceiling(length - 1e-9))];
    private readonly double _inverse = 1 / length;
    private Complex _sum;
    private int _next = -1;

    public Complex Add(Complex value)
    {
        if (_next < 0)
        {
            Array.Fill(_values, value);
            (_sum, _next) = (value * _values.Length, 0);
        }

        _sum += value - _values[_next];
        _values[_next] = value;
        _next = _next + 1 == _values.Length ? 0 : _next + 1;
        return _values.Length == 1 ? value : (_sum - ((_values.Length - length) / 2 * (value + _values[_next]))) * _inverse;
    }
}
