using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Network;

/// <summary>The link with no DC-voltage loop, against its energy in joules, behind a filter with next to no loss.</summary>
public class DcLinkTests
{
    private const string Link = "plant.dc_capacitance_f=20mF plant.dc_v=850 filter.r_pu=0 filter.r_damping_pu=0.3 duration_s=3";

    [Theory]
    [InlineData("p_ref_w=4000 event.kind=dc_power event.power_w=3000", -1000)]
    [InlineData("p_ref_w=4000 event.kind=dc_power event.power_w=3000 load.p_pu=0.3", -1000)]
    [InlineData("p_ref_w=4000 event.kind=dc_power event.power_w=5000", 0)]
    [InlineData("p_ref_w=4000 event.kind=dc_power event.power_w=5000 plant.dc_source=power", 1000)]
    [InlineData("p_ref_w=0 event.kind=setpoint event.p_ref_w=-1000", 0)]
    [InlineData("p_ref_w=0 event.kind=setpoint event.p_ref_w=-1000 plant.dc_sinks=false", 1000)]
    [InlineData("p_ref_w=4000 event.kind=dc_power event.power_w=3000 plant.model=switching", -1000)]
    public void The_capacitor_takes_the_difference_in_power(string changes, double watts)
    {
        List<Sample> late = Trace($"{Link} event.at_s=1 {changes}").Between(2, 3.0001);
        double Joules(Sample sample) => 0.02 / 2 * Math.Pow(sample.DcPu * 326.599, 2);
        AtMost(20, Math.Abs(Joules(late[^1]) - Joules(late[0]) - watts), "the gap in joules");
    }

    [Fact]
    public void A_supply_brings_the_link_back_when_its_limit_is_lifted()
    {
        SampleList trace = Trace($"{Link} event.kind=dc_power event.at_s=1 event.duration_s=0.5 event.power_pu=0.5");
        Assert.InRange(trace.Min(s => s.DcPu) * 326.599, 730, 750);
        Assert.Equal(850, trace[^1].DcPu * 326.599, 0.1);
    }

    [Theory]
    [InlineData("plant.dc_power_pu=0.3", "dc_undervoltage")]
    [InlineData("plant.dc_sinks=false p_ref_pu=-0.5", "dc_overvoltage")]
    [InlineData("plant.dc_source=power plant.dc_power_pu=1 p_ref_pu=0.5", "dc_overvoltage")]
    public void A_link_that_runs_away_trips_and_then_rests(string changes, string trip)
    {
        SampleList trace = Trace($"duration_s=1.5 plant.dc_capacitance_f=1mF {changes}");
        Assert.Equal(trip, Names.Of(trace[^1].Flags.Trip));
        Assert.Equal(trace[^200].DcPu, trace[^1].DcPu, 0.001);
    }

    [Fact]
    public void With_its_source_off_the_diodes_charge_the_link_to_the_peak_of_the_line_voltage()
    {
        Sample end = Trace("duration_s=1 plant.dc_capacitance_f=10mF plant.dc_pu=1.6 plant.dc_power_pu=0 dc_sinks=false")[^1];
        Assert.NotEqual(ConverterState.Running, end.Flags.State);
        Assert.Equal(Math.Sqrt(3), end.DcPu, 0.03);
    }

    [Theory]
    [InlineData("plant.dc_sinks=false", "plant.dc_sinks needs a DC capacitor")]
    [InlineData("event.kind=dc_power", "A DC power step needs a DC capacitor")]
    public void A_limit_on_a_stiff_link_is_refused(string changes, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => new TestPlan(Scenario(changes))).Message);
}
