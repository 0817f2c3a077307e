using System.Numerics;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Runs;

/// <summary>
/// The plant at one instant: the terminal voltage, the line current, and the largest bridge phase current since the
/// sample before. The frequency and the flags are the controller's. All are in the converter's own per unit, and the
/// DC voltage is NaN where it is not known.
/// </summary>
internal readonly record struct Sample(
    double TimeS, Complex U, Complex I, double PeakCurrent, double FrequencyHz, ConverterFlags Flags, double DcPu = double.NaN)
{
    /// <summary>The law's own signals, as <c>LawInfo.Signals</c> names them. A stream does not carry them.</summary>
    public Vector4 Law { get; init; }

    public Complex Power => U * Complex.Conjugate(I);

    /// <summary>|U|. <see cref="Complex.Magnitude"/> guards against an overflow, at several times the cost.</summary>
    public double Voltage => Math.Sqrt((U.Real * U.Real) + (U.Imaginary * U.Imaginary));

    /// <summary>|I|.</summary>
    public double Current => Math.Sqrt((I.Real * I.Real) + (I.Imaginary * I.Imaginary));
}

internal interface ISampleSink
{
    void Add(in Sample sample);

    /// <summary>The terminal voltage and line current in a step of the host's plant. Returns the next step wanted.</summary>
    long AddStep(long step, Complex u, Complex i) => long.MaxValue;

    /// <summary>Who takes the samples of a further converter, counted from 1. This sink takes those of converter 0.</summary>
    ISampleSink? Converter(int index) => null;
}

/// <summary>Keeps every sample, for tests that are short.</summary>
internal sealed class SampleList : List<Sample>, ISampleSink
{
    void ISampleSink.Add(in Sample sample) => Add(sample);
}
