using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Results;

/// <summary>A result's scenario.toml makes it again.</summary>
public sealed class RepeatTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("grid.x_pu=0.3 grid.scr=1.7 kp=.5e2 event.at_s=250ms event.1.type=C event.2.kind=frequency event.2.at_s=0.3")]
    [InlineData("rating.voltage_v=208 nominal_hz=60 filter.l_h=4.1mH grid.l_h=3mH p_ref_pu=0.2 p_ref_w=1234.5 plant.dc_v=450")]
    [InlineData("grid.frequency_hz=59.7 plant.model=switching stage.noise_counts=20 stage.seed=7 numeric=float")]
    [InlineData(
        "feeder.x_pu=0.05 bus.scr=4 stage.noise_counts=9 p_ref_w=3000 converter.1.rating.current_a=20 converter.1.law=droop " +
        "converter.1.stage.seed=5 converter.2.count=2 event.kind=setpoint event.at_s=0.3 event.p_ref_w=1000")]
    [InlineData("feeder.x_pu=0.05 bus.converters=2 converter.1.kp=30 converter.2.p_ref_pu=0.4")]
    public void The_traces_come_again_byte_for_byte(string changes)
    {
        Run(Scenario($"duration_s=0.4 {changes}"), "first").SaveScenario(_scratch["first"]);
        Run(Host.Scenarios.Scenario.Load(_scratch["first/scenario.toml"]), "again").SaveScenario(_scratch["again"]);
        Assert.All(Directory.GetFiles(_scratch["first"]), path =>
            Assert.Equal(File.ReadAllText(path), File.ReadAllText(_scratch[$"again/{Path.GetFileName(path)}"])));
    }

    [Fact]
    public void A_played_recording_and_the_units_come_again()
    {
        string recording = Path.Combine(Needs.RepositoryRoot, "docs", "examples", "scope-sag.csv");
        Shell.Dcvoc(
            "run", "--profile", recording, "--channels", "CH2,CH3,CH1", "--to", "0.2", "--units", "si", "--set", "lead_in_s=0.5",
            "--out", _scratch["first"]);
        Assert.Equal(0, Shell.Dcvoc("run", _scratch["first/scenario.toml"], "--out", _scratch["again"]).ExitCode);
        Assert.Contains(",p_w,", File.ReadLines(_scratch["again/trace.csv"]).First());
        Assert.Equal(File.ReadAllBytes(_scratch["first/trace.csv"]), File.ReadAllBytes(_scratch["again/trace.csv"]));

        JsonNode summary = SummaryFile.Read(_scratch["again"]);
        Assert.Contains("rated 400 V, 10 A and 50 Hz", (string)summary["converter"]!);
        Assert.Equal((string)summary["build"]!["firmware"]!, (string)summary["firmware"]!["build"]!);
    }

    [Fact]
    public void A_sweep_comes_again_from_the_command_in_its_file()
    {
        Shell.Dcvoc("sweep", "--random", "2", "--compound", "--laws", "dcvoc", "--set", "kp=50", "--out", _scratch["first"]);
        string command = File.ReadLines(_scratch["first/scenario.toml"]).Single(line => line.StartsWith("# To run it: dcvoc "));
        Shell.Run("dotnet", [Shell.DcvocDll, .. command.Replace("\"", "").Split(' ')[5..]], _scratch["first"]);
        Assert.Equal(File.ReadAllText(_scratch["first/sweep.csv"]), File.ReadAllText(_scratch["first/DIR/sweep.csv"]));
    }

    [Fact]
    public void A_users_own_file_stays_and_so_does_one_that_they_have_edited()
    {
        string? Save() => Run(Scenario("duration_s=0.01"), "").SaveScenario(_scratch.Folder);
        Assert.Null(Save());
        Assert.Null(Save());
        Assert.True(File.Exists(_scratch["earlier/1/scenario.toml"]));

        foreach (string own in new[] { File.ReadAllText(_scratch["scenario.toml"]).Replace("kp = 60", "kp = 61"), "kp = 30" })
        {
            _scratch.Write("scenario.toml", own);
            Assert.Contains("is your own", Save());
            Assert.Equal(own, File.ReadAllText(_scratch["scenario.toml"]));
            Assert.Contains("\nkp = 60\n", File.ReadAllText(_scratch["scenario-used.toml"]));
        }
    }

    [Fact]
    public void A_laws_own_signal_is_the_last_column_in_process_and_in_lockstep()
    {
        // With no load, and so no current, the source behind the virtual impedance is the terminal's voltage.
        Scenario scenario = Scenario("law=dvoc p_ref_pu=0 duration_s=0.5 grid.voltage_pu=1.0 plant.dc_v=850");
        using var device = new HostedDevice();
        using DeviceLink link = device.Connect();
        Run(scenario, "here");
        Run(scenario, "there", new Rig(link, Mode.Lockstep));
        string[] lines = File.ReadAllLines(_scratch["here/trace.csv"]);
        Assert.EndsWith(",ic_a,law_e", lines[0]);
        Assert.Equal(1, Si.Parse(lines[^1].Split(',')[^1], "")!.Value, 0.02);
        Assert.Equal(lines, File.ReadAllLines(_scratch["there/trace.csv"]));
    }

    private RunResult Run(Scenario scenario, string folder, Rig? rig = null) =>
        new(new TestPlan(scenario), rig ?? Rig.InProcess, _scratch[folder], [], _ => { }, TestContext.Current.CancellationToken);
}
