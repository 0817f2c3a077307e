using System.Numerics;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Scan;

/// <summary>One frequency of a curve. There is no model where the analysis finds no operating point.</summary>
internal sealed record ScanPoint(double Hz, Complex Measured, Complex? Model)
{
    public double? ErrorDb => Model is { } model ? Decibels(Measured / model) : null;

    public double? ErrorDeg => Model is { } model ? Degrees(Measured / model) : null;

    public static double Decibels(Complex value) => 20 * Math.Log10(Math.Max(value.Magnitude, 1e-12));

    public static double Degrees(Complex value) => double.RadiansToDegrees(value.Phase);
}

/// <summary>A loop gain or an element of the admittance, by rising frequency, and the model at many more frequencies.</summary>
internal sealed record Curve(string Name, IReadOnlyList<ScanPoint> Points, IReadOnlyList<(double Hz, Complex Value)> Model)
{
    public Margins Margins => Margins.Of([.. Points.Select(point => (point.Hz, point.Measured))]);

    public Margins ModelMargins => Margins.Of(Model);
}

/// <summary>What a scan measured. With <see cref="Stopped"/> it ended early, and holds what it had by then.</summary>
internal sealed record ScanResult(
    Condition Condition, Identity Identity, bool RealPower, ScanOptions Options, IReadOnlyList<Curve> Loop,
    IReadOnlyList<Curve> Admittance, IReadOnlyList<string> Warnings, Exception? Stopped);
