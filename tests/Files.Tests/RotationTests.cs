using System.Numerics;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>What a table's angle means beside its frequency.</summary>
public class RotationTests : FileTest
{
    [Theory]
    [InlineData("u_pu,theta_rad,f_hz", 2000, 1, true)]
    [InlineData("u_pu,theta_rad", 2000, 1, true)]
    [InlineData("u_pu,theta", 2000, 1, false)]
    [InlineData("u_pu,angle,f_hz", 1000, 57.29577951, true)]
    [InlineData("u_pu,angle_deg", 20, 57.29577951, false)]
    [InlineData("u_pu,angle_deg,f_hz", 100, 57.29577951, true)]
    public void A_running_angle_is_the_whole_phase(string names, double rateHz, double perRadian, bool wraps)
    {
        static double Phase(double t) => Math.Tau * 59.5 * t - (t > 0.51 ? 0.5 : 0);

        GridProfile profile = Load(Waves(names,
            (k, t) => k == 0 ? 1 : k == 2 ? 59.5 : perRadian * (wraps ? Phase(t) % Math.Tau : Phase(t)), rateHz, 1));
        Assert.Equal(59.5, profile.FrequencyHz, 0.01);
        Assert.All([-0.1, 0.1234, 0.8765, 1.1], t => AssertPhase(profile, t, Phase(t)));
    }

    [Theory]
    [InlineData(50, 50, 0.08, double.MaxValue)]
    [InlineData(60, 30, 0.1, double.MaxValue)]
    [InlineData(50, 100, 0.06, 0.55)]
    [InlineData(50, 25, 0.04, 0.8)]
    public void A_jump_that_a_phasor_unit_also_shows_as_frequency_plays_once(double hz, double rateHz, double windowS,
        double endS)
    {
        double Angle(double t) => t > 0.401 && t < endS ? -30 : 0;

        GridProfile profile = Load(Waves("Vmag_kV,Vang_deg,f_hz",
            (k, t) => k == 0 ? 63.5 : k == 1
                ? Angle(t) : hz + (Angle(t - 0.02) - Angle(t - 0.02 - windowS)) / 360 / windowS, rateHz, 1));
        Assert.All([0.3, 0.5, 0.95], t => AssertPhase(profile, t, Math.Tau * (hz * t + Angle(t) / 360)));
    }

    [Fact]
    public void A_jump_that_the_frequency_does_not_follow_plays_on_top_of_it()
    {
        GridProfile profile =
            Load(Waves("u_pu,angle_deg,f_hz", (k, t) => k == 0 ? 1 : k == 1 ? (t > 0.2 ? 20 : 0) : 50 - t, 50, 1));
        AssertWarns(profile.Warnings, "--channels 1,2 plays the angle alone");
        AssertPhase(profile, 0.9, Math.Tau * (50 * 0.9 - 0.81 / 2 + 20 / 360.0));
    }

    [Theory]
    [InlineData("angle", 0.5, 0.5, "radians are taken")]
    [InlineData("angle", 30, Math.PI / 6, "degrees are taken")]
    [InlineData("angle_rad", 30, 30, "looks like degrees")]
    public void The_unit_that_an_angle_is_read_in_is_named(string name, double jump, double radians, string words)
    {
        GridProfile profile = Load(Table($"t_s,mag,{name}\n0,1,0\n1,1,0\n1,1,{jump}\n2,1,{jump}\n"));
        AssertWarns(profile.Warnings, words);
        AssertPhase(profile, 1.5, radians);
    }

    [Fact]
    public void An_angle_that_contradicts_the_frequency_is_refused_and_can_be_left_out()
    {
        string path = Waves("u_pu,theta_rad,f_hz", (k, t) => k == 0 ? 1 : k == 1 ? Math.Tau * 60 * t % Math.Tau : 50);
        AssertRefused(path, "at 60 Hz, where the table says 50 Hz. Check its unit, or leave it out with --channels 1,3.");
        AssertPhase(Load(path, new() { Channels = "1,3" }), 0.205, Math.PI / 2);
    }

    private static void AssertPhase(GridProfile profile, double t, double phase) =>
        Assert.InRange((profile.At(t) - Complex.FromPolarCoordinates(1, phase)).Magnitude, 0, 0.005);
}
