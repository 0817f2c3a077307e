using System.Numerics;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Runs;

/// <summary>
/// The plant at one instant: the terminal voltage, the line current, and the largest bridge phase current since the
/// sample before. The frequency and the flags are the controller's.
/// </summary>
internal readonly record struct Sample(
    double TimeS, Complex U, Complex I, double PeakCurrent, double FrequencyHz, ConverterFlags Flags)
{
    public Complex Power => U * Complex.Conjugate(I);
}

internal interface ISampleSink
{
    void Add(in Sample sample);
}

/// <summary>Keeps every sample, for tests that are short.</summary>
internal sealed class SampleList : List<Sample>, ISampleSink
{
    void ISampleSink.Add(in Sample sample) => Add(sample);
}
