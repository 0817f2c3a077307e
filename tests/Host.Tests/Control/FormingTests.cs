using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Tests.Analysis;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

/// <summary>dVOC and droop, against the paper's equations solved here on paper.</summary>
public class FormingTests
{
    public static TheoryData<string> Variants =>
        [.. from law in new[] { "dvoc", "droop" } from type in new[] { "fixed", "float" } select $"law={law} numeric={type}"];

    [Theory]
    [MemberData(nameof(Variants))]
    public void It_settles_at_the_closed_form(string variant)
    {
        (double P, double Q, double Scr, double OffHz, double Phi, double URef, double Rate)[] cases =
        [
            (1, 0, 5, 0, 90, 1, 10000), (1, 0, 3, 0.2, 90, 1, 10000), (1, 0, 3, -0.2, 90, 1, 10000),
            (0.5, 0.3, 1.5, -0.2, 60, 1.05, 20000), (-0.6, -0.2, 20, 0.2, 75, 0.98, 5000), (0, 0, 2, 0, 90, 1, 10000),
        ];
        double worst = 0;
        foreach (var c in cases)
        {
            // At rest dθ/dt is the grid's frequency and du/dt is zero. That gives the power at any terminal voltage.
            double turn = Math.Tau * c.OffHz / 10;
            Complex Power(double u) => variant.Contains("droop", StringComparison.Ordinal)
                ? new Complex(c.P - turn, c.Q + (50.0 / 10 * (c.URef - u)))
                : u * u * ((new Complex(c.P, c.Q) / (c.URef * c.URef)) - (
                    new Complex(turn, -25.0 / 10 * (1 - (u * u / (c.URef * c.URef))))
                    / Complex.FromPolarCoordinates(1, double.DegreesToRadians(90 - c.Phi))));
            var line = Complex.FromPolarCoordinates(1 / c.Scr, Math.Atan(10));
            line = new Complex(line.Real, line.Imaginary * (50 + c.OffHz) / 50);
            double level = MathNet.Numerics.RootFinding.Brent.FindRoot(
                u => (u - (line * Complex.Conjugate(Power(u) / u))).Magnitude - 1, 0.93, 1.1);

            Sample last = Trace(
                $"{variant} duration_s=2.5 p_ref_pu={c.P} q_ref_pu={c.Q} grid.scr={c.Scr} grid.frequency_hz={50 + c.OffHz} "
                + $"dvoc.phi_deg={c.Phi} forming.u_ref_pu={c.URef} sample_rate_hz={c.Rate}")[^1];
            worst = Math.Max(worst, Gap(level, Complex.Conjugate(Power(level) / level), last.U, last.I));
        }

        AtMost(0.01, worst, "The gap to the closed form");
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void It_rides_through_a_short_sag_and_returns(string variant)
    {
        foreach (string more in new[] { "", "plant.model=switching", "p_ref_pu=0.3 grid.frequency_hz=60", "p_ref_pu=-0.8" })
        {
            Host.Measures.Figures f = Figures(
                $"{variant} {more} grid.scr=3 duration_s=3 event.at_s=1.5 event.duration_s=0.15 event.retained_pu=0.3");
            Assert.Equal(Trip.None, f.Trip);
            AtMost(1.6, f.PeakCurrentPu, "The peak current");
            AtMost(0.01, f.RecoveryErrorPu!.Value, "The error after the sag");
        }
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void It_carries_an_island(string variant)
    {
        foreach (string more in new[] { "", "p_ref_pu=0", "p_ref_pu=0.6 load.q_l_pu=0.2 plant.model=switching", "bank.c_pu=0.1" })
        {
            List<Sample> island = Trace($"{variant} {more} load.p_pu=0.6 duration_s=3.5 event.kind=breaker event.at_s=1.5")
                .Between(2, 3.5);
            Assert.All(island, sample => Assert.True(sample.Flags.Switching));
            AtMost(0.1, island.Max(sample => Math.Abs(sample.U.Magnitude - 1)), "The voltage's error");

            // The frequency of the voltage itself, not the controller's estimate.
            double turned = island.Zip(island.Skip(1), (a, b) => (b.U / a.U).Phase).Sum();
            AtMost(1, Math.Abs((turned / Math.Tau / (island[^1].TimeS - island[0].TimeS)) - 50), "The frequency's error");
            Assert.Equal(0.6 * Math.Pow(island[^1].U.Magnitude, 2), island.Average(sample => sample.Power.Real), 0.03);
        }
    }

    [Theory]
    [InlineData("law=dvoc grid.scr=5 event.retained_pu=0.3")]
    [InlineData("law=dvoc grid.scr=10 event.retained_pu=0.7")]
    [InlineData("law=droop grid.scr=5 event.retained_pu=0.5")]
    [InlineData("law=droop grid.scr=3 event.kind=frequency event.delta_hz=-1")]
    [InlineData("law=dvoc grid.scr=1.5 p_ref_pu=-0.9 event.kind=frequency event.delta_hz=2")]
    [InlineData("law=dvoc dvoc.phi_deg=45 grid.scr=1.5 grid.x_over_r=1 p_ref_pu=0.5 event.retained_pu=0.8")]
    public void It_settles_where_the_check_says_also_at_the_limit(string settings)
    {
        Host.Scenarios.Scenario scenario = Scenario($"{settings} duration_s=4 event.at_s=1 event.duration_s=4");
        var check = new Check(scenario);
        Assert.True(check.Stable, check.ToText());
        var run = new Simulation(scenario);
        Assert.True(run.Settled);
        AtMost(0.015, Gap(check.Findings[^1].Point!.U, check.Findings[^1].Point!.I, run.Last.U, run.Last.I), "The gap");
    }

    [Fact]
    public void Where_the_check_finds_no_operating_point_it_slips()
    {
        Host.Scenarios.Scenario scenario = Scenario("law=droop grid.scr=1.2 duration_s=4 event.at_s=1 event.duration_s=4");
        Assert.Equal(Verdict.NoOperatingPoint, new Check(scenario).Findings[^1].Verdict);
        Assert.False(new Simulation(scenario).Settled);
    }

    [Fact]
    public void On_random_gains_and_lines_the_eigenvalues_tell_whether_it_settles()
    {
        var random = new Random(1);
        string Between(double low, double high) => $"{low * Math.Pow(high / low, random.NextDouble()):F3}";
        List<bool> stable = [];
        for (int count = 0; count < 24; count++)
        {
            string law = count % 2 == 0 ? "dvoc" : "droop";
            string settings = $"law={law} {law}.kp={Between(5, 60)} {law}.kv={Between(10, 150)} "
                + $"forming.r_pu={Between(0.01, 0.2)} "
                + $"forming.x_pu={Between(0.1, 0.5)} forming.damping={Between(0.02, 0.6)} grid.scr={Between(1.5, 30)} "
                + "stability_check=false p_ref_pu=0.4 duration_s=3";
            double growth = Finding.Of(Condition.Healthy(Scenario(settings))).Eigenvalues[0].Real;
            if (Math.Abs(growth) > 2)
            {
                stable.Add(growth < 0);
                Assert.True(growth < 0 == new Simulation(Scenario(settings)).Settled, $"{settings}: {growth} 1/s");
            }
        }

        Assert.InRange(stable.Count(verdict => verdict), 4, stable.Count - 4);
    }

    [Fact]
    public void The_device_refuses_a_gain_that_would_ring_and_takes_one_that_does_not()
    {
        const string Stiff = "law=dvoc forming.r_pu=0.05 grid.scr=100 p_ref_pu=0.6 duration_s=4";
        Assert.StartsWith("--set: dvoc.kp = 45 would ring", Scenario($"{Stiff} dvoc.kp=45").Refusal());
        Assert.Null(Scenario($"{Stiff} dvoc.kp=12").Refusal());
        Assert.True(new Simulation(Scenario($"{Stiff} dvoc.kp=12")).Settled);
    }
}
