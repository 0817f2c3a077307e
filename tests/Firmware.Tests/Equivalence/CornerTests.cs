extern alias Checked;

using System.Numerics;
using Strict = Checked::Dcvoc.Firmware.Fixed;

namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>
/// The two laws in fixed point with overflow checks, given the largest voltage and current that can reach them and a
/// new parameter set between any two stages. Samples alone get to these corners too seldom.
/// </summary>
public sealed class CornerTests
{
    private readonly Random _random = new(1);
    private readonly int[][] _sets;

    public CornerTests() =>
        _sets = [.. Enumerable.Range(0, 300).Select(_ => Coefficients.Of(new ParameterSet().Redrawn(_random, _ => true)))];

    [Fact]
    public void Dcvoc_does_not_wrap_and_keeps_to_its_limit()
    {
        var reference = new Strict.Reference();
        var oscillator = new Strict.Oscillator();
        foreach ((Strict.Demand demand, Strict.GridObserver grid) in Demands())
        {
            int[] words = AnySet();
            reference.UpdateAdmittance(words, words, demand, grid);
            words = AnySet();
            reference.UpdateCoefficients(words, words, demand);
            for (int step = 0; step < 4; step++)
            {
                (int ud, int uq) = LargestVoltage();
                words = AnySet();
                oscillator.Step(words, reference, ud, uq);
                Assert.True(Complex.Abs(new Complex(oscillator.Id, oscillator.Iq)) < words[Coef.IMax] + (0.01 * Ints.Unit));
            }
        }
    }

    [Fact]
    public void The_baseline_does_not_wrap_and_keeps_to_its_frequency_range()
    {
        var baseline = new Strict.PllBaseline();
        var frame = new Strict.Synchroniser();
        var angle = new Strict.Angle();
        var measured = new Strict.Measurement();
        foreach ((Strict.Demand demand, _) in Demands())
        {
            int[] words = AnySet();
            baseline.Update(words, words, demand);
            words = AnySet();
            short largest = Ints.Saturate(words[Word.OvercurrentCounts]);
            angle.Advance(_random.Next());
            measured.Step([0, 0, 0, largest, (short)-largest, (short)-largest, 0], words, angle);
            (int ud, int uq) = LargestVoltage();
            baseline.Step(words, frame, ud, uq, measured);
            Assert.InRange(frame.FrameHz, -30 * Ints.Unit, 30 * Ints.Unit);
        }
    }

    /// <summary>In fixed point a set's words are its coefficients too.</summary>
    private int[] AnySet() => _sets[_random.Next(_sets.Length)];

    /// <summary>The measurement's bound on each axis, less the largest negative sequence at any angle.</summary>
    private (int D, int Q) LargestVoltage()
    {
        Complex negative = Complex.FromPolarCoordinates(1.5 * Math.Sqrt(2) * Ints.Unit, _random.Next(16) * Math.Tau / 16);
        int bound = Strict.Measurement.VoltageBound;
        return (_random.Pick(-bound, bound) - (int)negative.Real, _random.Pick(-bound, bound) - (int)negative.Imaginary);
    }

    private IEnumerable<(Strict.Demand, Strict.GridObserver)> Demands()
    {
        var demand = new Strict.Demand();
        var grid = new Strict.GridObserver();
        demand.Reset(Ints.Unit);
        for (int count = 0; count < 200_000; count++)
        {
            int[] words = AnySet();
            int voltage = (int)(_random.Pick(0, 1, 2.5) * _random.NextDouble() * Ints.Unit);
            for (int step = _random.Pick(1, 1, 1, 100); step > 0; step--)
            {
                grid.Step(words, voltage, 0);
            }

            grid.Update(words, 0);
            demand.Update(words, words, grid.Voltage);
            yield return (demand, grid);
        }
    }
}
