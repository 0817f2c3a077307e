using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

/// <summary>The DC-voltage loop, on a capacitor that stores 50 ms of the rated power.</summary>
public class DcLoopTests
{
    /// <summary>A grid-forming law's power slows with the line, so on a weak one the manual asks for these gains.</summary>
    private const string Quicker = "dvoc.kp=25 droop.kp=25";

    public static TheoryData<string> Laws => [.. LawInfo.Keys()];

    [Theory]
    [MemberData(nameof(Laws))]
    public void It_holds_the_voltage_through_a_step_of_a_quarter_of_the_rated_power(string law)
    {
        (double From, double To, double Dc, string More)[] steps =
        [
            (0.5, 0.75, 2.6, ""), (0.75, 1, 2.6, "numeric=float"), (1, 0.75, 2.15, $"grid.scr=3 {Quicker}"),
            (0, -0.25, 2.6, "grid.frequency_hz=60 plant.model=switching"), (0.7, 0.45, 2.6, $"grid.scr=1.5 {Quicker}"),
        ];
        foreach ((double from, double to, double dc, string more) in steps)
        {
            SampleList run = Run(dc, from, $"law={law} {more} event.kind=dc_power event.power_pu={to} event.at_s=2");
            AtMost(0.1, run.Between(2, 3.5).Max(s => Math.Abs((s.DcPu / dc) - 1)), $"The swing from {from} to {to} pu");
            AtMost(0.002, Math.Abs((run[^1].DcPu / dc) - 1), "What is left of it");

            // The capacitor's energy is back, so the line gets the source's power less the filter's loss.
            Assert.Equal(to, run.Between(3.3, 3.5).Average(s => s.Power.Real), 0.015);
        }
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void The_power_still_flows_in_a_sag_that_the_limit_allows(string law)
    {
        SampleList run = Run(2.6, 0.4, $"law={law} event.at_s=1.5 event.duration_s=1.2 event.retained_pu=0.6");
        Assert.True(run[^1].Flags.Switching);
        AtMost(0.1, run.Between(1.5, 3.5).Max(s => Math.Abs((s.DcPu / 2.6) - 1)), "The swing");
        Assert.Equal(0.4, run.Between(2.5, 2.7).Average(s => s.Power.Real), 0.02);
    }

    [Fact]
    public void A_sag_that_the_limit_does_not_allow_trips_on_the_DC_voltage() => Assert.Equal(
        Trip.DcOvervoltage, Run(2.6, 1, "event.at_s=2 event.retained_pu=0.1")[^1].Flags.Trip);

    [Fact]
    public void It_goes_to_a_stated_voltage_which_must_lie_between_the_trips()
    {
        Assert.Equal(2.4, Run(2.6, 0.5, "dc_loop.dc_ref_pu=2.4")[^1].DcPu, 0.005);
        Assert.Contains("below protection.dc_max_pu", Scenario("dc_loop.enabled=true dc_loop.dc_ref_pu=3.5").Refusal());
    }

    private static SampleList Run(double dc, double power, string more)
    {
        // ½·C·V² = 0.05 s · √3 · 400 V · 10 A
        double farads = 2 * 0.05 * Math.Sqrt(3) * 4000 / Math.Pow(dc * 400 * Math.Sqrt(2.0 / 3), 2);
        return Trace($"dc_loop.enabled=true plant.dc_pu={dc} plant.dc_capacitance_f={farads:F6} plant.dc_source=power "
            + $"plant.dc_power_pu={power} duration_s=3.5 {more}");
    }
}
