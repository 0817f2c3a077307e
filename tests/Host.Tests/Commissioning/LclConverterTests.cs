using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Commissioning;
using Dcvoc.Host.Link;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Commissioning;

/// <summary>
/// The tutorial with an awkward converter: an undamped LCL filter, two current sensors, voltage sensors between the lines,
/// and 3 µs of dead time at 8 kHz.
/// </summary>
public sealed class LclConverterTests : IDisposable
{
    private const string Hardware =
        "--frequency 60 --sample-rate 8000 --inductance 2.2mH --capacitance 10uF --grid-inductance 1mH " +
        "--adc-range 10 --current-sensor 0.1 --voltage-sensor 0.0125 --dc-sensor 0.01 --scr 3:20 --x-over-r 3:10 " +
        "--set pwm.dead_time_ns=3000 --set sensor.line_to_line=true --set sensor.ic_input=none";

    private static readonly Lazy<string> s_full = new(() => Propose("--voltage 208 --current 13.9 --dc-voltage 400"));

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(5, 0.5, 4000)]
    [InlineData(3, 0.75, 1000)]
    [InlineData(20, 0.5, 1000)]
    public void Its_rise_times_on_the_two_plants_agree_within_5_ms(double scr, double retained, double watts)
    {
        Scenario sag = Host.Scenarios.Scenario.Parse(s_full.Value).With(
            $"grid.scr={scr}", $"p_ref_w={watts}", "duration_s=1.6", "event.at_s=1", "event.duration_s=0.3",
            $"event.retained_pu={retained}");
        double[] switching = Rises(sag.With("plant.model=switching", "stage.noise_counts=10"));
        AtMost(0.005, Rises(sag).Zip(switching, (a, b) => Math.Abs(a - b)).Max(), "the difference");

        static double[] Rises(Scenario scenario)
        {
            var plan = new TestPlan(scenario);
            var meter = new FullMeter(plan);
            Rig.InProcess.Run(plan, meter);
            Figures figures = meter.Read();
            Assert.Equal((Trip.None, 2), (figures.Trip, figures.Steps.Count));
            return [.. figures.Steps.Select(step => step.Main()!.RiseS!.Value)];
        }
    }

    [Fact]
    public void A_stream_runs_it_and_says_that_the_dead_time_is_left_out()
    {
        File.WriteAllText(_scratch["converter.toml"], s_full.Value);
        ShellResult result = Shell.Dcvoc(
            "run", _scratch["converter.toml"], "--set", "duration_s=1.5", "--mode", "stream", "--out", _scratch["out"]);
        Assert.Equal(0, result.ExitCode);
        Assert.Contains("leaves out the dead time, which here takes 2.4%", result.Error);
    }

    [Fact]
    public void At_24_V_and_miswired_it_is_commissioned_and_then_delivers_power()
    {
        File.WriteAllText(_scratch["low.toml"], Propose("--voltage 24 --current 2 --dc-voltage 48"));
        string stage = "plant.model=switching stage.input4=ib stage.input5=ia stage.input3=-uc plant.l_factor=0.85 " +
            "stage.drop_v=1 stage.noise_counts=5 stage.contactor=true transformer.l_h=1.5mH";
        ShellResult result = Shell.Dcvoc(
        [
            "commission", _scratch["low.toml"], "--rehearse", "--out", _scratch["out"],
            .. stage.Split(' ').SelectMany(setting => new[] { "--set", setting }),
        ]);
        Assert.True(result.ExitCode == 0, result.Output);
        Assert.Contains("cannot tell the transformer from the line", result.Error);
        var found = Host.Scenarios.Scenario.Load(Path.Combine(_scratch["out"], "parameters.toml"));
        double Henries(double perUnit) => perUnit * found.Bases.Ohm / (Math.Tau * 60);
        Assert.Equal(1, Henries(found[Parameters.FilterL]) / (0.85 * 2.2e-3), 0.15);
        Assert.Equal(1, Henries(found[Parameters.FilterGridL]) / 1e-3, 0.15);
        Assert.Equal(1.5e-3, Henries(found[NetworkKeys.TransformerX]), 1e-6);
        Assert.Equal(0.2, found.Line.Imaginary, 0.02);
        Scenario run = found.With("duration_s=1.5", "p_ref_w=20", "plant.model=switching");
        Assert.Equal(20, Figures(run).Final!.PPu * found.Bases.PowerW, 1.0);
    }

    [Theory]
    [InlineData("plant.model=switching", "")]
    [InlineData("plant.model=switching grid.scr=20 filter.l_grid_h=2.2mH", "filter.l_grid_h=0")]
    [InlineData("plant.model=switching sensor.ua_gain=0.85 sensor.ub_gain=0.85 sensor.uc_gain=0.85", "")]
    [InlineData("plant.model=averaged", "")]
    public void At_full_voltage_it_finds_both_inductors_the_drop_the_offsets_and_the_line(string stage, string misdescribed)
    {
        var file = Host.Scenarios.Scenario.Parse(s_full.Value);
        Scenario hardware = file.With($"stage.drop_v=2 stage.noise_counts=10 stage.contactor=true {stage}".Split(' '));
        Logbook logbook = Commission(hardware, misdescribed.Length == 0 ? file : file.With(misdescribed));
        Assert.True(logbook.Steps[^1].Passed, logbook.Steps[^1].Findings[^1]);
        ParameterSet found = logbook.FoundSet();
        double Error(Parameter key) => Math.Abs((found.Number(key) / hardware[key]) - 1);
        AtMost(0.05, Error(Parameters.FilterL), "the bridge-side inductor's error");
        AtMost(0.05, Error(Parameters.FilterGridL), "the grid-side inductor's error");
        AtMost(0.15, (logbook.BeyondFilter(0).Line / hardware.Line - 1).Magnitude, "the line's error");
        AtMost(1, Math.Abs((found.Number(Parameters.DeviceDrop) * file.Bases.PeakV) - 2), "the drop's error in volts");
        AtMost(5, Parameters.SensorOffset.Max(key => Math.Abs(found.Number(key))), "the largest offset in counts");
    }

    [Fact]
    public void Where_the_voltage_sensors_see_nothing_in_the_short_it_says_that_it_cannot_tell_them_apart()
    {
        var file = Host.Scenarios.Scenario.Parse(s_full.Value);
        Logbook logbook = Commission(file.With("filter.l_h=3.2mH", "filter.l_grid_h=0"), file);
        Assert.Equal(4, logbook.Steps.Count);
        Assert.Contains("cannot tell the two inductors apart", logbook.Steps[^1].Findings[^1]);
    }

    [Fact]
    public void A_transformer_takes_no_more_than_was_measured()
    {
        Logbook logbook = Logbook.Begin(new ParameterSet(), Board.Virtual) with { LineRPu = 0.03, LineXPu = 0.1 };
        (Complex transformer, Complex line) = logbook.BeyondFilter(new Complex(0.01, 0.15));
        Assert.Equal(new Complex(0.01, 0.1), transformer);
        Assert.Equal(0, (line - 0.02).Magnitude, 1e-12);
    }

    private static string Propose(string ratings)
    {
        ShellResult result = Shell.Dcvoc($"check --propose {ratings} {Hardware}".Split(' '));
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output;
    }

    private static Logbook Commission(Scenario hardware, Scenario described) =>
        ProcedureTests.Run(new Rehearsal(hardware, TextWriter.Null), described.Control);
}
