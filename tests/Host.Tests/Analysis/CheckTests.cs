using System.Numerics;
using System.Text.Json.Nodes;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Sweeps;

namespace Dcvoc.Host.Tests.Analysis;

public class CheckTests
{
    private const string Paper = "control.kp=20 control.k_plli=20 control.phi_deg=90 control.dispatch=paper ";
    private const string Case1 = "grid.r_pu=0.05 grid.x_pu=0.65 ";
    private const string Case2 = "grid.r_pu=0.2 grid.x_pu=0.25 ";

    [Theory]
    [InlineData("control.p_ref_pu=0")]
    [InlineData("control.p_ref_pu=-0.7 control.q_ref_pu=0.4")]
    [InlineData("control.p_ref_pu=1.5")]
    [InlineData("grid.scr=1 event.retained_pu=0.8")]
    [InlineData("event.retained_pu=0.2")]
    [InlineData("event.kind=swell event.voltage_pu=1.18")]
    [InlineData("grid.scr=2 event.kind=frequency event.delta_hz=2 event.rate_hz_per_s=5")]
    [InlineData("event.kind=impedance event.x_pu=0.8")]
    [InlineData("event.kind=setpoint event.q_ref_pu=0.5")]
    [InlineData("control.law=pll event.retained_pu=0.5")]
    [InlineData("filter.c_pu=0 grid.frequency_hz=60 control.sample_rate_hz=5000")]
    [InlineData(Paper + Case1 + "control.lvrt=paper event.retained_pu=0.2")]
    [InlineData(Paper + Case2 + "control.lvrt=paper event.retained_pu=0.8")]
    [InlineData(Case2 + "control.lvrt=off control.p_ref_pu=0 control.q_ref_pu=0.9 control.dispatch=paper control.i_max_pu=1.5")]
    [InlineData("grid.scr=10 event.retained_pu=0.2 event.phase_jump_deg=-45")]
    [InlineData("grid.scr=3 grid.x_over_r=1 control.r_max_pu=0.4 control.p_ref_pu=0.2 event.retained_pu=0.15")]
    [InlineData("grid.scr=1 event.retained_pu=0.05")]
    [InlineData("control.law=pll_plus grid.scr=1.5 control.q_ref_pu=0.2")]
    [InlineData("control.law=pll_plus event.retained_pu=0.2")]
    [InlineData("control.law=pll_plus control.p_ref_pu=1.5")]
    public void A_stable_verdict_settles_where_it_says(string settings)
    {
        Scenario scenario = Lasting(settings);
        var check = new Check(scenario);
        Assert.True(check.Stable, check.ToText());
        var run = new Simulation(scenario);
        OperatingPoint point = check.Findings[^1].Point!;
        Assert.True(run.Settled);
        Assert.Equal(point.U.Magnitude, run.Last.U.Magnitude, 0.01);
        Assert.Equal(0, (point.Power - run.Last.Power).Magnitude, 0.015);
    }

    [Theory]
    [InlineData("droop", 2.14, false)]
    [InlineData("pll", 2.14, false)]
    [InlineData("droop", 2.4, true)]
    [InlineData("dcvoc", 2.14, true)]
    public void It_foresees_a_dead_time_that_uses_up_the_DC_voltage(string law, double dc, bool works)
    {
        string settings = $"duration_s=1.5 law={law} pwm.dead_time_ns=3000 sample_rate_hz=20000 plant.dc_pu={dc} p_ref_pu=0.5";
        Finding finding = new Check(Support.Simulate.Scenario($"{settings} plant.model=switching")).Findings[0];
        Assert.Equal(works ? Verdict.Stable : Verdict.OutOfVoltage, finding.Verdict);
        Assert.Equal(works, new Check(Support.Simulate.Scenario(settings)).Stable);
        Runs.SampleList trace = Support.Simulate.Trace($"{settings} plant.model=switching");
        Complex power = trace[^200..].Aggregate(Complex.Zero, (sum, sample) => sum + (sample.Power / 200));
        Assert.Equal(works, (power - finding.Point!.Power).Magnitude < 0.03);
    }

    [Theory]
    [InlineData("control.kp=300 grid.scr=1.5", nameof(Verdict.Unstable))]
    [InlineData("control.kp=10 control.k_plli=3000 grid.scr=2", nameof(Verdict.Unstable))]
    [InlineData("filter.l_pu=0.05 filter.c_pu=0.008 filter.r_damping_pu=0 grid.scr=1.5", nameof(Verdict.Unstable))]
    [InlineData("control.lvrt=off plant.dc_pu=1.65 protection.dc_min_pu=1", nameof(Verdict.OutOfVoltage))]
    [InlineData("control.law=pll_plus pll_plus.kp=3 pll_plus.ki=1900 grid.scr=2", nameof(Verdict.Unstable))]
    [InlineData(Case1 + "control.law=pll control.lvrt=off control.i_max_pu=1.6", nameof(Verdict.NoOperatingPoint))]
    [InlineData(Case1 + "control.law=pll event.retained_pu=0.1", nameof(Verdict.NoOperatingPoint))]
    public void A_failing_verdict_does_not_settle_and_its_first_cure_does(string settings, string verdict)
    {
        Scenario scenario = Lasting(settings);
        var check = new Check(scenario);
        Assert.Equal(verdict, check.Findings[^1].Verdict.ToString());
        Assert.False(new Simulation(scenario).Settled);
        Assert.True(new Simulation(scenario.With(check.Cures[0])).Settled, check.ToText());
    }

    [Theory]
    [InlineData("control.p_ref_pu=-0.5", -2.02)]
    [InlineData(Case2 + "control.p_ref_pu=0 control.q_ref_pu=1 control.phi_deg=51.34", -0.625)]
    public void The_papers_angle_fails_where_the_proofs_condition_does(string settings, double margin)
    {
        // Charging at 90°, and S = j at the line's own angle: Re(rot·S) − Re(rot·Z) = −cos φ − 0.
        Scenario scenario = Lasting(Paper + "control.lvrt=off " + settings);
        var check = new Check(scenario);
        Assert.Equal(margin, check.Findings[0].Point!.Margin, 0.005);
        Assert.False(check.Stable);
        Assert.NotNull(check.Refusal);
        Assert.Contains(["control.phi_deg=auto"], check.Cures);
        var run = new Simulation(scenario);
        Assert.Equal(1.2, run.Last.I.Magnitude, 0.02);
    }

    [Theory]
    [InlineData("dcvoc")]
    [InlineData("pll_plus")]
    public void Random_deep_sags_rest_where_it_says(string law)
    {
        Axis[] axes =
        [
            Axis.Parse("grid.scr=1.5,20"), Axis.Parse("event.retained_pu=0.1,0.5"), .. SweepPlan.StandardAxes[2..],
            Axis.Parse("control.p_ref_pu=-0.6,1"),
        ];
        var plan = new SweepPlan(["duration_s=3.5", "event.at_s=2", "event.duration_s=9"], axes, [law], 15, Seed: 1);
        Assert.All(Enumerable.Range(0, plan.Jobs()), job =>
        {
            Scenario scenario = plan.ScenarioOf(job);
            Finding sag = Finding.Of(Condition.Of(scenario)[^1]);
            double error = (sag.Point?.Power - new Simulation(scenario).Last.Power)?.Magnitude ?? 1;
            Assert.True(
                sag.Verdict == Verdict.Stable && error < 0.02,
                $"{string.Join(' ', plan.Points()[job])}: {error} {sag.Explanation}");
        });
    }

    [Fact]
    public void A_short_DC_link_is_stable_at_a_reduced_point_and_says_so()
    {
        Scenario scenario = Lasting("plant.dc_pu=1.75 protection.dc_min_pu=1");
        var check = new Check(scenario);
        Assert.True(check.Stable);
        Assert.Contains("short of voltage", check.ToText());
        Assert.Equal(0, (check.Findings[0].Point!.Power - new Simulation(scenario).Last.Power).Magnitude, 0.015);
    }

    [Fact]
    public void The_papers_rule_needs_p_min_above_the_lines_resistance()
    {
        // With k_l = 4 the rule reaches p_min, where Re S = p_min/i_max² = 0.035 is under R = 0.2.
        Scenario scenario = Lasting(
            Paper + Case2 + "control.lvrt=paper control.k_l=4 control.p_min_pu=0.05 event.retained_pu=0.2");
        Finding sag = new Check(scenario).Findings[1];
        Assert.Equal((0.05 / 1.44) - 0.2, sag.Point!.Margin, 0.002);
        Assert.Equal(Verdict.Unstable, sag.Verdict);
        Assert.False(new Simulation(scenario).Settled);
    }

    [Fact]
    public void The_papers_cases_get_their_warnings()
    {
        Assert.Contains("in ride-through with no fault", new Check(Lasting(Paper + Case1 + "control.lvrt=paper")).ToText());
        Assert.Contains("u^2 times the set point", new Check(Lasting(Paper + Case2 + "control.lvrt=paper")).ToText());
        Assert.Contains("trips after 5 s", new Check(Lasting("duration_s=10 grid.scr=20 event.retained_pu=0.2")).ToText());
    }

    [Fact]
    public void With_a_fast_inner_loop_the_slow_eigenvalues_are_the_laws_own()
    {
        // On a stiff grid at S = 1: the magnitude decays at k_p, and the angle by s² + k_p·s + k_plli = 0.
        Finding finding = new Check(Lasting(Paper + "control.lvrt=off control.k_plli=64 grid.scr=1000")).Findings[0];
        Assert.All(new[] { -4, -16, -20 }, s => Assert.Contains(finding.Eigenvalues, found => (found - s).Magnitude < -0.03 * s));
    }

    [Fact]
    public void A_slow_oscillation_dies_away_at_its_eigenvalue()
    {
        Scenario scenario = Lasting(
            "control.kp=3 control.k_plli=150 duration_s=12 event.kind=phase_jump event.phase_jump_deg=3").With("event.at_s=8");
        Complex s = new Check(scenario).Findings[0].Eigenvalues[0];
        var run = new Simulation(scenario);
        double period = Math.Tau / s.Imaginary;

        // The swing over one period, two periods apart.
        Assert.Equal(s.Real, Math.Log(Swing(8.5 + (2 * period)) / Swing(8.5)) / (2 * period), -0.1 * s.Real);

        double Swing(double fromS) =>
            run.Currents(fromS, fromS + period).Max(i => i.Phase) - run.Currents(fromS, fromS + period).Min(i => i.Phase);
    }

    [Fact]
    public void Repeated_events_are_checked_once_and_overlapping_ones_together()
    {
        var scenario = new Scenario([]).With(
            "event.1.at_s=1 event.1.duration_s=0.2 event.1.repeat=4 event.1.every_s=1".Split(' '))
            .With("event.2.kind=impedance", "event.2.at_s=3.5", "event.2.x_pu=0.5");
        Assert.Equal(
            ["healthy grid", "sag at 1 s", "impedance at 3.5 s", "sag and impedance at 4 s"],
            Condition.Of(scenario).Select(condition => condition.Name));
    }

    [Theory]
    [InlineData("control.p_ref_pu=0", 0, true)]
    [InlineData("control.kp=300 grid.scr=1.5", 1, false)]
    [InlineData("control.r_max_pu=1.5", 2, true)]
    public void The_command_shows_its_figures_with_each_exit_code(string settings, int code, bool stable)
    {
        ShellResult result = Shell.Dcvoc(
            ["check", "--json", .. settings.Split(' ').SelectMany(setting => new[] { "--set", setting })]);
        Assert.Equal(code, result.ExitCode);
        JsonNode json = JsonNode.Parse(result.Output)!;
        Assert.Equal(stable, (bool)json["stable"]!);
        Assert.Equal(stable, (double)json["conditions"]![0]!["eigenvalues"]![0]!["re"]! < 0);
        Assert.Equal(code == 2, result.Error.Contains("breaks the stability condition", StringComparison.Ordinal));
    }

    /// <summary>With its event, if it has one, lasting to the end.</summary>
    private static Scenario Lasting(string settings)
    {
        Scenario scenario = new Scenario([]).With("duration_s=8").With(settings.Split(' '));
        return scenario.Events.Count > 0 ? scenario.With("event.at_s=2.5", "event.duration_s=100") : scenario;
    }
}
