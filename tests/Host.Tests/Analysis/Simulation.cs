using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Tests.Analysis;

/// <summary>The firmware in the time domain, as the judge of the analysis.</summary>
internal sealed class Simulation
{
    private readonly SampleList _samples = [];
    private readonly GridSource _source;

    /// <summary>Whether the law absorbs reactive current for a short DC link, and so can rest at the voltage limit.</summary>
    private readonly bool _relieves;

    public Simulation(Scenario scenario)
    {
        scenario = scenario.With("protection.stability_check=false", "protection.grid_trips=false");
        _relieves = new Tuning(scenario.Control).Supports;
        _source = new GridSource(scenario);
        Rig.InProcess.Run(new TestPlan(scenario), _samples, TestContext.Current.CancellationToken);
    }

    public Sample Last => _samples[^1];

    /// <summary>Whether it runs, and its current has moved less than 0.02 pu in the last half second.</summary>
    public bool Settled => SettledAt(Last.TimeS);

    public bool SettledAt(double timeS) => At(timeS) is { Flags.Switching: true } last
        && (last.Flags.Limiter != Limiter.Voltage || _relieves)
        && Currents(timeS - 0.5, timeS).All(i => (i - Phasor(last)).Magnitude < 0.02);

    public Sample At(double timeS) => _samples.FindLast(sample => sample.TimeS <= timeS);

    public IEnumerable<Complex> Currents(double fromS, double toS) =>
        _samples.Where(s => s.TimeS >= fromS && s.TimeS <= toS).Select(Phasor);

    private Complex Phasor(Sample sample) => sample.I / _source.RotorAt(sample.TimeS);
}
