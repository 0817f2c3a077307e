using System.Numerics;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Measures;

/// <summary>Gives each converter of a test a sink of its own.</summary>
internal sealed class EachConverter(IEnumerable<ISampleSink> sinks) : ISampleSink
{
    private readonly ISampleSink[] _sinks = [.. sinks];

    public void Add(in Sample sample) => _sinks[0].Add(sample);

    public long AddStep(long step, Complex u, Complex i) => _sinks[0].AddStep(step, u, i);

    public ISampleSink? Converter(int index) => _sinks[index];
}
