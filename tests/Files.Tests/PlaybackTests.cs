using System.Numerics;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

public class PlaybackTests : FileTest
{
    [Theory]
    [InlineData(16.7, 1000)]
    [InlineData(50, 200)]
    [InlineData(50.4, 600)]
    [InlineData(59.7, 7680)]
    [InlineData(61, 12_800)]
    [InlineData(400, 10_000)]
    public void The_frequency_is_found_and_the_lead_in_joins_without_a_step(double hz, double rateHz)
    {
        Grid grid = Clean with { FrequencyHz = hz };
        GridProfile profile = Load(Table("t,Va,Vb,Vc\n" + grid.Rows(Plain, Grid.Times(rateHz))));
        grid.AssertPlays(profile);
        Assert.All([-1, -0.01, -1e-6, 0.31, 1], t => Assert.InRange((profile.At(t) - grid.Vector(t)).Magnitude, 0, 0.002));
    }

    [Theory]
    [InlineData(200_000, 5_300, 10_000)]
    [InlineData(200_000, 9_950, 10_000)]
    [InlineData(12_800, 5_600, 10_000)]
    [InlineData(10_000, 4_950, 5_000)]
    public void Ripple_above_half_the_playback_rate_does_not_alias(double rateHz, double rippleHz, double playbackHz)
    {
        string path = Waves("Va,Vb,Vc", (k, t) => Clean.Phase(k, t) + 100 * Math.Cos(Math.Tau * rippleHz * t - k), rateHz, 0.1);
        GridProfile profile = Load(path, new() { SampleRateHz = playbackHz, FromS = 0.01, ToS = 0.09 });
        Clean.AssertPlays(profile, fromS: 0.01);
    }

    [Fact]
    public void A_harmonic_near_the_recorders_limit_keeps_its_size()
    {
        GridProfile profile =
            Load(Table("t,Va,Vb,Vc\n" + Grid.Rows(Plain, Grid.Times(800, 0.4))), new() { FromS = 0.03, ToS = 0.35 });
        Grid.AssertPlays(profile, 0.001, fromS: 0.03);
    }

    [Theory]
    [InlineData("Uab,Ubc", 0, 1, 1, 2)]
    [InlineData("V_ca,V_ab", 2, 0, 0, 1)]
    [InlineData("Vab,Vcb", 0, 1, 2, 1)]
    [InlineData("U21,U13", 1, 0, 0, 2)]
    [InlineData("U L1-L2,U L2-L3", 0, 1, 1, 2)]
    [InlineData("Vab,Vbc,Vca", 0, 1, 1, 2, 2, 0)]
    public void Line_to_line_voltages_give_the_same_vector(string names, params int[] pairs) =>
        Grid.AssertPlays(Load(Waves(names, (k, t) => Grid.Phase(pairs[2 * k], t) - Grid.Phase(pairs[2 * k + 1], t))));

    [Theory]
    [InlineData("Vca,Vcb,Vcc")]
    [InlineData("Uu,Uv,Uw")]
    [InlineData("U11,U12,U13")]
    [InlineData("VAN,VBN,VCN")]
    [InlineData("V_in_a,V_in_b,V_in_c")]
    [InlineData("CH_A,CH_B,CH_C")]
    [InlineData("Vabc[0],Vabc[1],Vabc[2]")]
    [InlineData("Phase A voltage,Phase B voltage,Phase C voltage")]
    [InlineData("VR,VY,VB")]
    [InlineData("Uа,Uв,Uс")]
    public void Phase_voltages_are_found_by_their_names(string names) => Grid.AssertPlays(Load(Waves(names, Grid.Phase)));

    [Fact]
    public void Two_unnamed_channels_play_once_they_are_chosen()
    {
        string path = Waves("CH1 (V),CH2 (V)", (k, t) => Grid.Phase(2 * k, t) - Grid.Phase(1, t));
        AssertRefused(path, "--channels");
        AssertRefused(path, "inverted", new() { Channels = "1,2" });
        Grid.AssertPlays(Load(path, new() { Channels = "CH1,-CH2" }));
    }

    [Fact]
    public void A_reversed_phase_order_is_put_right_with_a_warning()
    {
        GridProfile profile = Load(Table("t,Va,Vb,Vc\n" + Grid.Rows("{0},{1},{3},{2}")));
        AssertWarns(profile.Warnings, "A-C-B");
        Grid.AssertPlays(profile);
    }

    [Fact]
    public void Several_candidates_are_listed()
    {
        GridProfile profile = Load(Waves("Ua1,Ub1,Uc1,Ua2,Ub2,Uc2", (k, t) => (k < 3 ? Grid : Clean).Phase(k % 3, t)));
        AssertWarns(profile.Warnings, "4,5,6 (Ua2, Ub2, Uc2)");
        Grid.AssertPlays(profile);
        Clean.AssertPlays(Load(Scratch["table.csv"], new() { Channels = "4,5,6" }));
        AssertWarns(Load(Waves("CH1,CH2,CH3,CH4", (k, t) => Grid.Phase(k % 3, t))).Warnings, "can choose 2,3,4 (CH2, CH3, CH4)");
    }

    [Theory]
    [InlineData("Va,Vb", "line-to-line")]
    [InlineData("Va,Vb,Vx", "no channel 'Vx'")]
    [InlineData("1,2,9", "no channel '9'")]
    [InlineData("1,1,2", "twice")]
    [InlineData("Va", "no magnitude")]
    public void A_choice_that_cannot_be_right_is_refused(string channels, string cause) =>
        AssertRefused(Waves("Va,Vb,Vc", Grid.Phase), cause, new() { Channels = channels });

    [Fact]
    public void What_is_no_three_phase_voltage_is_refused()
    {
        var random = new Random(1);
        AssertRefused(Waves("Ia,Ib,Ic", Grid.Phase), "it has no voltage");
        AssertRefused(Waves("Va,Vb,Vc", (_, _) => random.NextDouble() - 0.5), "noise");
        AssertRefused(Waves("Va,Vb,Vc", (k, t) => Grid.Phase(k, t) * (k == 1 ? -1 : 1)), "--channels 1,-2,3");
        AssertRefused(Waves("Va,Vb,Vc", (_, t) => Grid.Phase(0, t)), "in phase with each other");
        AssertRefused(Waves("Va,Vb,Vc", Grid.Phase, durationS: 0.008), "less than a grid cycle");
        AssertRefused(Waves("Va,Vb,Vc", (k, t) => t is > 0.2 and < 0.9 ? double.NaN : Clean.Phase(k, t), durationS: 1),
            "no waveform from 0.200");
    }

    [Fact]
    public void A_source_that_ramps_up_takes_its_level_from_the_steady_part()
    {
        GridProfile profile = Load(Waves("Va,Vb,Vc", (k, t) => Clean.Phase(k, t) * Math.Min(1, t / 0.05)));
        AssertWarns(profile.Warnings, "--from 0.0");
        Assert.InRange((profile.At(0.2) - Clean.Vector(0.2)).Magnitude, 0, 0.005);
    }

    [Fact]
    public void A_swinging_voltage_has_no_sure_level() =>
        AssertWarns(Load(Waves("Va,Vb,Vc", (k, t) => Clean.Phase(k, t) * (1 - 0.8 * t))).Warnings, "not steady");

    [Fact]
    public void A_recording_that_starts_in_a_sag_needs_the_nominal_voltage()
    {
        string path = Waves("Va,Vb,Vc", (k, t) => Clean.Phase(k, t) * (t < 0.15 ? 0.3 : 1));
        AssertRefused(path, "--nominal-voltage");
        AssertRefused(path, "Check the unit", new() { NominalVoltage = 0.4 });
        GridProfile profile = Load(path, new() { NominalVoltage = 398 });
        Assert.Equal(0.3, profile.At(0.1).Magnitude, 0.001);
        Assert.Equal(1, profile.At(0.25).Magnitude, 0.001);
    }

    [Fact]
    public void A_window_inside_a_sag_keeps_the_pre_fault_level()
    {
        string path = Waves("Va,Vb,Vc", (k, t) => Clean.Phase(k, t) * (t < 0.15 ? 1 : 0.5));
        GridProfile profile = Load(path, new() { FromS = 0.2, ToS = 0.28 });
        Assert.Equal(0.08, profile.DurationS, 1e-12);
        Clean.AssertPlays(profile, fromS: 0.2, scale: 0.5);
        AssertRefused(path, "0 to 0.3 s", new() { FromS = 0.4 });
    }

    [Theory]
    [InlineData(0.045, 1, 180)]
    [InlineData(0.1, 1, 180)]
    [InlineData(0.05, 0, 0)]
    [InlineData(0.065, 0.5, -40)]
    public void An_early_fault_does_not_disturb_level_or_frequency(double atS, double retained, double jumpDeg)
    {
        double shiftS = jumpDeg / 360 / Clean.FrequencyHz;
        GridProfile profile =
            Load(Waves("Va,Vb,Vc", (k, t) => t < atS ? Clean.Phase(k, t) : retained * Clean.Phase(k, t + shiftS)));
        Assert.InRange((profile.At(-1) - Clean.Vector(-1)).Magnitude, 0, 0.005);
        Assert.InRange((profile.At(0.25) - retained * Clean.Vector(0.25 + shiftS)).Magnitude, 0, 0.002);
    }

    [Fact]
    public void An_offset_waveform_is_not_taken_for_magnitudes() =>
        Grid.AssertPlays(Load(Waves("Va,Vb,Vc", (k, t) => 2048 + Grid.Phase(k, t))));

    [Theory]
    [InlineData("t_s,u_pu,angle_deg,f_hz", "0,1,0,50", "1,1,0,50", "1,0.5,-30,50", "3,0.5,-30,49")]
    [InlineData("Time (ms);Magnitude (%);Phase (rad);Frequency", "0;100;0;50", "1000;;;", "1000;50;-0,5235988;", "3000;;;49")]
    [InlineData("t,Vrms [kV],angle,freq", "0,11,0,50", "1,11,0,50", "1,5.5,330,50", "3,5.5,330,49")]
    public void A_table_of_magnitude_angle_and_frequency_plays_in_straight_lines(params string[] lines)
    {
        GridProfile profile = Load(Table(string.Join('\n', lines)));
        Assert.All([-0.503, 0.301, 1.001, 2.5, 3], t =>
        {
            Complex expected = t < 1 ? Complex.FromPolarCoordinates(1, Math.Tau * 50 * t)
                : Complex.FromPolarCoordinates(0.5, Math.Tau * (50 * t - (t - 1) * (t - 1) / 4) - Math.PI / 6);
            Assert.InRange((profile.At(t) - expected).Magnitude, 0, 1e-5);
        });
    }

    [Fact]
    public void A_phasor_units_angle_and_frequency_count_once()
    {
        static double Angle(double t, int k) => Math.IEEERemainder(360 * -0.4 * t - 120 * k, 360);
        GridProfile profile = Load(Table("time,VA mag,VA angle,VB mag,VB angle,VC mag,VC angle,IA mag,IA angle,Freq,ROCOF\n"
            + string.Concat(
            Grid.Times(30, 4).Select(t => $"{t},7200,{Angle(t, 0)},7200,{Angle(t, 1)},7200,{Angle(t, 2)},5,10,59.6,0\n"))));
        Assert.All([-0.2, 0.5, 3.91], t =>
            Assert.InRange((profile.At(t) - Complex.FromPolarCoordinates(1, Math.Tau * 59.6 * t)).Magnitude, 0, 1e-3));
    }

    [Fact]
    public void Magnitudes_in_per_unit_are_not_rescaled() =>
        Assert.Equal(0.9, Load(Table("t_s,u_pu\n0,0.9\n1,0.9\n")).At(0.5).Magnitude, 1e-6);

    [Theory]
    [InlineData("t,mag,freq\n0,1,0\n1,1,-0.5\n", "not a deviation")]
    [InlineData("t,u_pu\n0,230\n1,230\n", "230 pu")]
    public void Magnitudes_that_cannot_be_what_they_say_are_refused(string table, string cause) =>
        AssertRefused(Table(table), cause);
}
