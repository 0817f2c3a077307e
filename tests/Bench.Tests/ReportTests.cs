using System.Xml.Linq;
using Dcvoc.Host.Comparing;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Dcvoc.Bench.Tests;

/// <summary>The reports of a run and of a comparison, in a browser.</summary>
public sealed class ReportTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(960, false)]
    [InlineData(1366, false)]
    [InlineData(960, true)]
    [InlineData(1366, true)]
    public async Task A_report_fits_zooms_switches_units_and_saves_what_it_shows(int width, bool comparison)
    {
        RunResult run = Run("a", 30);
        Run("b", 60);
        (comparison
            ? new Comparison([Compared.Load(_scratch["a"]), Compared.Load(_scratch["b"])], null, null, null).Page()
            : RunReport.Of(run, "A two-phase sag", null)).SaveIn(_scratch.Folder, withFigures: false);
        List<string> faults = [];
        IPage page = await browser.Open(new Uri(_scratch["report.html"]), faults);
        await page.SetViewportSizeAsync(width, 768);
        Assert.True(
            await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"), "The page is too wide.");

        ILocator power = page.Locator("figure[data-file='plot-active-power.svg']");
        ILocator frequency = page.Locator("figure[data-file='plot-frequency.svg']");
        LocatorBoundingBoxResult box = (await power.Locator(".frame polygon").First.BoundingBoxAsync())!;
        Assert.InRange(box.Width, 340, 480);

        // The run lasts 2 s, so this picks 0.9 to 1.3 s. The other plots follow.
        await page.Mouse.MoveAsync(box.X + (0.45f * box.Width), box.Y + 50);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(box.X + (0.65f * box.Width), box.Y + 55);
        await page.Mouse.UpAsync();
        await Expect(frequency.Locator(".ticks")).ToContainTextAsync("1.11.2");
        await Expect(frequency.Locator(".ticks")).Not.ToContainTextAsync("1.5");

        // The line still stands where the new ticks say: at 0.95 s it is at the set point of 0.8 pu, which is 5.54 kW.
        Assert.Equal(0.8, await ValueAt(power, 0.95), 0.03);
        await page.GetByRole(AriaRole.Button, new() { Name = "Show physical units" }).ClickAsync();
        await Expect(power.Locator(".y-title")).ToHaveTextAsync("p (kW)");
        Assert.Equal(5.54, await ValueAt(power, 0.95), 0.2);
        await Expect(page.Locator("td:visible", new() { HasTextRegex = new(@"^\d+ W$") }).First).ToBeVisibleAsync();
        await Expect(page.Locator("td:visible", new() { HasTextRegex = new(@"\d pu$") })).ToHaveCountAsync(0);

        IDownload download = await page.RunAndWaitForDownloadAsync(() => power.GetByText("Save SVG").ClickAsync());
        XElement saved = XElement.Load(await download.PathAsync());
        Assert.Equal(("plot-active-power.svg", "3.5in"), (download.SuggestedFilename, (string?)saved.Attribute("width")));
        Assert.Matches(@"(?s)1\.1.*1\.2.*p \(kW\)", saved.Value);

        await power.GetByText("Reset").ClickAsync();
        await Expect(frequency.Locator(".ticks")).ToContainTextAsync("1.5");
        Assert.Empty(faults);
    }

    /// <summary>Reads the top line off the figure as a person would, by the grid lines and their labels.</summary>
    private static Task<double> ValueAt(ILocator figure, double timeS) => figure.EvaluateAsync<double>(
        """
        (figure, time) => {
          const ticks = (upright) => [...figure.querySelectorAll('.ticks text')]
            .map((text) => [Number(text.textContent), text.previousElementSibling.points])
            .filter(([, mark]) => (mark[0].x === mark[1].x) === upright)
              .map(([value, mark]) => [value, upright ? mark[0].x : mark[0].y]);
          const through = ([a, b], x) => a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]);
          const x = through(ticks(true), time);
          const line = [...figure.querySelectorAll('.data > polyline[stroke="#0072b2"]')].pop();
          const y = [...line.points].findLast((point) => point.x <= x).y;
          return through(ticks(false).map(([value, place]) => [place, value]), y);
        }
        """,
        timeS);

    private RunResult Run(string name, int kp)
    {
        Scenario scenario = new Scenario([]).With(
            "duration_s=2", "p_ref_pu=0.8", $"kp={kp}", "event.at_s=1", "event.duration_s=0.25",
            "event.type=C", "event.retained_pu=0.5");
        var run = new RunResult(new TestPlan(scenario), Rig.InProcess, _scratch[name], [], _ => { }, default);
        run.SaveSummary(_scratch[name]);
        return run;
    }
}
