using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Link;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using Dcvoc.Host.Virtual;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Link;

/// <summary>What the scope and the analyser record, against what was put in.</summary>
public sealed class ScopeTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Wire _wire = new();
    private readonly DeviceLink _link;

    public ScopeTests() => _link = new DeviceLink(_wire);

    [Theory]
    [InlineData("control.numeric=fixed", 3)]
    [InlineData("control.numeric=float", 3)]
    [InlineData("sensor.current_full_scale_pu=40", 40)]
    public void One_live_sensor_reads_its_whole_value_and_the_others_nothing(string changes, double fullScale)
    {
        _link.SetParameters(Scenario(changes).Control);
        var settings =
            new ScopeSettings([Signal.Ia, Signal.Ib, Signal.Ub, Signal.Adc4, Signal.Adc8, Signal.Dc], ScopeTrigger.Now);
        short one = (short)Math.Round(32768 / fullScale);
        Capture capture = Take(settings, () => _wire.Engine.Core.Step([0, -6554, 0, one, 0, 0, 16384, -32768]));
        Assert.Equal(
            [1, 0, -0.5, one, -32768, 2], capture.Channels.Select(c => (double)c.Values[^1]), (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal(["pu", "counts"], capture.Channels.Select(c => c.Unit).Distinct());
    }

    [Theory]
    [InlineData("control.numeric=fixed")]
    [InlineData("control.numeric=float control.law=droop control.p_ref_pu=0.4")]
    public void Active_and_reactive_current_are_the_plants_own_before_in_and_after_a_sag(string changes)
    {
        Scenario scenario = Scenario(
            $"duration_s=2.1 control.q_ref_pu=0.2 event.at_s=1 event.duration_s=0.5 event.retained_pu=0.7 {changes}");
        var settings = new ScopeSettings([Signal.IActive, Signal.IReactive], ScopeTrigger.Now, PrePercent: 0, Every: 10);
        settings.Arm(_link, 50);
        SampleList plant = Trace(scenario, new Rig(_link, Mode.Stream));
        Capture capture = new ScopeReadout(settings, scenario.Control).Finish(_link)!;
        foreach (int ms in (int[])[950, 1450, 2040])
        {
            Sample sample = plant.Between(ms / 1000.0, 9)[0];
            var seen = new Complex(capture.Channels[0].Values[ms], capture.Channels[1].Values[ms]);
            AtMost(0.015, (seen - (sample.Power / sample.U.Magnitude)).Magnitude, $"the error at {ms} ms");
        }
    }

    [Fact]
    public void A_step_is_captured_from_its_first_instant_with_the_duties_and_the_laws_own_signal()
    {
        var device = new VirtualDevice(hardware: Scenario("control.law=droop control.p_ref_pu=0.2 protection.link_timeout_s=9"));
        using var link = new DeviceLink(new SteppedDevice(device));
        link.Arm(Mode.Power);
        device.Advance(1.5);
        ParameterSet set = link.GetParameters();
        Signal[] signals = [.. "p,duty_a,duty_b,ua,ub,law_e".Split(',').Select(name => ScopeSettings.ParseSignal(name, set))];
        Capture capture = new ScopeWatch(link, new ScopeSettings(signals, ScopeTrigger.Change), set)
        {
            Pause = () => device.Advance(0.01),
            Ready = () => link.SetParameters([(Parameters.PRef, Parameter.Scale / 2)]),
        }.Take(60)!;

        float[][] x = [.. capture.Channels.Select(channel => channel.Values)];
        Assert.Equal((409, "law_e"), (capture.TriggerIndex, capture.Channels[5].Name));
        Assert.Equal(0.2, x[0][409], 0.01);
        Assert.InRange(x[0][^1], 0.35, 0.65);
        Assert.InRange(x[5][0], 0.9, 1.1);
        Assert.Equal(0.2, (double)capture.SettingsBefore![Parameters.PRef.Key]!);
        Assert.Equal(0.5, (double)capture.Settings![Parameters.PRef.Key]!);

        // The bridge's line voltage is the terminal's, but for the inductor's drop and a step and a half of delay.
        Assert.All(Enumerable.Range(0, 400), at => Assert.Equal(x[3][at] - x[4][at], 2.6 * (x[1][at] - x[2][at]), 0.2));
    }

    [Fact]
    public void A_level_trigger_on_a_phase_fires_at_that_level_and_a_clipped_signal_is_told_of()
    {
        _link.SetParameters(Scenario("sensor.current_full_scale_pu=8").Control);
        short counts = -8000;
        Capture capture = Take(
            new ScopeSettings([Signal.Ia], ScopeTrigger.Rising, Level: 1.5),
            () => _wire.Engine.Core.Step([0, 0, 0, counts += 10, 0, 0, 0, 0]));
        Assert.Equal(1.5, capture.Channels[0].Values[capture.TriggerIndex], 0.003);
        Assert.Contains("ia is clipped", Assert.Single(capture.Doubts()));
    }

    [Theory]
    [InlineData(0.37)]
    [InlineData(158.7)]
    [InlineData(2500)]
    public void The_analyser_finds_a_small_sine_beside_a_large_mean(double hz)
    {
        int steps = (int)Math.Round(Math.Ceiling(2 * hz) / hz * 1e4);
        double turn = Math.Ceiling(2 * hz) / steps;
        var analyser = new Analyser();
        var frame = new Frame();
        frame.Begin((int)Message.AnalyserStart, 0);
        frame.PutByte((int)Injection.CurrentD);
        Array.ForEach([(int)Math.Round(turn * 4294967296.0), Analyser.MaxAmplitude, 0, steps], frame.PutInt);
        frame.Open(frame.Length, Protocol.HeaderSize);
        Assert.Equal(Result.Ok, analyser.Start(frame, Mode.Power));
        for (int step = 0; step < steps; step++)
        {
            Assert.Equal(0.2 * Math.Sin(Math.Tau * turn * step), (double)analyser.Along / Ints.Unit, 1e-4);
            analyser.Correlate(0, 0, 0, (int)(Ints.Unit * (-3 + (0.01 * Math.Cos((Math.Tau * turn * step) + 1)))));
        }

        frame.Open(0, 0);
        analyser.Send(frame);
        Assert.Equal((0, 0), (frame.Int(), analyser.Along));
        double[] sums = [.. Enumerable.Range(0, 8).Select(_ => 2.0 * frame.Long() / steps / (1 << 24))];
        AtMost(2e-5, (new Complex(sums[6], -sums[7]) - Complex.FromPolarCoordinates(0.01, 1)).Magnitude, "the error");
    }

    [Fact]
    public void A_capture_is_saved_whole_in_both_units_and_the_earlier_one_is_kept()
    {
        Capture sample = CaptureFile.Read(Path.Combine(Needs.RepositoryRoot, "tests/Host.Tests/Samples/v1/capture.csv.json"));
        Assert.Equal(
            (1, 400, 0.5f), (sample.TriggerIndex, (int)sample.Settings!["rating.voltage_v"]!, sample.Channels[0].Values[2]));
        Assert.Null(CaptureFile.Save(sample with { Cause = "first" }, _scratch["a.csv"]));
        Assert.Contains("a.1.csv", CaptureFile.Save(sample, _scratch["a.csv"], Units.For(new ParameterSet(), UnitSystem.Si)));
        Assert.Equal("first", CaptureFile.Read(CaptureFile.Find(_scratch["a.1.csv"])!).Cause);
        Assert.Equal(CaptureFile.ToJson(sample), File.ReadAllText(_scratch["a.csv.json"]));
        string[] lines = File.ReadAllLines(_scratch["a.csv"]);
        Assert.Equal("t_s,p_pu,frequency_hz,p_w", lines[0]);
        Assert.StartsWith("3464.1", lines[3].Split(',')[3]);
    }

    [Theory]
    [InlineData("\"format_version\":1", "\"format_version\":2", "later dcvoc")]
    [InlineData("dcvoc-capture", "other", "not a capture")]
    [InlineData(",0.5]", "]", "damaged")]
    [InlineData("\"step_s\"", "\"step\"", "not a whole capture")]
    public void A_capture_that_is_not_whole_is_refused(string part, string replacement, string reason)
    {
        string text = File.ReadAllText(Path.Combine(Needs.RepositoryRoot, "tests/Host.Tests/Samples/v1/capture.csv.json"));
        text = text.Replace(part, replacement);
        Assert.Contains(reason, Assert.Throws<InputException>(() => CaptureFile.Parse(text, "x")).Message);
    }

    public void Dispose()
    {
        _link.Dispose();
        _scratch.Dispose();
    }

    private Capture Take(ScopeSettings settings, Action step) =>
        new ScopeWatch(_link, settings, _link.GetParameters()) { Pause = step }.Take(60)!;
}
