using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Scenarios;

/// <summary>The manual's 400 V, 10 A converter on its 700 V link, which is described only in physical units.</summary>
public class ConverterFileTests
{
    private static readonly string s_path = Path.Combine(Needs.RepositoryRoot, "docs", "examples", "lab-converter.toml");

    /// <summary>Worked out apart from the code, on 326.6 V, 14.14 A, 6928 W and 23.09 ohm.</summary>
    private const string PerUnit =
        "p_ref_pu=0.57735 i_max_pu=1.2 filter.r_pu=0.00433 r_damping_pu=0.433013 plant.dc_pu=2.143304 overcurrent_pu=1.697056 " +
        "dc_min_pu=1.837117 dc_max_pu=2.44949 current_full_scale_pu=7.071068 voltage_full_scale_pu=2.44949 " +
        "dc_full_scale_pu=3.061862 grid.r_pu=0.021651 grid.x_pu=0.216506 event.retained_pu=0.5";

    [Theory]
    [InlineData("", "filter.l_pu=0.1088 filter.c_pu=0.0341")]
    [InlineData("plant.model=switching", "filter.l_pu=0.108828 filter.c_pu=0.034099")]
    [InlineData("nominal_hz=60", "filter.l_pu=0.1306 filter.c_pu=0.04092")]
    public void It_gives_the_trace_of_its_per_unit_twin(string both, string filter)
    {
        string test = $"duration_s=1.6 event.at_s=1 event.duration_s=0.2 {both}";
        SampleList physical = Simulate.Trace(With($"grid.r_ohm=0.5 grid.x_ohm=5 event.retained_v=200 {test}"));
        Assert.Equal(ConverterState.Running, physical[^1].Flags.State);
        Simulate.AtMost(0.003, Simulate.Gap(physical, Simulate.Trace($"{PerUnit} {filter} {test}")), "the gap");
    }

    [Fact]
    public void It_runs_at_24_volts_with_its_own_filter_and_sensors()
    {
        Sample end = Simulate.Trace(With(
            "duration_s=3 rating.voltage_v=24 current_a=2 plant.dc_v=60 dc_min_v=40 dc_max_v=70 p_ref_w=40 i_max_a=2 " +
            "overcurrent_peak_a=4"))[^1];
        Assert.Equal(ConverterState.Running, end.Flags.State);
        Assert.Equal(40, end.Power.Real * Math.Sqrt(3) * 24 * 2, 1.0);
    }

    private static Scenario With(string changes) =>
        Scenario.Load(s_path).With(changes.Split(' ', StringSplitOptions.RemoveEmptyEntries));
}
