using System.Diagnostics;
using System.Text.Json.Nodes;
using Dcvoc.Files.Recordings;
using Dcvoc.Host.Link;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Bench.Tests;

/// <summary>The shell commands as a user runs them, against the virtual device on a pseudo-terminal.</summary>
public sealed class ShellTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private HostedDevice _device;

    public ShellTests()
    {
        Needs.PseudoTerminal();
        _device = new HostedDevice(new FileSlots(_scratch.Folder));
    }

    [Fact]
    public void Only_saved_parameters_outlast_a_restart()
    {
        Assert.Equal(30, (double)Json(0, "set", "--file", ParameterFileTests.Sample, "kp=30")["control.kp"]!);
        Assert.Equal("pll", (string?)Json(0, "save")["changed"]!["control.law"]);
        Assert.Equal("control.k_l = 3", Run("set", "k_l", "3").Output.Trim());
        Assert.Equal("control.k_l", (string?)Assert.Single(Json(0, "info")["unsaved"]!.AsArray()));
        Fails(2, "The device refuses: control.i_max_pu = 2 must be below", "set", "kp=50", "i_max_pu=2");

        _device.Dispose();
        _device = new HostedDevice(new FileSlots(_scratch.Folder));
        JsonNode values = Json(0, "get", "kp", "control.k_l", "--out", _scratch["all.toml"]);
        Assert.Equal("""{"control.kp":30,"control.k_l":2}""", values.ToJsonString());
        Assert.Contains("p_ref_pu = 0.75 ", File.ReadAllText(_scratch["all.toml"]));
    }

    [Fact]
    public void A_detached_converter_runs_trips_by_its_timeout_and_stays_tripped_until_cleared()
    {
        Json(0, "set", "link_timeout_s=600", "p_ref_pu=0.5");
        Assert.Equal(600, (double)Json(0, "arm", "--yes", "--detach")["trips_after_s"]!);
        JsonNode capture = Json(0, "scope", "--signals", "p,frequency", "--every", "10", "--out", _scratch["p.csv"]);
        string[] last = File.ReadLines(_scratch["p.csv"]).Last().Split(',');
        Assert.Equal(0.001, (double)capture["step_s"]!, 1e-12);
        Assert.Equal([1.638, 0.5, 50], last.Select(double.Parse), (a, b) => Math.Abs(a - b) < 0.02);

        Json(0, "set", "link_timeout_s=0.1");
        Thread.Sleep(300);
        Assert.Equal("link_lost", (string?)Json(1, "arm", "--yes")["trip"]);
        Assert.Equal("link_lost", (string?)Json(0, "scope", "--last-trip", "--out", _scratch["trip.cfg"])["cause"]);
        Assert.Equal(0.0511, RecordingReader.Read(_scratch["trip.cfg"], new ProfileOptions()).DurationS, 1e-6);
        Assert.Equal("tripped", (string?)Json(0, "stop")["state"]);
        Assert.Equal("idle", (string?)Json(0, "stop", "--clear")["state"]);
    }

    [Fact]
    public void Arm_holds_the_link_until_its_time_or_a_signal_and_then_stops()
    {
        Assert.Equal("idle", (string?)Json(0, "arm", "--yes", "--for", "0.1")["state"]);
        using Process arm = Shell.Start("dotnet", [Shell.DcvocDll, "arm", "--yes", "--port", _device.PortName]);
        while (arm.StandardError.ReadLine() is { } line && !line.EndsWith("running", StringComparison.Ordinal))
        {
        }

        Fails(3, "another program is using it", "bench", "--no-browser", "--http-port", "0");
        Shell.Run("sh", ["-c", $"kill -TERM {arm.Id}"]);
        Assert.Equal(new ShellResult(0, "The converter is idle.\n", ""), Shell.Finish(arm));
    }

    [Fact]
    public void Physical_values_go_in_and_come_out_and_per_unit_is_a_switch_away()
    {
        Assert.Equal("control.p_ref_w = 2000 W", Run("set", "rating.current_a=5", "p_ref_w=2kW").Output.Split('\n')[1]);
        Assert.Equal("control.p_ref_pu = 0.57735", Run("get", "p_ref_w", "--units", "pu").Output.Trim());
        Json(0, "set", "rating.current_a=10");
        Assert.Equal("""{"control.p_ref_pu":0.288675,"control.p_ref_w":2000}""", Json(0, "get", "p_ref_w").ToJsonString());
        Assert.Matches(@"measured  u \d+\.\d V, .* DC 849\.\d V", Run("info").Output);
        Fails(2, "(control.i_max_a = 19 A)", "set", "i_max_a=19");
    }

    [Fact]
    public void Damaged_saved_parameters_are_reported_and_bar_arming_until_acknowledged()
    {
        _device.Dispose();
        _scratch.Write("parameters0.bin", "DCVP");
        _device = new HostedDevice(new FileSlots(_scratch.Folder));
        Assert.Contains("damaged", (string?)Json(0, "info")["boot_fault"]);
        Fails(2, "started with the defaults", "arm", "--yes", "--for", "0.1");
        Assert.Null(Json(0, "info", "--acknowledge")["boot_fault"]);
        Json(0, "arm", "--yes", "--for", "0.1");
    }

    [Fact]
    public void Nothing_arms_without_a_confirmation()
    {
        ShellResult piped =
            Shell.Run("sh", ["-c", "echo ARM | dotnet \"$0\" arm --port \"$1\"", Shell.DcvocDll, _device.PortName]);
        Assert.Equal(2, piped.ExitCode);
        Assert.Contains("--yes", piped.Error);
        using DeviceLink link = _device.Connect();
        Assert.False(link.Status().Flags.Armed);
    }

    [Fact]
    public void A_scope_that_cannot_capture_says_why_and_writes_nothing()
    {
        Fails(2, "must end in .csv", "scope", "--trigger", "trip", "--out", _scratch["a.txt"]);
        Fails(2, "The nearest is id_ref", "scope", "--signals", "idref", "--out", _scratch["a.csv"]);
        Assert.Null(
            Json(1, "scope", "--trigger", "rising", "--level", "3", "--timeout", "0.1", "--out", _scratch["a.csv"])["file"]);
        Assert.Empty(Directory.GetFiles(_scratch.Folder));
    }

    public void Dispose()
    {
        _device.Dispose();
        _scratch.Dispose();
    }

    private ShellResult Run(params string[] arguments) => Shell.Dcvoc([.. arguments, "--port", _device.PortName]);

    private JsonNode Json(int code, params string[] arguments)
    {
        ShellResult result = Run([.. arguments, "--json"]);
        Assert.True(result.ExitCode == code, result.ToString());
        return JsonNode.Parse(result.Output)!;
    }

    private void Fails(int code, string message, params string[] arguments)
    {
        ShellResult result = Run(arguments);
        Assert.Contains(message, result.Error);
        Assert.Equal(code, result.ExitCode);
    }
}
