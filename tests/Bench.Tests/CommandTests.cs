using System.Diagnostics;
using System.Text.Json.Nodes;
using Dcvoc.Bench.Desk;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Bench.Tests;

/// <summary>The bench beside the other commands, and with a converter file.</summary>
public sealed class CommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [Fact]
    public async Task Other_commands_work_through_the_bench_and_it_follows_them()
    {
        using var bench = new TestBench(DeviceSource.Virtual(_scratch.Folder));
        string Run(params string[] arguments)
        {
            ShellResult result = Shell.Dcvoc([.. arguments, "--port", $"bench:{bench.Url.Port}"]);
            Assert.True(result.ExitCode == 0, result.Error);
            return result.Output;
        }

        await bench.Start();
        Run("set", "p_ref_pu=0.4");
        Assert.Equal(0.4, (double)(await bench.Settle())["p_pu"]!, 0.01);
        Assert.Equal(0.4, (double)(await bench.Ask("parameters"))["control.p_ref_pu"]!);
        Assert.Contains("0.4", Run("get", "p_ref_pu"));
        Assert.Contains("running", Run("info"));
        Run("scope", "--signals", "p", "--out", _scratch["p.csv"]);
        Assert.Equal(0.4, double.Parse(File.ReadLines(_scratch["p.csv"]).Last().Split(',')[1]), 0.01);

        // The bench has its scope back.
        await bench.Ask("event", new { kind = "sag", duration_s = 0.2 });
        Assert.Equal("ride_through", (string?)(await bench.Ask("capture?timeout_s=120"))["capture"]!["cause"]);
        Run("stop");
        await bench.Ask("wait", new { state = "idle", timeout_s = 0 });
    }

    [Fact]
    public async Task A_converter_file_keeps_its_volts_through_a_change_of_rating_and_over_an_older_saved_set()
    {
        using (var before = new TestBench(DeviceSource.Virtual(_scratch.Folder)))
        {
            await before.Ask("set", new { kp = 40, current_a = 25 });
            await before.Ask("save", new { });
        }

        Scenario file = Scenario.Load(TestBench.Converter).With("control.nominal_hz=60", "grid.scr=3");
        using var bench = new TestBench(DeviceSource.Virtual(_scratch.Folder, file));
        await bench.Ask("set", new { voltage_v = 380 });
        await bench.Start();
        (JsonNode status, JsonNode values) = (await bench.Ask("status"), await bench.Ask("parameters"));
        Assert.Equal(700, (double)status["dc_pu"]! * 380 * Math.Sqrt(2.0 / 3), 1.0);
        Assert.Equal(4000, (double)status["p_pu"]! * Math.Sqrt(3) * 380 * 10, 40.0);
        Assert.Equal(60, (double)status["frequency_hz"]!, 0.05);
        Assert.Equal((40, 0.008), ((double)values["control.kp"]!, (double)values["filter.l_h"]!));
        JsonNode line = await bench.Ask("predict", new { });
        Assert.Equal(1 / 3.0, double.Hypot((double)line["line_r"]!, (double)line["line_x"]!), 1e-3);
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("QUIT")]
    public void A_signal_stops_real_power_whose_parameters_the_file_has_left_alone(string signal)
    {
        Needs.PseudoTerminal();
        using var device = new HostedDevice();
        using (DeviceLink link = device.Connect())
        {
            link.SetParameters([(Parameters.LinkTimeout, 600 * Parameter.Scale)]);
            link.Arm(Mode.Power);
        }

        // A shell's background job ignores SIGQUIT, and its children would too.
        string[] command = ["bench", "--port", device.PortName, "--set", "p_ref_pu=0.1", "--http-port", "0", "--no-browser"];
        using Process bench = Shell.Start("env", ["--default-signal", "dotnet", Shell.DcvocDll, .. command], _scratch.Folder);
        Assert.StartsWith("http://", bench.StandardOutput.ReadLine());
        Shell.Run("bash", ["-c", $"kill -{signal} {bench.Id}"]);
        Assert.Contains("keeps its own parameters", Shell.Finish(bench).Error);

        using DeviceLink after = device.Connect();
        Assert.Equal((ConverterState.Idle, 1), (after.Status().Flags.State, after.GetParameters().Number(Parameters.PRef)));
    }

    public void Dispose() => _scratch.Dispose();
}
