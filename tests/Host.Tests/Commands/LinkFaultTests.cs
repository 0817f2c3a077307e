using System.Diagnostics;
using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host.Tests.Support;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.Commands;

/// <summary>What `dcvoc run` says and keeps when the link fails.</summary>
public sealed class LinkFaultTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_missing_port_or_a_plain_file()
    {
        Needs.PseudoTerminal();
        Fails(Run(_scratch["absent"]), "no such port");
        Fails(Run(_scratch.Write("file", "")), "not a serial port");
    }

    [Fact]
    public void No_permission()
    {
        using var device = Served.Device();
        Assert.Equal(0, Shell.Run("chmod", ["000", device.Port]).ExitCode);
        string[] command = ["dotnet", Shell.DcvocDll, .. Arguments(device.Port)];

        // Root may open anything, unless it gives up that right.
        Fails(
            Environment.IsPrivilegedProcess
                ? Shell.Run(Needs.Program("setpriv"), ["--bounding-set=-dac_override,-dac_read_search", .. command])
                : Shell.Run(command[0], command[1..]),
            "no permission");
    }

    [Fact]
    public void A_port_that_never_answers()
    {
        using var device = new Served((_, _) => { });
        Fails(Run(device.Port), "does not answer");
    }

    [Fact]
    public void The_wrong_baud_rate()
    {
        // At the wrong rate, what the other side sends arrives as noise.
        var random = new Random(6);
        using var device = new Served((port, stop) =>
        {
            for (byte[] bytes = new byte[64]; !stop.IsCancellationRequested;)
            {
                int count = port.Read(bytes, 20);
                random.NextBytes(bytes);
                port.Write(bytes, count);
            }
        });
        Fails(Run(device.Port), "no valid reply. Check the baud rate");
    }

    [Fact]
    public void Another_protocol_version()
    {
        using var device = new Served((port, stop) =>
        {
            var reader = new FrameReader();
            for (byte[] bytes = new byte[64]; !stop.IsCancellationRequested;)
            {
                if (bytes[..port.Read(bytes, 20)].Any(value => reader.Push(value)))
                {
                    byte[] reply = Wire.Encode(
                        0x81, reader.Frame.Sequence, frame => frame.PutInt((int)Result.WrongVersion | (9 << 8)));
                    port.Write(reply, reply.Length);
                }
            }
        });
        Fails(Run(device.Port), "protocol version 9, and this program version 1");
    }

    [Theory]
    [InlineData("stream", "reboot", "has restarted")]
    [InlineData("lockstep", "reboot", "has restarted")]
    [InlineData("stream", "unplug", "is gone")]
    [InlineData("lockstep", "unplug", "is gone")]
    [InlineData("stream", "hang", "does not answer")]
    [InlineData("lockstep", "hang", "does not answer")]
    public void A_fault_in_mid_run_keeps_the_trace_so_far(string mode, string fault, string message)
    {
        using var device = new Served((port, stop) =>
        {
            using var first = CancellationTokenSource.CreateLinkedTokenSource(stop);
            new VirtualDevice().Serve(new TripwirePort(port, 60_000, first.Cancel), first.Token);
            if (fault == "reboot")
            {
                new VirtualDevice().Serve(port, stop);
            }
            else if (fault == "unplug")
            {
                port.Dispose();
            }
        });
        Fails(Run(device.Port, "--mode", mode), message);
        KeptInPart();
    }

    [Theory]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public void An_interrupt_stops_the_converter_and_keeps_the_data(string signal)
    {
        using var started = new ManualResetEventSlim();
        var wire = new Wire();
        using var device = new Served((port, stop) =>
        {
            var watched = new TripwirePort(port, 60_000, started.Set);
            for (byte[] bytes = new byte[256]; !stop.IsCancellationRequested;)
            {
                wire.Write(bytes, watched.Read(bytes, 20));
                byte[] reply = wire.Drain();
                port.Write(reply, reply.Length);
            }
        });
        string[] command = ["dotnet", Shell.DcvocDll, .. Arguments(device.Port), "--set", "duration_s=100000"];

        // Under nohup the test's children would ignore a hang-up. Only GNU env can undo that.
        Needs.That(signal != "HUP" || OperatingSystem.IsLinux(), "It needs GNU env.");
        using Process run = Shell.Start("env", signal == "HUP" ? ["--default-signal=HUP", .. command] : command);
        Assert.True(started.Wait(TimeSpan.FromMinutes(1), TestContext.Current.CancellationToken));

        // The same handler takes Ctrl-C, which a test runner's children may inherit as ignored.
        Shell.Run("sh", ["-c", $"kill -{signal} {run.Id}"]);
        ShellResult result = Shell.Finish(run);
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("Interrupted", result.Output);
        Assert.Equal((Mode.Power, ConverterState.Idle), (wire.Engine.Mode, wire.Engine.State));
        KeptInPart();
    }

    private static void Fails(ShellResult result, string message)
    {
        string error = Assert.Single(result.Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.Contains(message, error);
        Assert.DoesNotContain("   at ", result.Error);
        Assert.Equal(3, result.ExitCode);
    }

    private string[] Arguments(string port) => ["run", "--port", port, "--out", _scratch["out"]];

    private ShellResult Run(string port, params string[] more) => Shell.Dcvoc([.. Arguments(port), .. more]);

    private void KeptInPart()
    {
        JsonNode summary = JsonNode.Parse(File.ReadAllText(_scratch["out/summary.json"]))!;
        Assert.True((bool)summary["partial"]!);
        Assert.False((bool)summary["verdicts"]!["passed"]!);
        Assert.InRange(File.ReadLines(_scratch["out/trace.csv"]).Count(), 200, int.MaxValue);
        Assert.Contains("Partial", File.ReadAllText(_scratch["out/report.html"]));
    }
}
