using System.Net;
using System.Net.NetworkInformation;
using System.Net.WebSockets;
using System.Text.Json.Nodes;
using Dcvoc.Bench.Desk;
using Dcvoc.Firmware;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Texts = System.Collections.Generic.Dictionary<string, string>;

namespace Dcvoc.Bench.Tests;

public sealed class ServerTests : IDisposable
{
    private static readonly object s_armPower = new { mode = "power", confirm = "ARM" };

    private readonly Cable _cable = new();

    [Theory]
    [InlineData("Origin", "http://example.com")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Host", "example.com")]
    [InlineData("Host", "localhost.example.com")]
    public async Task A_foreign_command_or_WebSocket_is_refused(string header, string value)
    {
        using var bench = new TestBench(_cable.Source);
        bench.Http.DefaultRequestHeaders.Add(header, value);
        Assert.Contains("only its own page", await bench.Try("arm", new { mode = "stream" }));
        Assert.Contains("403", (await Assert.ThrowsAsync<WebSocketException>(() => bench.Watch(header, value))).Message);

        bench.Http.DefaultRequestHeaders.Clear();
        await bench.Until("state", "idle");
        (await bench.Watch("Origin", $"http://{bench.Url.Authority}")).Dispose();
    }

    [Fact]
    public void It_listens_on_loopback_only_and_a_second_bench_is_told_that_the_port_is_taken()
    {
        using var bench = new TestBench(_cable.Source);
        IPEndPoint[] listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        Assert.Equal([IPAddress.Loopback], listeners.Where(end => end.Port == bench.Url.Port).Select(end => end.Address));

        using var scratch = new Scratch();
        ShellResult second =
            Shell.Dcvoc("bench", "--no-browser", "--storage", scratch.Folder, "--http-port", $"{bench.Url.Port}");
        Assert.Equal((2, ""), (second.ExitCode, second.Output));
        Assert.StartsWith($"error: Port {bench.Url.Port} is in use by another program", second.Error);
    }

    [Fact]
    public async Task Real_power_needs_its_mode_a_confirmation_and_a_page_and_ends_with_the_page()
    {
        using var bench = new TestBench(_cable.Source);
        using (await bench.Watch())
        {
            Assert.Contains("not in the mode", await bench.Try("arm", s_armPower));
            await bench.Do("mode", new { mode = "power" });
            Assert.Contains("not in the mode", await bench.Try("arm", new { mode = "stream" }));
            Assert.Contains("Type ARM", await bench.Try("arm", new { mode = "power" }));
            await bench.Do("arm", s_armPower);
            await bench.Until("state", "running");

            Assert.Contains("only while the converter is stopped", await bench.Try("set", new { law = "pll" }));
            Assert.Contains("cannot be saved", await bench.Try("save"));
            Assert.Contains("Stop the converter", await bench.Try("mode", new { mode = "stream" }));
            Assert.Contains("need HIL", await bench.Try("event", new { kind = "sag" }));
            await bench.Until("state", "running");
        }

        await bench.Until("state", "idle");
        Assert.Contains("needs an open page", await bench.Try("arm", s_armPower));
    }

    [Fact]
    public async Task A_stop_given_while_the_cable_is_out_is_carried_out_when_it_is_back()
    {
        ArmPower(linkTimeoutS: 600);
        using var bench = new TestBench(_cable.Source);
        using ClientWebSocket page = await bench.Watch();
        Assert.Equal("power", (string?)(await bench.Until("state", "running"))["mode"]);

        _cable.Pulled = true;
        await bench.Until("problem", "The cable is out.");
        Assert.Contains("as soon as it is back", await bench.Try("stop"));
        Assert.Contains("not connected", await bench.Try("arm", s_armPower));
        _cable.Pulled = false;
        Assert.Equal(2, (int)(await bench.Until("state", "idle"))["connection"]!);
    }

    [Fact]
    public async Task A_trip_of_real_power_stays_latched_when_the_bench_connects()
    {
        ArmPower(linkTimeoutS: 0.1);
        await Task.Delay(400, TestBench.Cancel);
        using var bench = new TestBench(_cable.Source);
        Assert.Contains("Clear the trip", await bench.Try("mode", new { mode = "stream" }));
        await bench.Until("trip", "link_lost");
        await bench.Do("clear");
        await bench.Until("state", "idle");
    }

    [Fact]
    public async Task The_bench_does_not_keep_on_what_a_dead_owner_armed()
    {
        using (DeviceLink link = _cable.Connect())
        {
            link.SetParameters([(Parameters.LinkTimeout, 2 * Parameter.Scale)]);
            link.Channel.Owner = 1;
            link.Arm(Mode.Power);
        }

        using var bench = new TestBench(_cable.Source);
        using ClientWebSocket page = await bench.Watch();
        await bench.Until("trip", "link_lost");
    }

    /// <summary>With the limit at 0.8 pu the scan waits for seconds for a calm that never comes.</summary>
    [Theory]
    [InlineData(0.8)]
    [InlineData(1.2)]
    public async Task A_lease_ends_on_time_during_a_scan(double limitPu)
    {
        using var bench = new TestBench(_cable.Source);
        using ClientWebSocket page = await bench.Watch();
        await bench.Do("set", new { i_max_pu = limitPu });
        await bench.Do("mode", new { mode = "power" });
        await bench.Do("arm", s_armPower);
        await bench.Settle(0.5);
        await bench.Ask("lease", new { timeout_s = 0.5 });
        double dueMs = FrameChannel.NowMs + 500;
        (await bench.Send("scan", new { mode = "power" })).Dispose();
        await bench.Until("state", "idle");
        Assert.InRange(_cable.StoppedAtMs - dueMs, -400, 1000);
    }

    [Fact]
    public async Task A_guest_that_waits_does_not_end_a_scan()
    {
        using var bench = new TestBench(_cable.Source);
        using var guest = new DeviceLink(new GuestPort($"bench:{bench.Url.Port}", SerialLine.DefaultBaud));
        await bench.Ask("scan", new { mode = "stream", from_hz = 500, per_decade = 1 });
        Task<JsonNode> scan = bench.Ask("scan?timeout_s=120");
        while (!scan.IsCompleted)
        {
            guest.Status();
            await Task.Delay(20, TestBench.Cancel);
        }

        Assert.Empty((await scan)["warnings"]!.AsArray());
    }

    [Theory]
    [InlineData("power")]
    [InlineData("stream")]
    public async Task A_soft_stop_takes_the_current_down_before_the_gates_go_off(string mode)
    {
        using var bench = new TestBench(_cable.Source);
        using ClientWebSocket page = await bench.Watch();
        await bench.Do("set", new { sensor_check = false });
        await bench.Do("mode", new { mode });
        await bench.Do("arm", new { mode, confirm = "ARM" });
        Assert.Contains("sensor_check", (string?)(await bench.Settle(0.5))["weak_protections"]![0]);
        var settings = new { signals = new[] { "p" }, trigger = "falling", level = 0.5 };
        await bench.Ask("scope", new { run = "once", settings });
        await bench.Settle(0.7);
        await bench.Ask("stop/soft", new { });
        await bench.Ask("wait", new { state = "idle", timeout_s = 0 });
        JsonArray p = (await bench.Ask("capture?timeout_s=60"))["capture"]!["channels"]![0]!["values"]!.AsArray();
        Assert.InRange(p.Count(value => (double)value! is > 0.2 and < 0.8), 100, 2048);
    }

    [Fact]
    public async Task Ending_the_bench_stops_real_power()
    {
        ArmPower(linkTimeoutS: 600);
        using (var bench = new TestBench(_cable.Source))
        {
            await bench.Until("armed", "true");
        }

        using DeviceLink link = _cable.Connect();
        Assert.Equal(ConverterState.Idle, link.Status().Flags.State);
    }

    [Fact]
    public async Task HIL_resumes_after_a_change_of_law_but_not_after_a_reconnect()
    {
        using var bench = new TestBench(_cable.Source);
        await bench.Do("set", new { law = "pll" });
        await bench.Until("state", "idle");
        await bench.Do("arm", new { mode = "stream" });
        await bench.Do("set", new { law = "dcvoc", numeric = "float", sample_rate_hz = "20000", nominal_hz = "60" });
        await bench.Until("state", "running");
        Assert.Contains("must be below", await bench.Try("set", new { law = "pll", i_max_pu = "2" }));
        await bench.Until("state", "running");

        _cable.Dead = true;
        await bench.Until("problem", "No answer from the cable.");
        Assert.Contains("does not answer", await bench.Try("arm", new { mode = "stream" }));
        _cable.Dead = false;
        JsonNode back = await bench.Until("connection", "2");
        Assert.Equal(("stream", "idle"), ((string?)back["mode"], (string?)back["state"]));
    }

    [Fact]
    public async Task Bad_requests_are_explained_and_leave_the_link_up()
    {
        using var bench = new TestBench(_cable.Source);
        Assert.Contains("0.1 to 400", await bench.Try("set", new { kp = "1e9" }));
        Assert.Contains("null", await bench.Try("set", new Texts { ["kp"] = null! }));
        Assert.Contains("empty", await bench.Try("grid"));
        Assert.Contains("grid.scr = 0 is out of range", await bench.Try("grid", new { scr = "0" }));
        Assert.Contains("retained_pu = 2 is out of range", await bench.Try("event", new { retained_pu = "2" }));
        Assert.Contains("power or stream", await bench.Try("mode", new { mode = "lockstep" }));
        Assert.Contains("no such signal", await bench.Try(
            "scope", new { run = "once", settings = new { signals = new[] { 99 }, trigger = "now" } }));
        Assert.Contains("Load a recording", await bench.Try("play"));
        Assert.Contains("No file", await bench.Try("recording"));
        Assert.Contains("It takes timeout_s, id", await bench.Refused(400, "capture?timeout=1"));
        await bench.Ask("stop?anything=1", new { });
        (double, int, double)[] absurd = [(1e300, 0, 50), (1e-300, 0, 50), (1, int.MinValue, 50), (1, 0, 1e300)];
        foreach ((double step_s, int trigger_index, double nominal_hz) in absurd)
        {
            object[] channels = [new { name = "p", unit = "pu", values = new[] { 1, 2 } }];
            Assert.Contains("A capture needs", await bench.Refused(
                400, "export?format=cfg", new { cause = "now", step_s, trigger_index, nominal_hz, channels }));
        }

        Assert.Equal(1, (int)(await bench.Until("state", "idle"))["connection"]!);
    }

    [Fact]
    public void Lost_rows_show_as_a_jump_in_the_numbers_also_where_the_count_wraps()
    {
        var audience = new Blocks();
        var feed = new RowFeed(audience);
        feed.Restart(0.001, 50);
        foreach (int number in new[] { 0, 1, 40_000, 65_535, 0, 1, 5, 9 })
        {
            feed.Add(new Row(1, 1, 1, 0, default, number));
        }

        Assert.Equal([(1, 2), (40_001, 1), (65_536, 3), (65_542, 1)], audience.Seen);
    }

    public void Dispose() => _cable.Dispose();

    private void ArmPower(double linkTimeoutS)
    {
        using DeviceLink link = _cable.Connect();
        link.SetParameters([(Parameters.LinkTimeout, Parameter.Millionths(linkTimeoutS))]);
        link.Arm(Mode.Power);
    }

    private sealed class Blocks : IAudience
    {
        public List<(double First, int Rows)> Seen { get; } = [];

        public int Count => 1;

        public void Publish(string type, object message) => Assert.Fail("Rows are not JSON.");

        public void SendRows(byte[] block) => Seen.Add((BitConverter.ToDouble(block), (block.Length - 16) / 28));
    }
}
