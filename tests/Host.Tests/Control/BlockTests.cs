using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.Simulate;
using Fixed = Dcvoc.Firmware.Fixed;
using Float = Dcvoc.Firmware.Float;

namespace Dcvoc.Host.Tests.Control;

/// <summary>The small blocks of both number types, against double precision.</summary>
public class BlockTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void Sine_and_cosine()
    {
        var (fixedAngle, floatAngle) = (new Fixed.Angle(), new Float.Angle());
        for (long phase = 0, n = 0; n < 20_000; n++)
        {
            int increment = _random.Next(int.MinValue, int.MaxValue);
            fixedAngle.Advance(increment);
            floatAngle.Advance(increment);
            phase += increment;
            Complex exact = Complex.FromPolarCoordinates(1, Math.Tau * phase / 4294967296.0);
            Assert.InRange((exact - new Complex(Real(fixedAngle.Cos), Real(fixedAngle.Sin))).Magnitude, 0, 1.5e-5);
            Assert.InRange((exact - new Complex(floatAngle.Cos, floatAngle.Sin)).Magnitude, 0, 1.5e-5);
        }
    }

    [Fact]
    public void A_laws_sine_and_cosine_in_radians()
    {
        for (double angle = -31; angle <= 31; angle += 0.00390625)
        {
            Assert.Equal(Math.Sin(angle), Real(Fixed.Maths.Sin(Q26(angle))), 2e-5);
            Assert.Equal(Math.Cos(angle), Real(Fixed.Maths.Cos(Q26(angle))), 2e-5);
            Assert.Equal(Math.Sin(angle), Float.Maths.Sin((float)angle), 2e-5);
            Assert.Equal(Math.Cos(angle), Float.Maths.Cos((float)angle), 2e-5);
        }
    }

    [Fact]
    public void Reciprocal_magnitude_and_root()
    {
        for (int n = 0; n < 20_000; n++)
        {
            double a = Math.Pow(2, (8 * _random.NextDouble()) - 4);
            Complex z = Complex.FromPolarCoordinates(Math.Max(a, 0.07), Math.Tau * _random.NextDouble());
            double square = 0.01 + (6.99 * Math.Pow(_random.NextDouble(), 3));
            Assert.Equal(1, a * Real(Fixed.Maths.Reciprocal(Q26(a))), 6e-4);
            Assert.Equal(1, a * Float.Maths.Reciprocal((float)a), 6e-4);
            Assert.Equal(1, Real(Fixed.Maths.Magnitude(Q26(z.Real), Q26(z.Imaginary))) / z.Magnitude, 5e-4);
            Assert.Equal(1, Float.Maths.Magnitude((float)z.Real, (float)z.Imaginary) / z.Magnitude, 5e-4);
            Assert.Equal(Math.Sqrt(square), Real(Fixed.Maths.Sqrt(Q26(square))), 2e-4);
            Assert.Equal(Math.Sqrt(square), Float.Maths.Sqrt((float)square), 2e-4);
        }
    }

    [Fact]
    public void The_supervisors_series()
    {
        for (double x = -6.28; x < 6.28; x += 0.01)
        {
            Assert.Equal(Math.Sin(x), Series.Sin(x), 1e-12);
            Assert.Equal(Math.Cos(x), Series.Cos(x), 1e-12);
            Assert.Equal(Math.Exp(x), Series.Exp(x), 1e-5);
            Assert.Equal(Math.Sqrt(Math.Abs(x)), Series.Sqrt(Math.Abs(x)), 1e-9);
        }
    }

    [Fact]
    public void The_modulator_gives_the_voltage_at_any_DC_level_and_keeps_its_angle_beyond_the_hexagon()
    {
        var output = new Converter();
        for (int n = 0; n < 5000; n++)
        {
            double dc = 1.9 + (1.3 * _random.NextDouble());
            Complex wanted = Complex.FromPolarCoordinates(3 * _random.NextDouble(), Math.Tau * _random.NextDouble());
            int margin = n % 2 * 52;
            double stretch = 4000.0 / (4000 - (2 * margin));
            bool saturated = Fixed.Modulator.Step(
                new(Q26(wanted.Real), Q26(wanted.Imaginary)), Q26(dc), 4000, output, Q26(stretch));
            int[] compares = [output.CompareA, output.CompareB, output.CompareC];
            Complex given = dc / 4000 * SpaceVector.FromPhases(compares[0], compares[1], compares[2]);
            double edge = dc / stretch / Math.Sqrt(3) / Math.Cos(((wanted.Phase + Math.Tau) % (Math.PI / 3)) - (Math.PI / 6));
            Assert.Equal(wanted.Magnitude > edge, saturated);
            Complex expected = Complex.FromPolarCoordinates(Math.Min(wanted.Magnitude, edge), wanted.Phase);
            Assert.InRange((given - expected).Magnitude, 0, dc / 4000);
            Assert.InRange(compares.Max() + compares.Min(), 3999, 4001);
            Assert.InRange(compares.Min(), margin - 1, 2000);
        }
    }

    [Theory]
    [InlineData("control.numeric=fixed")]
    [InlineData("control.numeric=float control.law=pll plant.model=switching")]
    public void Stepping_the_controller_and_the_plant_allocates_nothing(string changes)
    {
        var sink = new AllocationWatch();
        var plan = new TestPlan(Scenario($"{changes} duration_s=3 event.at_s=1 event.type=C"));
        Rig.InProcess.Run(plan, sink, TestContext.Current.CancellationToken);
        Assert.Equal(sink.Early, sink.Late);
    }

    private static int Q26(double value) => (int)Math.Round(value * Ints.Unit);

    private static double Real(int q26) => (double)q26 / Ints.Unit;

    private sealed class AllocationWatch : ISampleSink
    {
        public long Early { get; private set; }

        public long Late { get; private set; }

        public void Add(in Sample sample)
        {
            Late = GC.GetAllocatedBytesForCurrentThread();
            Early = sample.TimeS < 0.5 ? Late : Early;
        }
    }
}
