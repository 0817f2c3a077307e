using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Commissioning;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Commissioning;

public class ProcedureTests
{
    private const string Awkward =
        "stage.noise_counts=10 stage.gain_error=0.03 stage.offset_counts=200 stage.drop_pu=0.02 stage.saturation_pu=2.5 " +
        "stage.contactor=true";

    private static readonly string[] s_channels = ["ua", "ub", "uc", "ia", "ib", "ic", "dc"];

    [Fact]
    public void On_200_miswirings_it_finds_the_map_or_stops_and_the_current_stays_low()
    {
        int found = 0;
        double peak = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            string[] wired = [.. s_channels.Select(name => (random.Next(3) == 0 ? "-" : "") + name), "none"];
            random.Shuffle(wired);

            // In half of the cases, one or two inputs are also dead or carry another input's sensor.
            for (int spoilt = seed % 2 * random.Next(1, 3); spoilt > 0; spoilt--)
            {
                wired[random.Next(8)] = random.Next(2) == 0 ? "none" : s_channels[random.Next(7)];
            }

            string wiring = string.Join(' ', wired.Select((sensor, input) => $"stage.input{input + 1}={sensor}"));
            var rehearsal = new Rehearsal(
                Scenario($"{Awkward} stage.seed={seed} plant.l_factor={0.7 + (0.1 * random.Next(7))} {wiring}"), TextWriter.Null);
            Logbook logbook = Run(rehearsal, new ParameterSet());
            bool whole = wired.Where(sensor => sensor != "none").Select(sensor => sensor.Trim('-')).Order()
                .SequenceEqual(s_channels.Order());
            Assert.True(whole == logbook.Steps[^1].Passed, $"{wiring}: {logbook.Steps[^1].Findings[^1]}");
            if (whole)
            {
                ParameterSet set = logbook.FoundSet();
                Assert.All(s_channels.Index(), channel => Assert.Equal(
                    (set.Number(Parameters.SensorGain[channel.Index]) < 0 ? "-" : "") + channel.Item,
                    wired[set.Index(Parameters.SensorInput[channel.Index]) - 1]));
                found++;
            }

            peak = Math.Max(peak, rehearsal.Stage.PeakCurrent);
        }

        Assert.InRange(found, 100, 130);
        AtMost(0.8, peak, $"with {found} maps found, the peak current");
    }

    [Theory]
    [InlineData(2, 10, "plant.l_factor=0.7")]
    [InlineData(2, 1, "plant.l_factor=1.3 grid.frequency_hz=60")]
    [InlineData(5, 3, "filter.c_pu=0 pwm.dead_time_ns=2000 stage.drop_pu=0.08")]
    [InlineData(10, 3, "filter.l_pu=0.06 sensor.line_to_line=true sensor.ub_input=none sensor.ic_input=none")]
    [InlineData(20, 10, "control.law=droop control.sample_rate_hz=20000")]
    [InlineData(20, 1, "stage.drop_pu=0.08 sensor.voltage_full_scale_pu=25 sensor.dc_full_scale_pu=51")]
    public void It_measures_the_inductor_and_the_line_on_the_switching_plant(double scr, double xOverR, string changes)
    {
        Scenario hardware = Scenario($"{Awkward} plant.model=switching grid.scr={scr} grid.x_over_r={xOverR} {changes}");
        Logbook logbook = Run(new Rehearsal(hardware, TextWriter.Null), hardware.Control);
        Assert.True(logbook.Steps[^1].Passed, logbook.Steps[^1].Findings[^1]);
        double inductor = hardware[Parameters.FilterL] * hardware[Keys.InductorFactor];
        var line = new Complex(logbook.LineRPu!.Value, logbook.LineXPu!.Value);
        AtMost(0.1, Math.Abs((logbook.FoundSet().Number(Parameters.FilterL) / inductor) - 1), "the inductor's error");
        AtMost(0.15, (line - hardware.Line).Magnitude * scr, "the line's error");
        Assert.InRange(logbook.FoundSet().Number(Parameters.RMax), hardware.Line.Real, (1.4 * hardware.Line.Real) + 0.12);
    }

    [Fact]
    public void It_finds_gains_offsets_and_line_to_line_sensors_that_were_not_described()
    {
        Scenario hardware = Scenario(
            "stage.noise_counts=10 sensor.line_to_line=true sensor.ua_gain=-1.08 sensor.ib_gain=1.05 sensor.ic_gain=0.955 " +
            "sensor.dc_gain=0.9 sensor.ia_offset_counts=3000");
        ParameterSet found = Run(new Rehearsal(hardware, TextWriter.Null), new ParameterSet()).FoundSet();
        Assert.Equal(1, found.Index(Parameters.LineToLine));
        Assert.All(Parameters.SensorGain, gain => Assert.Equal(hardware[gain], found.Number(gain), 0.005));
        Assert.All(Parameters.SensorOffset, offset => Assert.Equal(hardware[offset], found.Number(offset), 1.5));
    }

    [Theory]
    [InlineData("", "stage.ac=off", "stage.ac=on", 1, "still connected")]
    [InlineData("", "stage.dc=off", "stage.dc=on", 1, "still charged")]
    [InlineData("", "stage.fault_input=true", "stage.fault_input=false", 3, "did not trip")]
    [InlineData("", "stage.ac=shorted", "stage.ac=off", 4, "the short is missing")]
    [InlineData("filter.c_pu=0", "stage.ac=shorted", "stage.ac=off", 4, "the short is missing")]
    [InlineData("stage.contactor=true", "stage.ac=shorted", "stage.ac=on", 4, "still connected")]
    [InlineData("stage.current_sensors=dead", "", "", 4, "No input shows the current")]
    [InlineData("plant.l_factor=0.3", "", "", 4, "inductor is smaller")]
    [InlineData("sensor.current_full_scale_pu=6", "", "", 4, "cannot tell which")]
    [InlineData("sensor.voltage_full_scale_pu=4", "", "", 5, "The voltage sensors read 0.6")]
    [InlineData("sensor.dc_full_scale_pu=7", "", "", 2, "The DC sensor, on input 7, reads 0.57")]
    [InlineData("stage.input2=none", "", "", 5, "voltage of phase b")]
    [InlineData("grid.voltage_pu=0.3", "", "", 6, "no_grid")]
    public void It_stops_at_the_first_thing_that_is_wrong_and_names_it(
        string stage, string told, string done, int step, string words)
    {
        var rehearsal = new Rehearsal(Scenario($"stage.noise_counts=10 {stage}"), TextWriter.Null)
        {
            Slip = switches => [.. switches.Select(text => text == told ? done : text)],
        };
        Logbook logbook = Run(rehearsal, new ParameterSet());
        Assert.Contains(words, logbook.Steps[^1].Findings[^1]);
        Assert.Equal((step, false), (logbook.Steps.Count, logbook.Steps[^1].Passed));
        AtMost(0.8, rehearsal.Stage.PeakCurrent, "the peak current");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void A_charge_left_on_the_filter_does_not_pass_for_an_offset(double bleedS)
    {
        var rehearsal = new Rehearsal(Scenario($"stage.bleed_s={bleedS} grid.voltage_pu=0.2"), TextWriter.Null);
        rehearsal.Carry(new Chore("", "stage.ac=on"));
        rehearsal.Carry(new Chore("", "stage.ac=off", "grid.voltage_pu=1"));
        Logbook logbook = Run(rehearsal, new ParameterSet());
        Assert.True(logbook.Steps[^1].Passed, logbook.Steps[^1].Findings[^1]);
        Assert.All(Parameters.SensorOffset[..Adc.Dc], offset => Assert.Equal(0, logbook.FoundSet().Number(offset), 20.0));

        // A charge that stays also holds the link up through the diodes, and only the user can tell that from an offset.
        Assert.Equal(bleedS > 1, logbook.Steps[1].Findings[^1].Contains("not at 0 V", StringComparison.Ordinal));
    }

    [Fact]
    public void A_short_that_is_left_in_place_trips_at_a_low_current()
    {
        int opened = 0;
        var rehearsal = new Rehearsal(Scenario(""), TextWriter.Null)
        {
            Slip = switches => switches.Contains("stage.ac=off") && ++opened == 2 ? [] : switches,
        };
        Assert.Contains("overcurrent", Run(rehearsal, new ParameterSet()).Steps[4].Findings[^1]);
        AtMost(0.8, rehearsal.Stage.PeakCurrent, "the peak current");
    }

    [Fact]
    public void Gates_that_neither_come_on_nor_trip_end_the_wait()
    {
        // A probe that is asked for no voltage only closes the contactor.
        var rehearsal = new Rehearsal(Scenario(""), TextWriter.Null);
        rehearsal.Stage.Throw("stage.dc=on");
        using DeviceLink link = rehearsal.Connect();
        var gauge = new Gauge(link, rehearsal);
        Assert.Contains("have not come on", Assert.Throws<FindingException>(() => gauge.Armed(probe: true, () =>
        {
            gauge.AwaitGates();
            return 0;
        })).Message);
        Assert.Equal(ConverterState.Idle, link.Status().Flags.State);
    }

    /// <summary>Whatever happens, the device is left stopped and with the parameters that it had.</summary>
    internal static Logbook Run(Rehearsal rehearsal, ParameterSet described)
    {
        using DeviceLink link = rehearsal.Connect();
        ParameterSet before = link.GetParameters();
        var logbook = Logbook.Begin(described, Board.Virtual);
        new Procedure(link, rehearsal, logbook).Run(() => { });
        Assert.False(link.Status().Flags.Armed);
        Assert.Empty(ParameterFile.Differences(before, link.GetParameters()));
        return logbook;
    }
}
