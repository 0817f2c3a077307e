using System.Numerics;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>Which channels are taken, and what is said of the others.</summary>
public class ChannelChoiceTests : FileTest
{
    [Theory]
    [InlineData("VscIa,VscIb,VscIc,PccVa,PccVb,PccVc")]
    [InlineData("VSC_IA,VSC_IB,VSC_IC,BUS_A,BUS_B,BUS_C")]
    [InlineData("Vsc_a,Vsc_b,Vsc_c,grid_a,grid_b,grid_c")]
    [InlineData("Vsc_a,Vsc_b,Vsc_c,Vg_a,Vg_b,Vg_c")]
    [InlineData("Ia [V],Ib [V],Ic [V],CH4 [V],CH5 [V],CH6 [V]")]
    [InlineData("CH1 [V],CH2 [V],CH3 [V],CH4 [V],CH5 [V],CH6 [V]")]
    [InlineData("I_u,I_v,I_w,Bus I Ua [counts],Bus I Ub [counts],Bus I Uc [counts]")]
    public void Currents_are_not_taken_for_the_voltage_even_where_they_are_larger(string names) =>
        Grid.AssertPlays(Load(Waves(names, (k, t) => k < 3 ? 3 * Clean.Phase(k, t - 0.001) : Grid.Phase(k - 3, t))));

    [Fact]
    public void A_sag_in_channels_that_are_named_as_currents_is_pointed_out() => AssertWarns(
        Load(Waves("Va,Vb,Vc,Ia,Ib,Ic", (k, t) => (k < 3 ? Clean : Grid).Phase(k % 3, t))).Warnings, "give --channels 4,5,6.");

    [Fact]
    public void Unequal_phase_magnitudes_without_angles_say_what_is_assumed() =>
        AssertWarns(Load(Waves("Va_pu,Vb_pu,Vc_pu", (k, t) => k > 0 && t > 0.1 ? 0.66 : 1, 50)).Warnings, "stay 120° apart");

    [Fact]
    public void A_dead_bus_is_passed_over_and_named()
    {
        var random = new Random(1);
        GridProfile profile =
            Load(Waves("Ua1,Ub1,Uc1,Ua2,Ub2,Uc2", (k, t) => k < 3 ? random.NextDouble() - 0.5 : Grid.Phase(k - 3, t)));
        Grid.AssertPlays(profile);
        AssertWarns(profile.Warnings, "1,2,3 (Ua1, Ub1, Uc1), with no wave");
    }

    [Fact]
    public void The_warning_tells_which_bus_has_the_sag() => AssertWarns(
        Load(Waves("Ua1,Ub1,Uc1,Ua2,Ub2,Uc2", (k, t) => Clean.Phase(k % 3, t) * (k > 2 && t > 0.2 ? 0.4 : 1))).Warnings,
        "Uc1), steady, is taken; --channels can choose 4,5,6 (Ua2, Ub2, Uc2), from 0.40 to 1.00");

    [Fact]
    public void Signals_tell_which_digit_is_the_phase() => Grid.AssertPlays(
        Load(Waves("U11,U12,U13,U21,U22,U23,U31,U32,U33", (k, t) => (k < 3 ? Grid : Clean).Phase(k % 3, t))));

    [Theory]
    [InlineData("V0_mag,V1_mag,V2_mag", 1, 2)]
    [InlineData("U2 [kV],U1 [kV],U0 [kV]", 1, 0)]
    [InlineData("Vpos_rms,Vneg_rms,Vzero_rms", 0, 1)]
    public void Sequence_magnitudes_are_not_phases(string names, int positive, int negative)
    {
        string path =
            Waves(names, (k, t) => k == positive ? (t < 0.1 ? 63.5 : 38.1) : k == negative && t >= 0.1 ? 19.05 : 0.1, 50);
        foreach (GridProfile profile in new[] { Load(path), Load(path, new() { Channels = "1,2,3" }) })
        {
            AssertWarns(profile.Warnings, "negative sequence");
            AssertLevel(profile, 0.02, 1);
            AssertLevel(profile, 0.2, 0.6, 0.3);
        }
    }

    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(1, 0.3)]
    [InlineData(2.5, 0.1)]
    public void Line_magnitudes_give_back_the_lines_that_they_came_from(double angle, double negative)
    {
        double Line(int k, Func<double, Complex> vector, double fromS) => Math.Sqrt(Enumerable.Range(0, 64).Average(n =>
            Math.Pow((vector(fromS + n / 3200.0) * Complex.FromPolarCoordinates(1, Math.PI / 6 - k * Math.Tau / 3)).Real, 2)));
        Complex Fault(double t) =>
            Complex.FromPolarCoordinates(0.5, Math.Tau * 50 * t)
                + Complex.FromPolarCoordinates(negative, angle - Math.Tau * 50 * t);

        GridProfile profile =
            Load(Waves("Uab_rms,Ubc_rms,Uca_rms", (k, t) => 400 * (t < 0.1 ? 1 : Math.Sqrt(2) * Line(k, Fault, 0)), 50));
        Assert.All([0.15, 0.203], t => Assert.InRange((profile.At(t) - Fault(t)).Magnitude, 0, 0.002));
    }

    [Theory]
    [InlineData("Bus1_Vmag,Bus2_Vmag,Bus3_Vmag", "1 (Bus1_Vmag, as a phasor) is taken; --channels can choose 2 (Bus2_Vmag")]
    [InlineData("V1_rms,V2_rms,V3_rms", "If they are three buses")]
    [InlineData("BusA_V,BusB_V,BusC_V", "If they are three buses")]
    [InlineData("V1 rms,V5 rms", "Several channels hold a magnitude")]
    [InlineData("Va,Vb,Vc", "play as magnitudes")]
    public void Magnitudes_with_another_reading_say_so(string names, string words) =>
        AssertWarns(Load(Waves(names, (_, _) => 230, 50)).Warnings, words);

    [Fact]
    public void Angles_that_agree_show_three_buses()
    {
        GridProfile profile = Load(Waves("V1 mag,V1 ang [deg],V2 mag,V2 ang [deg],V3 mag,V3 ang [deg]",
            (k, t) => k % 2 == 1 ? -k : k == 0 && t > 0.1 ? 5 : 10, 50));
        AssertWarns(profile.Warnings, "can choose 3,4 (V2 mag, V2 ang, as a phasor); 5,6");
        AssertLevel(profile, 0.2, 0.5);
    }
}
