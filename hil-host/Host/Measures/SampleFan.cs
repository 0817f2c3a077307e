using System.Numerics;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Measures;

/// <summary>Hands one converter's samples and steps to several sinks.</summary>
internal sealed class SampleFan(params ISampleSink[] sinks) : ISampleSink
{
    public void Add(in Sample sample)
    {
        foreach (ISampleSink sink in sinks)
        {
            sink.Add(sample);
        }
    }

    /// <summary>So a sink may be offered steps that another asked for.</summary>
    public long AddStep(long step, Complex u, Complex i)
    {
        long next = long.MaxValue;
        foreach (ISampleSink sink in sinks)
        {
            next = Math.Min(next, sink.AddStep(step, u, i));
        }

        return next;
    }
}
