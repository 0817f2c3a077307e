using System.Numerics;

namespace Dcvoc.Host.Plant;

/// <summary>The amplitude-invariant Clarke transform.</summary>
internal static class SpaceVector
{
    private const double Sin60 = 0.8660254037844386;

    public static Complex FromPhases(double a, double b, double c) => new(((2 * a) - b - c) * (1.0 / 3), (b - c) * (0.5 / Sin60));

    public static (double A, double B, double C) Phases(Complex x) =>
        (x.Real, (Sin60 * x.Imaginary) - (0.5 * x.Real), (-Sin60 * x.Imaginary) - (0.5 * x.Real));

    /// <summary><see cref="Complex"/>'s own product first looks for infinities, which shows in a run's time.</summary>
    public static Complex Scaled(Complex x, double factor) => new(x.Real * factor, x.Imaginary * factor);

    /// <summary>The unit vector of phase a (0), b or c.</summary>
    public static Complex Axis(int phase) => phase == 0 ? 1 : new Complex(-0.5, phase == 1 ? Sin60 : -Sin60);

    /// <summary>The largest voltage between two phases.</summary>
    public static double Span(Complex x) => Math.Sqrt(3) * LargestPhase(new Complex(x.Imaginary, x.Real));

    public static double LargestPhase(Complex x) =>
        double.MaxNative(Math.Abs(x.Real), (0.5 * Math.Abs(x.Real)) + (Sin60 * Math.Abs(x.Imaginary)));
}
