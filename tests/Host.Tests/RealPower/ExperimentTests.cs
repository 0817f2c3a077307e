using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;
using Dcvoc.Host.RealPower;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Host.Tests.RealPower;

/// <summary>Each way in which a test with real power ends.</summary>
public class ExperimentTests
{
    private const string Sag = "event.at_s=1.5 event.duration_s=0.4 event.retained_pu=0.5 duration_s=2.4";

    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData(3.5, 230400, 49.7, false, Sag + " event.type=C")]
    [InlineData(0, 921600, 50, true, Sag + " event.type=B event.return_s=0.3 duration_s=2.8")]
    [InlineData(1, 921600, 50.2, true, "event.kind=frequency event.at_s=0.5 event.rate_hz_per_s=1 duration_s=2")]
    public void A_late_source_a_slow_link_and_a_grid_off_nominal_give_the_whole_event(
        double lateS, int baud, double hz, bool contactor, string keys)
    {
        Needs.PseudoTerminal();
        using var lab = new StillLab(
            $"grid.frequency_hz={hz}", "stage.noise_counts=5", $"stage.contactor={(contactor ? "true" : "false")}");
        lab.Lab = lab.Lab with { Baud = baud, Command = "true", TimeoutS = 600 };
        lab.Obey(lateS);
        Trial trial = lab.Run(keys);
        Assert.Equal("", trial.Judge(UnitSystem.Pu).Failures);
        Assert.InRange(Assert.Single(trial.Measured.Events).StartS, 1.5 + lateS, 1.8 + lateS);
        Assert.Equal(hz, trial.Measured.FrequencyHz, 0.01);
        Assert.Equal(hz, SourceTable.Parse(File.ReadAllText(lab.Scratch["table.csv"]), "table").Segments[0].Hz, 0.011);
        Assert.Equal(ConverterState.Idle, lab.Link.Status().Flags.State);
    }

    [Fact]
    public void A_glitch_of_the_source_is_not_taken_for_the_event()
    {
        using var lab = new StillLab();
        lab.Cued = () => lab.Device.Stage.Play(StillLab.Table("event.kind=phase_jump event.phase_jump_deg=5"));
        lab.Obey(0.8);
        Trial trial = lab.Run(Sag);
        Assert.Equal("", trial.Judge(UnitSystem.Pu).Failures);
        Assert.Equal(0.9, trial.Measured.Plan.EndS - Assert.Single(trial.Measured.Events).StartS, 0.15);
    }

    [Fact]
    public void The_host_makes_a_step_of_power_and_ends_with_the_ramp()
    {
        using var lab = new StillLab();
        Trial trial = lab.Run("event.kind=setpoint event.at_s=1.5 event.p_ref_pu=0.6 duration_s=2.3");
        Assert.Equal(0.6, Assert.Single(trial.Measured.Events).PPu!.Value, 0.01);
        Assert.Null(trial.Ending);
        Assert.Equal(Message.StopSoftly, lab.Heard.First(message => message is Message.Stop or Message.StopSoftly));
    }

    [Theory]
    [InlineData(Sag, Sag + " event.retained_pu=0.7", "is not the one asked for, which has a positive sequence of 0.5 pu")]
    [InlineData(Sag, Sag + " event.duration_s=0.2", "which has a length of 0.4 s")]
    [InlineData(Sag, "event.kind=swell event.at_s=1.5 event.duration_s=0.4", "The sag did not come: there is a swell")]
    [InlineData(Sag + " event.repeat=2 event.every_s=0.7 duration_s=3", Sag, "The sag number 2 did not come")]
    public void Another_event_than_the_one_asked_for_fails(string asked, string played, string message)
    {
        using var lab = new StillLab();
        lab.Cued = () => lab.Device.Stage.Play(StillLab.Table(played));
        Assert.Contains(message, lab.Run(asked).Judge(UnitSystem.Pu).Failures);
    }

    [Theory]
    [InlineData("exit 7", 600, "The source command failed with exit code 7. The gates are off.")]
    [InlineData("touch \"$DCVOC_SEGMENTS.up\"; sleep 100", 1, "The source command hangs")]
    [InlineData("touch \"$DCVOC_SEGMENTS.up\"", 3, "The source played nothing within 3 s of its command's end")]
    [InlineData(null, 1, "The source played nothing within 1 s.")]
    public void A_source_that_fails_hangs_or_plays_nothing_ends_it(string? command, double timeoutS, string message)
    {
        Needs.PseudoTerminal();
        using var lab = new StillLab();
        lab.Lab = lab.Lab with { Command = command, TimeoutS = timeoutS };
        lab.Cued = () => Assert.True(command?.Contains("touch") != true || Comes(lab.Scratch["table.csv.up"]));
        Trial trial = lab.Run(Sag);
        Assert.StartsWith(message, trial.Ending?.Message);
        Assert.Contains("The sag did not come", trial.Judge(UnitSystem.Pu).Failures);
        Assert.Equal(ConverterState.Idle, lab.Link.Status().Flags.State);
    }

    [Fact]
    public void A_child_that_outlives_the_command_is_ended_with_the_test()
    {
        Needs.Program("setsid");
        using var lab = new StillLab();
        const string Child = "trap 'touch \"$DCVOC_SEGMENTS.ended\"; exit' TERM; cat > \"$DCVOC_SEGMENTS.read\" <&4; " +
            "touch \"$DCVOC_SEGMENTS.up\"; sleep 100 & wait";
        lab.Lab = lab.Lab with { Command = $"exec 4<&0; ({Child}) &", TimeoutS = 600 };
        lab.Cued = () => Assert.True(Comes(lab.Scratch["table.csv.up"]));
        lab.Obey(0);
        Assert.Null(lab.Run(Sag).Ending);
        Assert.True(Comes(lab.Scratch["table.csv.ended"]));
        Assert.Equal(File.ReadAllText(lab.Scratch["table.csv"]), File.ReadAllText(lab.Scratch["table.csv.read"]));
    }

    [Fact]
    public void An_interruption_stops_at_once_and_keeps_the_samples()
    {
        using var lab = new StillLab();
        lab.Obey(0);
        lab.Cued += () => lab.After(0.5, lab.Interrupt);
        Trial trial = lab.Run(Sag);
        Assert.StartsWith("Interrupted. The gates are off.", trial.Ending?.Message);
        Assert.Equal(EventKind.Sag, Assert.Single(trial.Measured.Events).Kind);
        Assert.Equal(ConverterState.Idle, lab.Link.Status().Flags.State);
    }

    [Fact]
    public void After_a_lost_link_the_device_trips_by_itself()
    {
        using var lab = new StillLab();
        lab.Cued = () => lab.Unplugged = true;
        Trial trial = lab.Run(Sag);
        Assert.Contains("turns its gates off within 2 s", Assert.IsType<LinkException>(trial.Ending).Message);
        Assert.InRange(trial.Measured.Plan.EndS, 1.3, 1.6);
        lab.Device.Advance(2.1);
        lab.Unplugged = false;
        Assert.Equal(Trip.LinkLost, lab.Link.Status().Flags.Trip);
    }

    [Fact]
    public void A_trip_before_the_event_asks_nothing_of_the_source_and_stays_latched()
    {
        using var lab = new StillLab();
        lab.Cued = () => Assert.Fail("The source was cued.");
        RealConverter converter = lab.Lab.Inspect();
        var test = new SuiteTest("test", new TestPlan(new Scenario([]).With(Sag.Split(' '))), new Dictionary<Parameter, long>());
        lab.After(1.2, () => lab.Device.Stage.Throw("stage.fault_input=true"));
        Assert.StartsWith("The converter tripped on fault input before", lab.Run(test, converter).Ending?.Message);

        lab.Device.Stage.Throw("stage.fault_input=false");
        Assert.Contains("not armed again", Assert.Throws<TestEndedException>(() => lab.Run(test, converter)).Message);
        Assert.Contains("fault input is latched", Assert.Throws<InputException>(lab.Lab.Inspect).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lost_rows_are_named_and_fail_the_test_if_the_event_was_among_them(bool fails)
    {
        using var lab = new StillLab("stage.contactor=true", "grid.frequency_hz=49.8");
        lab.Obey(0);
        void Pause() => lab.Device.Advance(0.45);
        if (fails)
        {
            lab.Cued += () => lab.After(0.2, Pause);
        }
        else
        {
            lab.After(1.6, Pause);
        }

        Judgement result = lab.Run(Sag + " grid.frequency_hz=49.8").Judge(UnitSystem.Pu);
        Assert.Contains(result.Warnings, warning => warning.StartsWith("The link lost 0.2", StringComparison.Ordinal));
        Assert.Equal((fails, !fails), (result.Failures.Contains("samples that were lost"), result.Passed));
    }

    [Fact]
    public void A_link_that_is_too_slow_is_refused()
    {
        using var lab = new StillLab();
        Assert.Contains("115200 baud cannot", Assert.Throws<InputException>((lab.Lab with { Baud = 115200 }).Inspect).Message);
    }

    [Fact]
    public void With_no_source_the_gates_never_come_on()
    {
        using var lab = new StillLab("grid.voltage_pu=0");
        Assert.Contains("tripped on no grid as it started", Assert.Throws<TestEndedException>(() => lab.Run(Sag)).Message);
    }

    [Fact]
    public void A_source_behind_a_contactor_that_is_far_from_the_table_is_not_cued()
    {
        using var lab = new StillLab("stage.contactor=true", "grid.voltage_pu=0.75");
        lab.Cued = () => Assert.Fail("The source was cued.");
        Assert.Contains("add --set grid.voltage_pu=0.75. The gates are off.", lab.Run(Sag).Ending?.Message);
    }

    [Fact]
    public void A_trip_that_opens_the_contactor_is_judged_and_the_next_test_follows()
    {
        using var lab = new StillLab("stage.contactor=true");
        lab.Obey(0);
        RealConverter converter = lab.Lab.Inspect();
        string[] keys = [.. Sag.Split(' '), "protection.uv2_pu=0.8", "protection.uv2_s=0.2"];
        var test = new SuiteTest(
            "test", new TestPlan(converter.Fit(TomlEntry.FromAssignments(keys))),
            new Dictionary<Parameter, long> { [Limits.Connected] = 0, [Limits.Clearing] = Parameter.Millionths(0.25) });
        Assert.All(
            [lab.Run(test, converter), lab.Run(test, converter)],
            trial => Assert.Equal("", trial.Judge(UnitSystem.Pu).Failures));
    }

    private static bool Comes(string path) => SpinWait.SpinUntil(() => File.Exists(path), s_patience);
}
