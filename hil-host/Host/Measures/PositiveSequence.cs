using System.Numerics;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Measures;

/// <summary>
/// Where a test's waveforms ripple, turns each sample into the mean phasor of the half cycle before it, which holds no
/// negative sequence and no odd harmonic. That lags by a quarter of a cycle. Elsewhere it changes nothing.
/// </summary>
internal sealed class PositiveSequence(TestPlan plan)
{
    private readonly GridSource? _source = Ripples(plan) ? new GridSource(plan.Scenario) : null;
    private readonly SlidingMean _u = new(SamplesPerCycle(plan) / 2);
    private readonly SlidingMean _i = new(SamplesPerCycle(plan) / 2);

    /// <summary>Whether the bridge switches, or the source may be anything but a balanced sine.</summary>
    public static bool Ripples(TestPlan plan) =>
        plan.Recorded || plan.Scenario.Switching || plan.Scenario.Events.Any(e => e.Distorts);

    public static double SamplesPerCycle(TestPlan plan) =>
        1 / (plan.Scenario[Keys.GridFrequency] * plan.SampleEvery * plan.StepS);

    /// <summary>Give it every sample, in order.</summary>
    public Sample Of(in Sample sample)
    {
        if (_source is null)
        {
            return sample;
        }

        Complex back = Complex.Conjugate(_source.RotorAt(sample.TimeS));
        return sample with { U = _u.Add(sample.U * back), I = _i.Add(sample.I * back) };
    }
}
