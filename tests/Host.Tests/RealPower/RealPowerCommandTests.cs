using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.RealPower;

/// <summary>The commands, on a virtual device that has a wiring and a protection of its own.</summary>
public sealed class RealPowerCommandTests : IDisposable
{
    private const string Hardware = """
        sensor = { ia_input = "5", ib_input = "4" }
        stage = { input4 = "ib", input5 = "ia", noise_counts = 3 }
        protection = { uv2_pu = 0.6, uv2_s = 0.3, overcurrent_pu = 2.2 }
        """;

    /// <summary>With its sensors no test would start, and with the default trips the second would stay on.</summary>
    private const string List = """
        sensor = { ia_input = "4", ib_input = "5" }
        control = { p_ref_pu = 0.8 }

        [[test]]
        name = "Too slow"
        duration_s = 2.3
        event = { at_s = 1.5, duration_s = 0.25, retained_pu = 0.7 }
        limits = { rise_s = 0.012 }

        [[test]]
        name = "Trips"
        duration_s = 2.3
        event = { at_s = 1.5, duration_s = 0.5, retained_pu = 0.2 }
        limits = { stays_connected = false, trips_on = "undervoltage", trip_s = 0.35 }

        [[test]]
        name = "Two phases"
        duration_s = 2.6
        event = { at_s = 1.5, duration_s = 0.5, type = "C", retained_pu = 0.6 }
        limits = { rise_s = 0.03, band_below_pu = 0.1, negative_band_pu = 0.1, recovery_s = 0.2, peak_current_pu = 1.6 }
        """;

    private readonly Scratch _scratch = new();
    private readonly VirtualDevice _device = new(hardware: Scenario.Parse(Hardware));
    private readonly Served _served;
    private readonly VirtualSource _source;

    public RealPowerCommandTests()
    {
        _served = new Served(Serve);
        _source = new VirtualSource(_served.Port, _device.Stage, Assert.Fail);
    }

    private string[] Power => ["--port", _served.Port, "--real-power", "--out", _scratch["out"]];

    [Fact]
    public void A_list_gets_the_simulations_verdicts_and_leaves_the_device_as_it_was()
    {
        string list = _scratch.Write("list.toml", List + "\nprotection = { grid_trips = false }");
        ShellResult real = Shell.Dcvoc(
        [
            "suite", list, .. Power, "--yes", "--source-command", $"dotnet '{Shell.DcvocDll}' source", "--source-timeout", "120",
        ]);
        ShellResult simulated = Shell.Dcvoc("suite", list, "--scenario", _scratch["out/scenario.toml"], "--out", _scratch["sim"]);

        Assert.Equal(["FAIL  Too slow", "pass  Trips", "pass  Two phases"], Verdicts(simulated));
        Assert.Equal(Verdicts(simulated), Verdicts(real));
        Assert.Equal(1, real.ExitCode);
        Assert.Equal(Figures("sim"), Figures("out"), (a, b) => Math.Abs(a - b) <= 0.01);
        Assert.Contains("sensor.ia_input = 5, not 4", real.Error);
        Assert.Contains("protection.grid_trips = true, not false", real.Error);
        Assert.Contains("protection.overcurrent_pu = 2.2 is unusually wide", real.Error);
        Assert.Contains("control.p_ref_pu = 0.8 (was 1)", real.Error);
        Assert.Equal("real_power", (string?)Summary("out/test-3")["mode"]);
        Assert.Equal(0.8, (double)Summary("out/test-3")["measures"]!["before"]!["p_pu"]!, 0.01);
        AssertAsItWas();
    }

    [Fact]
    public void A_command_that_fails_ends_the_list()
    {
        ShellResult result = Shell.Dcvoc(
        [
            "suite", _scratch.Write("list.toml", List), .. Power, "--yes", "--source-command", "echo no reply >&2; exit 4",
            "--source-timeout", "120",
        ]);
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("source: no reply", result.Error);
        Assert.Contains("error: The source command failed with exit code 4. The gates are off.", result.Error);
        Assert.Contains("Partial: 2 did not run.", result.Output);
        AssertAsItWas();
    }

    [Fact]
    public void A_signal_ends_a_run_and_its_command_and_keeps_the_result()
    {
        using Process run = Shell.Start("dotnet",
        [
            Shell.DcvocDll, "run", .. Power, "--yes", "--set", "event.at_s=1", "--set", "p_ref_pu=0.5", "--source-timeout", "120",
            "--source-command", "kill -TERM $PPID; sleep 100",
        ]);
        ShellResult result = Shell.Finish(run);
        Assert.Equal(1, result.ExitCode);
        Assert.True(result.Error.Contains("error: Interrupted. The gates are off."), result.Error);
        Assert.True((bool)Summary("out")["partial"]!);
        Assert.InRange(File.ReadAllLines(_scratch["out/trace.csv"]).Length, 1300, 100_000);
        AssertAsItWas();
    }

    [Theory]
    [InlineData("event.at_s=2", "In a script, add --yes")]
    [InlineData("event.at_s=2 --yes", "nobody is there to play the event")]
    [InlineData("event.kind=harmonic --yes", "cannot hold its harmonic")]
    [InlineData("event.at_s=2 --set grid.voltage_pu=1.2 --yes", "the table starts and ends at 480 V")]
    public void What_is_refused_is_never_armed(string arguments, string message)
    {
        ShellResult result = Shell.Run(
            "sh",
            ["-c", "exec dotnet \"$@\" </dev/null", "sh", Shell.DcvocDll, "run", .. Power, "--set", .. arguments.Split(' ')]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Error);
        Assert.InRange(_device.Stage.PeakCurrent, 0, 0.01);
    }

    public void Dispose()
    {
        _source.Dispose();
        _served.Dispose();
        _scratch.Dispose();
    }

    private static string[] Verdicts(ShellResult suite) =>
        [.. suite.Output.Split('\n').Where(line => line.StartsWith("  ", StringComparison.Ordinal))
            .Select(line => line.Trim().Split('.')[0])];

    /// <summary>What the checks have measured, except the peak, which depends on the point on the wave.</summary>
    private double[] Figures(string folder) =>
    [
        .. from output in XDocument.Load(_scratch[$"{folder}/junit.xml"]).Descendants("system-out")
           from line in output.Value.Split('\n')
           where line.Split(':')[0] is not ("connection" or "peak current")
           select double.Parse(line.Split(": ")[1].Split(' ')[0], System.Globalization.CultureInfo.InvariantCulture),
    ];

    private JsonNode Summary(string folder) => JsonNode.Parse(File.ReadAllText(_scratch[$"{folder}/summary.json"]))!;

    private void AssertAsItWas()
    {
        using DeviceLink link = DeviceLink.Connect(_served.Port);
        Assert.Equal(ConverterState.Idle, link.Status().Flags.State);
        Assert.Empty(ParameterFile.Differences(Scenario.Parse(Hardware).Control, link.GetParameters()));
    }

    /// <summary>In real time, except that the device waits for a host that a loaded machine holds up.</summary>
    private void Serve(IPort port, CancellationToken cancel)
    {
        (byte[] incoming, byte[] outgoing) = (new byte[256], new byte[4096]);
        for (double lastMs = FrameChannel.NowMs; !cancel.IsCancellationRequested;)
        {
            int count = port.Read(incoming, timeoutMs: 20);
            if (count > 0)
            {
                _device.Advance(Math.Min(FrameChannel.NowMs - lastMs, 15) / 1000);
                lastMs = FrameChannel.NowMs;
            }

            _device.Receive(incoming, count);
            port.Write(outgoing, _device.Transmit(outgoing));
        }
    }
}
