using BenchmarkDotNet.Attributes;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Benchmarks;

/// <summary>
/// Controller, plant and measures on one core at 10 kHz, with a fault every two seconds. An operation is a simulated second.
/// </summary>
[MemoryDiagnoser]
[ShortRunJob]
public class SimulationBenchmarks
{
    private const int Seconds = 100;

    private TestPlan _plan = null!;

    [Params("averaged", "switching")]
    public string Model { get; set; } = "";

    [Params("fixed", "float")]
    public string Numeric { get; set; } = "";

    [GlobalSetup]
    public void Plan() => _plan = new TestPlan(new Scenario([]).With(
        $"duration_s={Seconds}", $"plant.model={Model}", $"control.numeric={Numeric}",
        "event.duration_s=0.5", "event.repeat=48"));

    [Benchmark(OperationsPerInvoke = Seconds)]
    public void Simulate() => Rig.InProcess.Run(_plan, new Meter(_plan));
}
