using System.Globalization;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Analysis;

public class GainProposalTests
{
    [Theory]
    [InlineData(400, 14.4, 2.2e-3, 10e-6, 3.3, 750, 50, 20000, 2, 20)]
    [InlineData(208, 10, 2.5e-3, 0, 0, 400, 60, 20000, 1.5, 20)]
    [InlineData(400, 10, 8e-3, 4.7e-6, 0, 750, 50, 8000, 1.5, 10)]
    [InlineData(400, 10, 10e-3, 4.7e-6, 14, 750, 50, 5000, 1.2, 10)]
    [InlineData(48, 5, 2.2e-3, 30e-6, 3, 100, 50, 10000, 1, 10)]
    public void A_proposal_rides_through_and_recovers_across_its_range(
        double volts, double amperes, double henries, double farads, double ohms, double dc,
        double hz, double rate, double weak, double strong)
    {
        Scenario hardware = Converter(volts, amperes, henries, farads)
            .With($"filter.r_damping_ohm={ohms}", $"plant.dc_v={dc}")
            .With($"grid.frequency_hz={hz}", $"control.sample_rate_hz={rate}");
        var proposal = new GainProposal(new GridRange(weak, strong, 2, 10), hardware);
        Assert.Null(proposal.Problem);

        // The ends of the range, and lines and a depth that the search did not look at.
        Scenario scenario = Scenario.Parse(proposal.ToToml())
            .With("duration_s=7", "event.at_s=2.5", "event.duration_s=2");
        (double, double, double)[] sags = [(weak, 10, 0.2), (weak, 2, 0.5), (2.7, 5, 0.35), (strong, 10, 0.65)];
        foreach ((double scr, double ratio, double retained) in sags)
        {
            var run = new Simulation(scenario.With($"grid.scr={scr}", $"grid.x_over_r={ratio}", $"event.retained_pu={retained}"));
            Assert.True(run.SettledAt(2.49) && run.SettledAt(4.49) && run.Settled, $"SCR {scr}, X/R {ratio}: {run.Last}");
            Assert.Equal(0, (run.Last.Power - run.At(2.49).Power).Magnitude, 0.02);
        }
    }

    [Fact]
    public void The_command_converts_to_per_unit_and_its_output_passes_the_check()
    {
        // The base is 400/(√3·10) = 23.094 ohm.
        ShellResult result = Shell.Dcvoc(
            ("check --propose --voltage 400V --current 10 --inductance 8mH --resistance 0.1 "
                + "--capacitance 4.7u --damping 14 --scr 3:20").Split(' '));
        Assert.Equal(0, result.ExitCode);
        var scenario = Scenario.Parse(result.Output);
        Assert.Equal(0.10883, scenario[Parameters.FilterL], 1e-4);
        Assert.Equal(0.00433, scenario[Parameters.FilterR], 1e-5);
        Assert.Equal(0.03410, scenario[Parameters.FilterC], 1e-5);
        Assert.Equal(0.60622, scenario[Parameters.FilterDamping], 1e-4);
        Assert.Equal((1.25 / 3 / Math.Sqrt(2)) + 0.1, scenario[Parameters.RMax], 1e-3);
        Assert.Equal(
            ["grid.frequency_hz", "plant.dc_v", .. RangeKeys.All.Select(key => key.Key)],
            ParameterFile.Parse(result.Output, "the proposal").Skipped);
        Assert.True(new Check(scenario) is { Stable: true, Refusal: null });
    }

    [Fact]
    public void The_file_holds_the_DC_voltage_sensors_and_levels_and_keeps_them_at_another_frequency()
    {
        ShellResult result = Shell.Dcvoc(
            "check --propose --voltage 400 --current 10 --inductance 8m --dc-voltage 700 --current-sensor 0.1 --scr 5"
                .Split(' '));
        Scenario scenario = Scenario.Parse(result.Output).With("grid.frequency_hz=60", "control.nominal_hz=60");
        double peakV = 400 * Math.Sqrt(2.0 / 3);
        Assert.Equal(700, scenario[Keys.Dc] * peakV, 0.01);
        Assert.InRange(scenario[Parameters.DcMin] * peakV, 400 * Math.Sqrt(2), 650);
        Assert.InRange(scenario[Parameters.DcMax] * peakV, 750, 850);
        Assert.Equal(100, scenario[Parameters.CurrentScale] * 10 * Math.Sqrt(2), 0.01);
        Assert.Equal(Math.Tau * 60 * 8e-3 / 23.094, scenario[Parameters.FilterL], 1e-5);
        Assert.True(new Simulation(scenario).Settled);
    }

    [Theory]
    [InlineData("grid.scr=5")]
    [InlineData("grid.scr=10 filter.l_grid_pu=0.1 transformer.x_pu=0.1")]
    [InlineData("grid.scr=10 filter.l_grid_pu=0.1 transformer.x_pu=0.1 bank.c_pu=0.2 bank.r_pu=0.2")]
    [InlineData("grid.scr=2 current_loop.feedforward=0.5 control.law=droop")]
    public void The_predicted_distortion_is_the_simulated_one(string changes)
    {
        Scenario scenario = Simulate.Scenario($"{changes} duration_s=2 output.period_s=0.0001");
        Condition condition = Condition.Healthy(scenario);
        List<Sample> last = Simulate.Trace(scenario.With(
            "event.1.kind=harmonic", "event.1.at_s=1", "event.1.order=5", "event.1.magnitude_pu=0.05",
            "event.2.kind=harmonic", "event.2.at_s=1", "event.2.order=7", "event.2.magnitude_pu=0.03")).Between(1.8, 2);
        double simulated = double.Hypot(last.Component(s => s.I, -250).Magnitude, last.Component(s => s.I, 350).Magnitude);
        Assert.Equal(1, Harmonics.Distortion(condition, condition.Solve()!, [condition.Line]) / simulated, 0.1);
    }

    [Fact]
    public void A_proposal_from_a_proposal_changes_nothing_and_gains_that_fail_are_replaced()
    {
        // No set meets the limit on distortion here, so the search does not stop at the first.
        Scenario hardware = Converter(208, 13.9, 2.2e-3, 10e-6).With("grid.frequency_hz=60", "control.sample_rate_hz=8000");
        var first = Scenario.Parse(new GainProposal(new GridRange(3, 8, 5, 5), hardware).ToToml());
        Scenario Again(Scenario file) => Scenario.Parse(new GainProposal(GridRange.Of(file), file).ToToml());
        Assert.Equal(first.ToJson().ToJsonString(), Again(first).ToJson().ToJsonString());
        Assert.Equal(first.ToJson().ToJsonString(), Again(first.With("bandwidth_hz=800")).ToJson().ToJsonString());
    }

    [Fact]
    public void A_check_covers_the_range_of_a_file_with_no_line_and_says_what_it_covered()
    {
        Scenario quick = Simulate.Scenario("control.kp=300");
        Assert.True(new Check(quick) is { Stable: true } alone && alone.ToText().Contains("only on the default line"));
        Scenario file = quick.With("range.scr_min=1.5", "range.x_over_r_min=10");
        var check = new Check(file);
        Assert.Equal("healthy grid with SCR 1.5, X/R 10", check.Findings[1].Condition.Name);
        Assert.False(check.Stable);
        Assert.False(new Simulation(file.With("grid.scr=1.5")).Settled);
        Assert.True(new Simulation(file.With(check.Cures[0]).With("grid.scr=1.5")).Settled);
        Assert.True(new Check(file.With("grid.scr=10")) is { Stable: true, Range: null });
    }

    [Fact]
    public void A_filter_that_no_gains_suit_gets_a_resistor_that_does()
    {
        Scenario hardware = Converter(400, 10, 3e-3, 1e-6);
        var range = new GridRange(1.5, 20, 10, 10);
        string problem = new GainProposal(range, hardware).Problem!;
        double ohms = double.Parse(problem[(problem.LastIndexOf(' ') + 1)..^1], CultureInfo.InvariantCulture);
        Scenario mended = new GainProposal(range, hardware.With($"filter.r_damping_ohm={ohms}")).Result!.With("grid.scr=1.5");
        Assert.True(new Simulation(mended).Settled);
        Assert.False(new Simulation(mended.With("filter.r_damping_pu=0")).Settled);
    }

    [Fact]
    public void A_small_inductor_is_stable_but_is_said_to_trip_in_a_deep_sag()
    {
        var proposal = new GainProposal(new GridRange(10, 50, 10, 10), Converter(400, 14.4, 1.5e-3, 0));
        Assert.Contains(proposal.Warnings, warning => warning.Contains("trips (overcurrent) in a sag", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("--propose --voltage 400 --current 10 --inductance 8", "--inductance of 8 H")]
    [InlineData("--propose --voltage 400 --current 10 --inductance 8uF", "--inductance 8uF is not understood")]
    [InlineData("--propose --voltage 400 --current 10 --inductance 8m --scr 20:2", "LOW:HIGH")]
    [InlineData("--propose --voltage 400 --inductance 8m", "needs --current")]
    [InlineData("--scr 2", "goes with --propose")]
    public void Bad_input_is_named(string arguments, string message)
    {
        ShellResult result = Shell.Dcvoc(["check", .. arguments.Split(' ')]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
    }

    private static Scenario Converter(double volts, double amperes, double henries, double farads) => Simulate.Scenario(
        $"rating.voltage_v={volts} rating.current_a={amperes} filter.l_h={henries} filter.c_f={farads} "
        + "filter.r_ohm=0 filter.r_damping_ohm=0");
}
