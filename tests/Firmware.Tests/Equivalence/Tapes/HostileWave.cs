using System.Numerics;
using Dcvoc.Host.Plant;

namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>Three phases that no plant would give, but which stay just inside what the sensor trips let pass.</summary>
internal sealed class HostileWave
{
    private readonly Random _random;
    private readonly double _turn;
    private readonly double _positive;
    private readonly double _negative;
    private readonly double _noise;
    private readonly double _aim;
    private readonly int _flipEvery;
    private readonly bool _chases;
    private readonly bool _glitches;
    private double _angle;
    private int _step;

    /// <summary>With the grid's nominal turn in a step, and the counts of 1 pu.</summary>
    public HostileWave(Random random, double turn, double unit)
    {
        double Size() => unit * random.Pick(0, 0, 0.06, 0.9 * random.NextDouble(), 1, 3 * random.NextDouble(), 100, 100);
        _random = random;
        _turn = random.Pick(turn, turn, turn * (0.8 + (0.4 * random.NextDouble())), 0, Math.PI * random.NextDouble());
        _positive = Size();
        _negative = random.Next(2) * Size();
        _noise = random.Pick(0, 0, 0, 1) * Size();
        _angle = Math.Tau * random.NextDouble();
        _aim = random.Next(8) * Math.Tau / 8;
        _flipEvery = random.Pick(int.MaxValue, 1 << random.Next(10));
        _chases = random.Next(3) == 0;
        _glitches = random.Next(3) == 0;
    }

    /// <summary>
    /// Sets three channels, none beyond <paramref name="limit"/>. <paramref name="seen"/> is the last sample in the
    /// controller's frame: a wave that chases holds its angle there, and so winds up every integrator.
    /// </summary>
    public void Next(short[] adc, int first, int limit, Complex seen)
    {
        _angle += _turn + (_chases ? 0.2 * Math.Sin(_aim - seen.Phase) : 0) + (++_step % _flipEvery == 0 ? Math.PI : 0);
        Complex unit = Complex.FromPolarCoordinates(1, _angle);
        Complex noise = _noise * new Complex(_random.NextDouble() - 0.5, _random.NextDouble() - 0.5);
        Put(adc, first, (_positive * unit) + (_negative * Complex.Conjugate(unit)) + noise, limit - 1);

        // A count of dither passes for a live sensor, and the guard forgives one bad sample in three.
        adc[first] += (short)((_step / SensorGuard.Turns) & 1);
        for (int phase = first; _glitches && _step % 3 == 0 && phase < first + 3; phase++)
        {
            adc[phase] = (short)_random.Pick(limit, -limit);
        }
    }

    /// <summary>A balanced set, shortened to the limit.</summary>
    public static void Put(short[] adc, int first, Complex counts, int limit)
    {
        (double a, double b, double c) = SpaceVector.Phases(counts * Math.Min(1, limit / (SpaceVector.LargestPhase(counts) + 1)));
        (adc[first], adc[first + 1], adc[first + 2]) = ((short)a, (short)b, (short)c);
    }
}
