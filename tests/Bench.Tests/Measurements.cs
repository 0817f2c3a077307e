using System.Diagnostics;
using System.Text.Json;
using Microsoft.Playwright;

namespace Dcvoc.Bench.Tests;

/// <summary>The figures of docs/figures/link.md. They take minutes, so they run only when asked for.</summary>
public sealed class Measurements(Browser browser, ITestOutputHelper output) : IClassFixture<Browser>
{
    /// <summary>Does what a user does, and returns the milliseconds until the rolling plot is drawn with another value.</summary>
    private const string TimeToPlot = """
        ([name, selector, value]) => new Promise((done) => {
          const pen = document.getElementById('rolling-plot').getContext('2d');
          let before, start;
          pen.fillText = (text, x, y) => {
            CanvasRenderingContext2D.prototype.fillText.call(pen, text, x, y);
            if (!text.startsWith(`${name} `)) return;
            const shown = Number(text.split(' ')[1]);
            if (start === undefined) before = shown;
            else if (Math.abs(shown - before) > 0.005) done(performance.now() - start);
          };
          setTimeout(() => {
            const control = document.querySelector(selector);
            start = performance.now();
            if (value === null) return control.click();
            control.value = value;
            control.dispatchEvent(new Event('input'));
            control.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', bubbles: true }));
          }, 1500 + 50 * Math.random());
        })
        """;

    [Theory(Explicit = true)]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Delays(bool pacedAsABoard)
    {
        using var cable = new Cable(pacedAsABoard);
        using var bench = new TestBench(cable.Source);
        IPage page = await Start(bench.Url);
        await page.FillAsync("#duration", "0.1");
        double setPoint = await Longest("set point to plot", n =>
            page.EvaluateAsync<double>(TimeToPlot, new[] { "q", "[id='control.q_ref_pu']", n % 2 == 0 ? "0.3" : "0" }));
        double sag = await Longest("sag to plot", _ =>
            page.EvaluateAsync<double>(TimeToPlot, new[] { "u", "[data-kind=sag] button", null }));
        double gone = await Longest("port gone to NO DEVICE", _ => TimeToNotice(page, away => cable.Pulled = away));
        double silent = await Longest("device silent to NO DEVICE", _ => TimeToNotice(page, away => cable.Dead = away));
        Assert.InRange(Math.Max(setPoint, sag), 0, 200);
        Assert.InRange(Math.Max(gone, silent), 0, 1000);
    }

    [Fact(Explicit = true)]
    public async Task Memory()
    {
        using var scratch = new Scratch();
        using Process host =
            Shell.Start("dotnet", [Shell.DcvocDll, "bench", "--no-browser", "--http-port", "0", "--storage", scratch.Folder]);
        try
        {
            IPage page = await Start(new Uri((await host.StandardOutput.ReadLineAsync(TestBench.Cancel))!));
            ICDPSession tab = await page.Context.NewCDPSessionAsync(page);
            ICDPSession chromium = await page.Context.Browser!.NewBrowserCDPSessionAsync();
            var samples = new List<(double Host, double Heap)>();
            for (var clock = Stopwatch.StartNew(); samples.Count < 12;)
            {
                // A sag, and so a capture, every five seconds.
                for (; clock.Elapsed.TotalMinutes < samples.Count + 1; await Task.Delay(5000, TestBench.Cancel))
                {
                    await page.ClickAsync("[data-kind=sag] button");
                }

                double heap = await LiveHeap(tab);
                JsonElement processes = (await chromium.SendAsync("SystemInfo.getProcessInfo"))!.Value.GetProperty("processInfo");
                double renderer = processes.EnumerateArray().Where(p => p.GetProperty("type").GetString() == "renderer")
                    .Max(p => Megabytes(p.GetProperty("id").GetInt32()));
                samples.Add((Megabytes(host.Id), heap));
                output.WriteLine($"minute {samples.Count}: host {samples[^1].Host:F1} MB, renderer {renderer:F1} MB, " +
                    $"script heap {heap:F2} MB, host CPU {host.TotalProcessorTime.TotalSeconds:F0} s");
            }

            Assert.InRange(samples[^1].Host / samples[1].Host, 0, 1.1);
            Assert.InRange(samples[^1].Heap / samples[1].Heap, 0, 1.1);
        }
        finally
        {
            host.Kill();
        }
    }

    /// <summary>The least of several readings: a frame drawn between the collection and the reading adds its garbage.</summary>
    private static async Task<double> LiveHeap(ICDPSession tab)
    {
        double least = double.PositiveInfinity;
        for (int n = 0; n < 5; n++)
        {
            await tab.SendAsync("HeapProfiler.collectGarbage");
            least = Math.Min(least, (await tab.SendAsync("Runtime.getHeapUsage"))!.Value.GetProperty("usedSize").GetDouble());
        }

        return least / 1e6;
    }

    private static double Megabytes(int id)
    {
        using var process = Process.GetProcessById(id);
        return process.WorkingSet64 / 1e6;
    }

    private static async Task<double> TimeToNotice(IPage page, Action<bool> setAway)
    {
        var clock = Stopwatch.StartNew();
        setAway(true);
        await page.EvaluateAsync("""
            new Promise((done) => {
              const look = () => document.body.dataset.mode === 'away' ? done() : requestAnimationFrame(look);
              look();
            })
            """);
        double ms = clock.Elapsed.TotalMilliseconds;
        setAway(false);
        await page.WaitForSelectorAsync("[data-mode=stream]");
        return ms;
    }

    private async Task<IPage> Start(Uri url)
    {
        IPage page = await browser.Open(url, []);
        await page.WaitForSelectorAsync("#state:text-is('idle')");
        await page.ClickAsync("#start");
        await page.WaitForSelectorAsync("#state:text-is('running')");
        return page;
    }

    private async Task<double> Longest(string name, Func<int, Task<double>> measure)
    {
        double[] times = new double[20];
        for (int n = 0; n < times.Length; n++)
        {
            times[n] = await measure(n);
        }

        Array.Sort(times);
        output.WriteLine($"{name}: median {times[times.Length / 2]:F0} ms, longest {times[^1]:F0} ms");
        return times[^1];
    }
}
