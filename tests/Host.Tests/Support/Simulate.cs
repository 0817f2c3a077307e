using System.Numerics;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Tests.Support;

internal static class Simulate
{
    /// <summary>The default scenario with changes, written as KEY=VALUE and separated by spaces.</summary>
    public static Scenario Scenario(string changes) =>
        new Scenario([]).With(changes.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    public static SampleList Trace(string changes) => Trace(Scenario(changes));

    public static SampleList Trace(Scenario scenario, Rig? rig = null)
    {
        var samples = new SampleList();
        (rig ?? Rig.InProcess).Run(new TestPlan(scenario), samples);
        return samples;
    }

    public static Figures Figures(string changes) => Figures(Scenario(changes));

    public static Figures Figures(Scenario scenario)
    {
        var plan = new TestPlan(scenario);
        var meter = new Meter(plan);
        Rig.InProcess.Run(plan, meter);
        return meter.Read();
    }

    public static List<Sample> Between(this IEnumerable<Sample> samples, double fromS, double toS) =>
        [.. samples.Where(s => s.TimeS > fromS - 1e-9 && s.TimeS < toS - 1e-9)];

    public static double ReactiveCurrent(this Sample s) => s.Power.Imaginary / s.U.Magnitude;

    /// <summary>
    /// The part of a space vector that turns at this frequency. Negative frequencies are the negative sequence.
    /// </summary>
    public static Complex Component(this List<Sample> samples, Func<Sample, Complex> of, double hz) =>
        samples.Select(s => of(s) * Complex.FromPolarCoordinates(1, -Math.Tau * hz * s.TimeS)).Aggregate(Complex.Add)
            / samples.Count;

    /// <summary>The largest difference in u, i, p or q.</summary>
    public static double Gap(Complex u1, Complex i1, Complex u2, Complex i2)
    {
        Complex power = (u1 * Complex.Conjugate(i1)) - (u2 * Complex.Conjugate(i2));
        return new[] { u1.Magnitude - u2.Magnitude, i1.Magnitude - i2.Magnitude, power.Real, power.Imaginary }.Max(Math.Abs);
    }

    public static double Gap(SampleList a, SampleList b)
    {
        Assert.Equal(a.Count, b.Count);
        return a.Zip(b, (x, y) => Gap(x.U, x.I, y.U, y.I)).Max();
    }

    /// <summary>Asserts a bound, and shows the figure in the test's output.</summary>
    public static void AtMost(double limit, double figure, string what)
    {
        TestContext.Current.TestOutputHelper?.WriteLine($"{what}: {figure:0.######}");
        Assert.True(figure <= limit, $"{what} is {figure}, over {limit}.");
    }
}
