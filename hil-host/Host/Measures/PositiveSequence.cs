using System.Numerics;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Measures;

/// <summary>
/// The samples from which times are taken. After an abrupt event, and wherever a test's waveforms ripple, each becomes the mean
/// phasor of the half cycle before it, which holds no negative sequence, no odd harmonic and little of the filter's ringing. So a
/// fault is measured alike on either plant and on a real converter.
/// </summary>
internal sealed class PositiveSequence
{
    private readonly GridSource? _source;
    private readonly double _length = 1;

    public PositiveSequence(TestPlan plan, bool abrupt)
    {
        double gapS = plan.SampleEvery * plan.StepS;
        double cycleS = 1 / plan.Scenario[Keys.GridFrequency];
        if (abrupt || Ripples(plan))
        {
            (_source, _length) = (new GridSource(plan.Scenario), cycleS / gapS / 2);
        }

        Timing = new Timing(gapS, Timing.FilterRingS, (_length - 1) * gapS / 2, abrupt ? cycleS : 0);
    }

    public Timing Timing { get; }

    /// <summary>Whether the bridge switches, or the source may be anything but a balanced sine.</summary>
    public static bool Ripples(TestPlan plan) =>
        plan.Recorded || plan.Measured || plan.Scenario.Switching || plan.Scenario.Events.Any(e => e.Distorts);

    /// <summary>The first <see cref="Timing.LagS"/>, twice over, are not yet whole means.</summary>
    public IEnumerable<Sample> Of(IEnumerable<Sample> samples)
    {
        (var u, var i) = (new SlidingMean(_length), new SlidingMean(_length));
        return _source is null ? samples : samples.Select(sample =>
        {
            Complex back = Complex.Conjugate(_source.RotorAt(sample.TimeS));
            return sample with { U = u.Add(sample.U * back), I = i.Add(sample.I * back) };
        });
    }
}
