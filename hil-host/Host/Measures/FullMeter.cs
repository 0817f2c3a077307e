using System.Numerics;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Measures;

/// <summary>Takes every figure of a run: those of <see cref="Meter"/>, the power quality and the step responses.</summary>
internal sealed class FullMeter(TestPlan plan, int converter = 0) : ISampleSink
{
    private readonly Meter _meter = new(plan, converter);
    private readonly QualityMeter _quality = new(plan);
    private readonly StepMeter _steps = new(plan, converter);

    public void Add(in Sample sample)
    {
        _meter.Add(sample);
        _steps.Add(sample);
    }

    public long AddStep(long step, Complex u, Complex i) => _quality.AddStep(step, u, i);

    public Figures Read() =>
        _meter.Read() with { QualityInEvent = _quality.InEvent, QualityAtEnd = _quality.Final, Steps = _steps.Steps };
}
