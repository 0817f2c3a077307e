using BenchmarkDotNet.Attributes;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Benchmarks;

/// <summary>
/// The averaged case of <see cref="SimulationBenchmarks"/> with converters on feeders of their own, and each one measured.
/// The line is as strong for each converter whatever their number. An operation is a simulated second.
/// </summary>
[MemoryDiagnoser]
[ShortRunJob]
public class NetworkBenchmarks
{
    private const int Seconds = 20;

    private TestPlan _plan = null!;

    [Params(1, 5, 10, 32)]
    public int Converters { get; set; }

    [GlobalSetup]
    public void Plan() => _plan = new TestPlan(new Scenario([]).With(
        $"duration_s={Seconds}", $"bus.converters={Converters}", $"grid.scr={5 * Converters}", "feeder.x_pu=0.05",
        "event.duration_s=0.5", "event.repeat=8"));

    [Benchmark(OperationsPerInvoke = Seconds)]
    public void Simulate() =>
        Rig.InProcess.Run(_plan, new EachConverter(_plan.Converters.Select((_, number) => new Meter(_plan, number))));
}
