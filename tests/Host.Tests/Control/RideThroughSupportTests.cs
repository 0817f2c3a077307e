using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

/// <summary>The grid support that dCVOC's default rule and the stronger PLL share. Components are taken from the trace.</summary>
public class RideThroughSupportTests
{
    private const string Fault = "duration_s=3.5 event.at_s=1.5 event.duration_s=0.5";

    public static TheoryData<string> Laws => ["dcvoc", "pll_plus"];

    [Theory]
    [MemberData(nameof(Laws))]
    public void A_deep_sag_on_a_stiff_grid_gets_the_rated_current_in_time(string law)
    {
        foreach (string grid in new[] { "grid.scr=20", "grid.scr=100 control.p_ref_pu=-0.6", "grid.scr=10 grid.x_over_r=1" })
        {
            SampleList trace = Trace($"control.law={law} {grid} {Fault} event.retained_pu=0.2");
            Assert.All(trace.Between(1.54, 2), s => Assert.InRange(s.ReactiveCurrent(), 0.9, 1.2));
            Assert.Equal(1, trace.Between(1.9, 2)[^1].ReactiveCurrent(), 0.02);
        }
    }

    [Theory]
    [InlineData("grid.frequency_hz=50.5 control.nominal_hz=50")]
    [InlineData("event.2.kind=frequency event.2.at_s=0.8 event.2.delta_hz=-1")]
    [InlineData("event.2.kind=frequency event.2.at_s=2.5 event.2.delta_hz=0.3")]
    [InlineData("event.2.kind=frequency event.2.at_s=2.5 event.2.delta_hz=-0.3")]
    [InlineData("event.2.kind=frequency event.2.at_s=2.1 event.2.delta_hz=-2")]
    [InlineData("event.2.kind=harmonic event.2.at_s=1 event.2.magnitude_pu=0.03")]
    public void A_long_sag_keeps_its_current_off_nominal_frequency_and_with_harmonics(string grid)
    {
        SampleList trace = Trace($"grid.scr=20 duration_s=8 event.at_s=2 event.duration_s=6 event.retained_pu=0.35 {grid}");
        Assert.Equal(1, trace.Between(7.8, 8).Average(s => s.ReactiveCurrent()), 0.03);
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void A_resistive_line_gets_the_active_current_that_its_equilibrium_needs(string law)
    {
        // |X·i_p − R·i_q| may be at most the source's 0.1 pu, and R = X = 0.236.
        Figures f = Figures($"control.law={law} grid.scr=3 grid.x_over_r=1 control.p_ref_pu=0 event.retained_pu=0.1");
        Levels sag = f.InEvent!;
        Assert.InRange(f.MovementInEventPu!.Value, 0, 0.02);
        Assert.Equal(2 * (0.9 - sag.UPu), sag.ReactiveCurrentPu, 0.02);
        Assert.InRange(sag.ReactiveCurrentPu, 0.75, 1.01);
        Assert.Equal(sag.ReactiveCurrentPu, sag.PPu / sag.UPu, 0.1 / 0.235);
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void With_no_equilibrium_it_retreats_says_so_and_has_forgotten_by_the_next_sag(string law)
    {
        SampleList trace = Trace(
            $"control.law={law} grid.scr=1 duration_s=6.5 event.at_s=2 event.duration_s=1.5 event.retained_pu=0.05 " +
            "event.2.kind=sag event.2.at_s=5.5 event.2.retained_pu=0.5");
        Assert.All(trace.Between(3.3, 3.5), s => Assert.Equal(Limiter.Retreat, s.Flags.Limiter));
        Sample low = trace.Between(3.3, 3.5)[^1];
        Assert.Equal(0.5 * low.U.Magnitude, low.ReactiveCurrent(), 0.01);
        Sample next = trace.Between(6.3, 6.5)[^1];
        Assert.Equal(2 * (0.9 - next.U.Magnitude), next.ReactiveCurrent(), 0.02);
    }

    [Theory]
    [InlineData("grid.scr=1.5")]
    [InlineData("grid.frequency_hz=60 event.phase_jump_deg=45")]
    [InlineData("grid.scr=100 control.i_max_pu=1 event.phase_jump_deg=-45")]
    [InlineData("grid.scr=20 control.sample_rate_hz=5000")]
    [InlineData("control.i_max_pu=0.5 control.p_ref_pu=-0.4")]
    [InlineData("control.k_negative=4")]
    [InlineData("control.law=pll_plus")]
    public void Unbalanced_dips_draw_an_inductors_current_and_each_phase_keeps_its_limit(string settings)
    {
        ParameterSet control = Scenario(settings).Control;
        double hz = control.Number(Parameters.NominalHz);
        (double gain, double limit) = (control.Number(Parameters.KNegative), control.Number(Parameters.IMax));
        double worst = 0;
        foreach ((char type, double retained) in "BCDEFG".SelectMany(type => new[] { (type, 0.1), (type, 0.6) }))
        {
            SampleList trace = Trace($"{settings} {Fault} output.period_s=0.0004 event.type={type} event.retained_pu={retained}");
            double Peak(double fromS) => trace.Between(fromS, 2).Max(s => SpaceVector.LargestPhase(s.I));
            worst = Math.Max(worst, Peak(1.5 + (2.0 / hz)));
            List<Sample> end = trace.Between(1.9, 2);
            (Complex u, Complex i) = (end.Component(s => s.U, -hz), end.Component(s => s.I, -hz));
            Assert.InRange(double.RadiansToDegrees((u / i).Phase), 90, 100);
            Assert.InRange(i.Magnitude - (gain * u.Magnitude), Peak(1.9) > 0.97 * limit ? -2 : -0.1, 0.02);
            Assert.InRange((trace[^1].Power - trace.Between(1.4, 1.5)[^1].Power).Magnitude, 0, 0.02);
        }

        AtMost(1.05, worst / limit, "the largest phase current over its limit");
    }

    [Fact]
    public void With_no_negative_gain_the_current_stays_balanced() => Assert.InRange(
        Trace($"control.k_negative=0 {Fault} event.type=C").Between(1.9, 2).Component(s => s.I, -50).Magnitude, 0, 0.005);

    [Theory]
    [InlineData("dcvoc", "bank.c_pu=0.1", 0.03, 0, 1)]
    [InlineData("dcvoc", "bank.c_pu=0", 0.05, 0.03, 0.96)]
    [InlineData("dcvoc", "bank.c_pu=0.1", 0.05, 0.03, 0.96)]
    [InlineData("pll_plus", "bank.c_pu=0.1", 0.05, 0.03, 0.96)]
    public void Harmonics_are_not_amplified(string law, string bank, double fifth, double seventh, double unbalanced)
    {
        // A dip of type C to 0.96 pu is 2% of negative sequence.
        List<Sample> end = Trace(
            $"control.law={law} plant.model=switching grid.scr=5 {bank} duration_s=1.3 output.period_s=0.0001 " +
            $"event.at_s=0.6 event.type=C event.retained_pu={unbalanced} " +
            $"event.2.kind=harmonic event.2.at_s=0.6 event.2.order=5 event.2.magnitude_pu={fifth} " +
            $"event.3.kind=harmonic event.3.at_s=0.6 event.3.order=7 event.3.magnitude_pu={seventh}").Between(1.1, 1.3);
        double fundamental = new[] { 50, -50 }.Sum(hz => Math.Pow(end.Component(s => s.I, hz).Magnitude, 2));
        Assert.InRange(fundamental, 0.9, 1.2);
        AtMost(0.05, Math.Sqrt(end.Average(s => Math.Pow(s.I.Magnitude, 2)) - fundamental), "the distortion");
    }

    [Theory]
    [InlineData("grid.frequency_hz=50", 50)]
    [InlineData("grid.frequency_hz=60 control.sample_rate_hz=5000", 60)]
    [InlineData("filter.c_pu=0 control.numeric=float", 50)]
    public void To_the_fifth_and_seventh_it_is_a_resistor(string settings, int hz)
    {
        List<Sample> end = Trace(
            $"{settings} grid.scr=20 duration_s=1.2 output.period_s=0.0002 event.kind=harmonic event.at_s=0.6 event.order=5 " +
            "event.2.kind=harmonic event.2.at_s=0.6 event.2.order=7").Between(1, 1.2);
        Assert.All(new[] { -5 * hz, 7 * hz }, at =>
        {
            Complex admittance = -end.Component(s => s.I, at) / end.Component(s => s.U, at);
            Assert.InRange(admittance.Real, 0.3, 1.2);
            Assert.InRange(double.RadiansToDegrees(admittance.Phase), -25, 25);
        });
    }

    [Theory]
    [InlineData("dcvoc", "grid.scr=5", 1.75)]
    [InlineData("dcvoc", "grid.scr=20 control.q_ref_pu=0.5", 1.75)]
    [InlineData("dcvoc", "grid.scr=1.5 grid.x_over_r=1 control.r_max_pu=0.7", 2)]
    [InlineData("pll_plus", "grid.scr=5", 1.75)]
    public void A_short_DC_link_gives_a_steady_clean_point_at_the_edge_of_its_voltage(string law, string grid, double dc)
    {
        SampleList trace = Trace($"control.law={law} {grid} plant.dc_pu={dc} protection.dc_min_pu=1 duration_s=3");
        List<Sample> end = trace.Between(2.8, 3);
        Complex i = end.Component(s => s.I, 50);
        Complex u = end.Component(s => s.U, 50);
        Assert.All(end, s => Assert.Equal(i.Magnitude, s.I.Magnitude, 0.005));
        Assert.Equal(Limiter.Voltage, end[^1].Flags.Limiter);
        Assert.InRange(i.Magnitude, 0, 1.21);
        Assert.InRange(end[^1].Power.Imaginary, -1.2, -0.1);

        // 2% inside what the modulator gives with pulses of 1.3 us in 100.
        Complex bridge = u + (new Complex(0.005, 0.15) * (i + (new Complex(0, 0.05) * u)));
        Assert.Equal(0.98 * 0.974 * dc / Math.Sqrt(3), bridge.Magnitude, 0.005);
    }

    [Fact]
    public void Nothing_winds_up_while_a_swell_exceeds_the_DC_link()
    {
        SampleList trace = Trace("grid.scr=20 plant.dc_pu=2 duration_s=4 event.kind=swell event.at_s=1.5 event.voltage_pu=1.28");
        Assert.All(trace.Between(1.6, 2.5), s => Assert.InRange(s.I.Magnitude, 0, 1.22));
        Assert.All(trace.Between(2.9, 4), s => Assert.InRange((s.Power - 1).Magnitude, 0, 0.05));
    }

    [Theory]
    [InlineData("control.lvrt=paper control.dispatch=paper")]
    [InlineData("control.law=pll")]
    public void The_published_law_and_the_baseline_have_none_of_it(string law)
    {
        string test = $"{law} {Fault} event.type=C plant.dc_pu=2";
        Assert.Equal(0, Gap(Trace(test), Trace($"{test} control.k_negative=0 current_loop.harmonic_damping=0")));
    }
}
