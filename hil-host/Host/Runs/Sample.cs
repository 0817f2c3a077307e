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
    public Complex Power => U * Complex.Conjugate(I);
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
