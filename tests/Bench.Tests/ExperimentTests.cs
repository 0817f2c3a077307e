using System.IO.Compression;
using System.Net.WebSockets;
using System.Text.Json.Nodes;
using Dcvoc.Bench.Desk;
using Dcvoc.Bench.Web;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Plant;

namespace Dcvoc.Bench.Tests;

/// <summary>What scripts use: leases, waits, steps, logs, scans and overlays.</summary>
public sealed class ExperimentTests : IDisposable
{
    private static readonly object s_armPower = new { mode = "power", confirm = "ARM" };
    private static readonly object s_empty = new { };

    private readonly Cable _cable = new();
    private readonly Scratch _scratch = new();

    [Fact]
    public async Task A_lease_that_runs_out_stops_real_power_although_a_page_is_open()
    {
        using var bench = new TestBench(_cable.Source);
        using ClientWebSocket page = await bench.Watch();
        await bench.Ask("mode", s_armPower);
        await bench.Ask("arm", s_armPower);
        await bench.Until("state", "running");
        string id = (string)(await bench.Ask("lease", new { timeout_s = 0.1 }))["id"]!;
        await bench.Until("state", "idle");
        bench.Http.DefaultRequestHeaders.Add(Api.LeaseHeader, id);
        Assert.Contains("run out", await bench.Refused(410, "arm", s_armPower));
        await bench.Ask("stop", s_empty);
    }

    [Fact]
    public async Task A_lease_stands_in_for_a_page_until_it_is_ended()
    {
        using var bench = new TestBench(_cable.Source);
        await bench.Ask("mode", s_armPower);
        Assert.Contains("or a lease", await bench.Refused(400, "arm", s_armPower));
        string id = (string)(await bench.Ask("lease", new { timeout_s = 600 }))["id"]!;
        await bench.Ask("arm", s_armPower);
        await bench.Settle(2.2);
        await bench.Ask("lease/end", new { id });
        await bench.Ask("wait", new { state = "idle", timeout_s = 0 });
    }

    [Fact]
    public async Task A_step_is_captured_at_time_zero_and_rises_as_its_ramp_says()
    {
        using var bench = new TestBench(_cable.Source);
        await bench.Ask("set", new { p_ref_pu = 0.3, ramp_pu_per_s = 1 });
        await bench.Start();
        await bench.Ask("step", new { set = new { p_ref_pu = 0.8 }, duration_s = 1 });
        JsonNode shot = await bench.Ask("capture?timeout_s=120");

        // A slow ramp of 0.5 pu at 1 pu/s takes 0.4 s from 10 to 90%, and reaches 90% after 0.45 s and the law's lag of 1/kp.
        JsonNode p = shot["steps"]!["p"]!;
        Assert.Equal(0.3, (double)p["initial"]!, 0.01);
        Assert.Equal(0.8, (double)p["final"]!, 0.01);
        Assert.Equal(0.4, (double)p["rise_s"]!, 0.02);
        Assert.Equal(0.45 + (1 / 60.0), (double)p["response_s"]!, 0.01);
        Assert.Null(shot["steps"]!["q"]!["rise_s"]);
        Assert.Equal(0.8, (double)shot["capture"]!["settings"]!["control.p_ref_pu"]!);
        Assert.Equal(0.3, (double)shot["capture"]!["settings_before"]!["control.p_ref_pu"]!);
        Assert.InRange((2048 - (int)shot["capture"]!["trigger_index"]!) * (double)shot["capture"]!["step_s"]!, 1, 1.2);
        Assert.StartsWith("t_s,p_pu,q_pu", await bench.Http.GetStringAsync("api/v1/capture?format=csv", TestBench.Cancel));
    }

    [Fact]
    public void A_step_under_ripple_is_measured_on_the_mean_over_a_cycle_and_a_wave_makes_none()
    {
        const double LagS = 0.1;
        float[] values = [.. Enumerable.Range(-400, 2048).Select(n => n / 2000.0)
            .Select(t => (float)((t < 0 ? 0 : 1 - Math.Exp(-t / LagS)) + (0.1 * Math.Sin(Math.Tau * 100 * t))))];
        float[] wave = [.. Enumerable.Range(0, 2048).Select(n => n < 400 ? (float)Math.Sin(n * Math.Tau * 47 / 2000) : 0)];
        var shot =
            Shot.Of(1, default, new Capture("now", 1 / 2000.0, 400, 50, [new("p", "pu", values), new("ia", "pu", wave)]), []);
        Assert.Null(shot.Steps["ia"].RiseS);
        Assert.Equal(LagS * Math.Log(9), shot.Steps["p"].RiseS!.Value, 0.005);
        Assert.Contains("p ripples", Assert.Single(shot.Warnings));
    }

    [Fact]
    public async Task A_step_that_would_show_nothing_is_refused_and_a_stop_drops_one_that_waits()
    {
        using var bench = new TestBench(_cable.Source);
        Assert.Contains("not running", await bench.Refused(400, "step", new { set = new { p_ref_pu = 0.5 } }));
        await bench.Start();
        Assert.Contains("changes nothing", await bench.Refused(400, "step", new { set = new { p_ref_pu = 1 } }));
        Assert.Contains("stopped", await bench.Refused(400, "step", new { set = new { law = "pll" } }));
        Assert.Contains("duration_s", await bench.Refused(400, "step", new { set = new { kp = 9 }, duration_s = 1e4 }));

        Assert.Contains(
            "nearest is iq", await bench.Refused(400, "step", new { set = new { kp = 9 }, signals = new[] { "iqq" } }));
        await bench.Ask("step", new { set = new { p_ref_pu = 0.5 }, duration_s = 160 });
        Assert.Contains("no capture yet", await bench.Refused(504, "capture?timeout_s=0"));
        await bench.Ask("stop", s_empty);
        Assert.Contains("The step was not made", await bench.Refused(400, "capture"));
        Assert.Equal(1, (double)(await bench.Ask("parameters"))["control.p_ref_pu"]!);
    }

    [Fact]
    public async Task A_wait_ends_on_a_trip_or_in_time_and_bad_requests_are_explained()
    {
        using var bench = new TestBench(_cable.Source);
        Assert.Contains("it is idle", await bench.Refused(504, "wait", new { state = "running", timeout_s = 0.05 }));
        Assert.Contains(
            "at $.timout_s. It must be a JSON object of state, steady_s, timeout_s.",
            await bench.Refused(400, "wait", new { state = "running", timout_s = 1 }));
        Assert.Contains("one of idle, synchronising", await bench.Refused(400, "wait", new { state = "runing" }));
        Assert.Contains("0 or more", await bench.Refused(400, "capture?timeout_s=NaN"));
        Assert.Contains("0.1 to 600", await bench.Refused(400, "lease", new { timeout_s = 0 }));
        Assert.Contains("POST /api/v1/stop", await bench.Refused(404, "stop"));
        Assert.Contains("GET /api/v1/status", await bench.Refused(404, "staus"));
        Assert.Contains("not a plain name", await bench.Refused(400, "log", new { name = "../x" }));

        await bench.Ask("set", new { dc_max_pu = 2.3 });
        await bench.Ask("arm", new { mode = "stream" });
        Assert.Contains("dc overvoltage", await bench.Refused(409, "wait", new { state = "running", timeout_s = 120 }));
    }

    [Fact]
    public async Task A_log_is_readable_while_it_grows_and_its_journal_tells_what_changed()
    {
        using var bench = new TestBench(_cable.Source);
        await File.WriteAllTextAsync(Path.Combine(bench.Folder, "soak.csv"), "earlier", TestBench.Cancel);
        string path = (string)(await bench.Ask("log", new { name = "soak.csv", period_s = 0.1 }))["path"]!;
        Assert.Equal(Path.Combine(bench.Folder, "soak-2.csv"), path);
        Assert.Contains("still being written", await bench.Refused(400, "log", s_empty));
        await bench.Start();
        await bench.Ask("set", new { p_ref_pu = 0.5 });
        await bench.Settle(1);
        Assert.NotEqual(0, new FileInfo(path).Length);

        int rows = (int)(await bench.Ask("log/end", s_empty))["rows"]!;
        string[] lines = await File.ReadAllLinesAsync(path, TestBench.Cancel);
        Assert.Equal(rows + 1, lines.Length);
        Assert.Equal(0.5, double.Parse(lines[^2].Split(',')[Array.IndexOf(lines[0].Split(','), "p_pu")]), 0.01);
        JsonNode[] journal = [.. File.ReadLines(Path.ChangeExtension(path, ".jsonl")).Select(line => JsonNode.Parse(line)!)];
        Assert.Equal((1, 1.0), ((int)journal[0]["format_version"]!, (double)journal[0]["parameters"]!["control.p_ref_pu"]!));
        Assert.Equal(["synchronising", "running"], journal.Select(entry => (string?)entry["state"]).OfType<string>().TakeLast(2));
        Assert.Equal(0.5, (double)journal[^1]["parameters"]!["control.p_ref_pu"]!);
    }

    [Fact]
    public void A_row_of_a_log_keeps_the_extremes_and_the_time_also_after_ten_hours()
    {
        var log = new TelemetryLog(new Shelf(_scratch.Folder), "a", 0.02, new ParameterSet());
        foreach (int n in Enumerable.Range(0, 20).Concat(Enumerable.Range(36_000_000, 20)))
        {
            var flags = new ConverterFlags((int)(n == 7 ? ConverterState.RidingThrough : ConverterState.Running));
            log.Add(new Reading(5 + (n / 1000.0), n == 7 ? 0.2 : 1, 1, n == 7 ? 1.5 : 1, 0.5, 0, 50, flags));
        }

        log.Dispose();
        Assert.Equal(File.ReadAllLines(TestBench.Sample("log-v1.csv")), File.ReadAllLines(_scratch["a.csv"]));
    }

    [Fact]
    public async Task A_scan_finds_the_loop_of_the_model_and_a_stop_ends_one_with_real_power()
    {
        using var bench = new TestBench(_cable.Source);
        Assert.Contains("not in the mode", await bench.Refused(400, "scan", new { mode = "power" }));
        await bench.Ask("scan", new { mode = "stream", from_hz = 100, per_decade = 4 });
        JsonNode loop = (await bench.Ask("scan?timeout_s=120"))["loop"]![0]!;
        Assert.InRange((double)loop["margins"]!["phase"]!["margin"]!, 20, 90);
        Assert.Equal((double)loop["model"]!["db"]![0]!, (double)loop["measured"]!["db"]![0]!, 0.5);
        await bench.Start();

        await bench.Ask("lease", new { timeout_s = 600 });
        await bench.Ask("mode", s_armPower);
        Assert.Contains("never arms", await bench.Refused(400, "scan", new { mode = "power" }));
        await bench.Ask("arm", s_armPower);
        await bench.Settle(0.5);
        await bench.Ask("scan", new { mode = "power", from_hz = 0.1 });
        Assert.Contains("scan is running", await bench.Refused(400, "set", new { kp = 9 }));
        await bench.Ask("stop", s_empty);
        await bench.Ask("wait", new { state = "idle", timeout_s = 0 });
        Assert.Contains("ended early", (await bench.Ask("scan"))["warnings"]!.ToJsonString());

        // A scan whose link breaks leaves the bench free.
        await bench.Ask("mode", new { mode = "stream" });
        await bench.Ask("scan", new { mode = "stream", from_hz = 0.1 });
        _cable.Pulled = true;
        await bench.Until("problem", "The cable is out.");
        _cable.Pulled = false;
        await bench.Until("connection", "2");
        await bench.Start();
    }

    [Fact]
    public async Task Overlays_outlast_the_bench_and_one_that_is_damaged_is_left_alone()
    {
        Directory.CreateDirectory(_scratch["overlays"]);
        File.Copy(TestBench.Sample("overlay-v1.json"), _scratch["overlays/old.json"]);
        File.Copy(TestBench.Sample("overlay-scan-v1.json"), _scratch["overlays/scan.json"]);
        _scratch.Write("overlays/cut.json", "{\"format_version\": 1, \"name\": ");
        _scratch.Write("overlays/newer.json", "{\"format_version\": 2}");
        using (var bench = new TestBench(_cable.Source, _scratch.Folder))
        {
            foreach (string name in new[] { "kp = 30", "kp = 30", "a/b", "gone" })
            {
                await bench.Ask("scope", new { run = "once", settings = new { signals = new[] { "ua" }, trigger = "now" } });
                await bench.Ask("overlay", new { id = (int)(await bench.Ask("capture?timeout_s=120"))["id"]!, name });
            }

            JsonNode kept = await bench.Ask("overlays");
            await bench.Ask("overlay", new { id = (int)kept[4]!["id"]!, name = "φ = 90°" });
            await bench.Ask("overlay/remove", new { id = (int)kept[5]!["id"]! });
        }

        using var again = new TestBench(_cable.Source, _scratch.Folder);
        Assert.Equal(
            ["kp = 60", "loop", "kp = 30", "kp = 30 (2)", "φ = 90°"],
            (await again.Ask("overlays")).AsArray().Select(o => (string?)o!["name"]));
        Assert.Equal(7, Directory.GetFiles(_scratch["overlays"]).Length);
        using var zip =
            new ZipArchive(new MemoryStream(await again.Http.GetByteArrayAsync("api/v1/overlays.zip", TestBench.Cancel)));
        Assert.Superset(
            new HashSet<string> { "kp_60.csv", "kp_60.csv.json", "loop.csv", "kp_30.csv", "kp_30_2.csv", "φ_90.csv" },
            zip.Entries.Select(e => e.Name).ToHashSet());
    }

    public void Dispose()
    {
        _cable.Dispose();
        _scratch.Dispose();
    }
}
