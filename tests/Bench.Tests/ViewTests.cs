using System.IO.Compression;
using System.Xml.Linq;
using Dcvoc.Bench.Desk;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Dcvoc.Bench.Tests;

/// <summary>Each view at two widths. With DCVOC_PICTURES set to a folder, they leave their pictures there.</summary>
public sealed class ViewTests(Browser browser) : PageTest(browser)
{
    /// <summary>The controls and readings that overlap another, are cut off by their panel, or leave the window.</summary>
    private const string Misplaced = """
        () => {
          const root = document.querySelector('dialog[open]') ?? document;
          const parts = [...root.querySelectorAll('h1, h2, header dd, button, input, select, canvas')]
            .filter((part) => part.checkVisibility() && !part.closest('#parameters, #overlay-list'))
            .map((part) => ({ part, box: part.getBoundingClientRect(), name: part.id || part.outerHTML.slice(0, 60) }));
          const outside = (box, frame) => box.right > frame.right + 1 || box.bottom > frame.bottom + 1;
          return parts.filter(({ part, box }) => outside(box, { right: innerWidth, bottom: innerHeight })
            || outside(box, (part.closest('.panel') ?? part).getBoundingClientRect())
            || (part.matches('h1, dd, button') && part.scrollWidth > part.clientWidth + 1)
            || parts.some(({ part: other, box: b }) => other !== part
              && box.left < b.right - 1 && b.left < box.right - 1 && box.top < b.bottom - 1 && b.top < box.bottom - 1))
            .map(({ name }) => name);
        }
        """;

    private static readonly string? s_pictures = Environment.GetEnvironmentVariable("DCVOC_PICTURES");

    [Theory]
    [InlineData(960)]
    [InlineData(1366)]
    public async Task Named_overlays_and_the_theme_outlast_a_reload_and_each_figure_is_saved(int width)
    {
        using TestBench bench = await Open(DeviceSource.Virtual(Scratch.Folder), width);
        await bench.Ask("set", new { p_ref_pu = 0.5 });
        await bench.Start();
        foreach (int kp in new[] { 30, 90 })
        {
            await bench.Ask("set", new { kp, p_ref_pu = 0.5 });
            await bench.Settle(0.5);
            await bench.Ask("step", new { set = new { p_ref_pu = 1 }, duration_s = 0.3 });
            await Expect(Id("overlay-name")).ToHaveAttributeAsync("placeholder", $"kp = {kp}");
            await Id("keep").ClickAsync();
            await Shows("notice", $"Kept as kp = {kp}");
        }

        await Look("overlays");
        await Id("theme").ClickAsync();
        await Page.ReloadAsync();
        await Expect(Id("scope")).ToHaveCSSAsync("background-color", "rgb(244, 246, 249)");
        await Page.GetByLabel("Name of kp = 90").FillAsync("fast <&>");
        await Page.Keyboard.PressAsync("Enter");
        await Shows("measures", "p, fast <&>");
        await Look("light");

        Assert.Superset(new HashSet<string> { "kp = 30", "fast <&>", "Time (ms)", "p (pu)" }, await Figure("scope", "steps"));
        Assert.Contains("Frequency (Hz)", await Figure("rolling", "live"));
        using (ZipArchive zip = await ZipFile.OpenReadAsync(await Save("export-overlays"), TestBench.Cancel))
        {
            Assert.Equal(["fast.csv", "fast.csv.json", "kp_30.csv", "kp_30.csv.json"], zip.Entries.Select(e => e.Name).Order());
        }

        await Page.GetByLabel("Show kp = 30").UncheckAsync();
        await Expect(Id("measures")).Not.ToContainTextAsync("kp = 30");
        await Page.GetByLabel("Remove fast <&>").ClickAsync();
        await Expect(Page.GetByLabel("Remove fast <&>")).ToHaveCountAsync(0);

        await bench.Ask(
            "scope", new { run = "once", settings = new { signals = new[] { "ua", "ub", "ia", "ib" }, trigger = "now" } });
        await bench.Ask("capture?timeout_s=120");
        await Page.GetByText("Spectrum").ClickAsync();
        await Shows("measures", "ua");
        if (width < 1280)
        {
            await Page.Locator("#grid .swap").ClickAsync();
        }

        await Look("spectrum");
        Assert.Contains("Voltage (dB pu)", await Figure("scope", "spectrum"));
        Assert.Contains("grid", await Figure("phasors", "phasors"));
    }

    [Theory]
    [InlineData(960)]
    [InlineData(1366)]
    public async Task The_Bode_view_compares_two_scans(int width)
    {
        using TestBench bench = await Open(DeviceSource.Virtual(Scratch.Folder), width);
        await Page.GetByText("Bode").ClickAsync();
        await Id("scan-from").FillAsync("50");
        await Id("scan").ClickAsync();
        await Shows("measures", "Margins");
        await Enter("overlay-name", "default");
        await Shows("notice", "Kept as default");
        await bench.Ask("set", new { bandwidth_hz = 200 });
        await Id("scan").ClickAsync();
        await Shows("measures", "latest: bandwidth_hz = 200");
        await Look("bode");

        // A slower loop crosses over earlier.
        IReadOnlyList<string> crossovers = await Page.Locator("#measures td:nth-child(3)").AllTextContentsAsync();
        Assert.InRange(double.Parse(crossovers[0]), 50, 0.9 * double.Parse(crossovers[1]));
        Assert.Equal("curve,source,f_hz,gain_db,phase_deg", (await Download("export-scope"))[0]);
        Assert.Superset(new HashSet<string> { "Loop gain (dB)", "100", "1000", "default" }, await Figure("scope", "bode"));
        await Id("curve").SelectOptionAsync("y_qq");
        await Expect(Id("measures")).Not.ToContainTextAsync("Margins");
        await Look("admittance");
    }

    [Theory]
    [InlineData(960)]
    [InlineData(1366)]
    public async Task A_converter_in_volts_and_amperes_is_tuned_armed_and_tripped_in_them(int width)
    {
        using TestBench bench = await Open(DeviceSource.Virtual(Scratch.Folder, Scenario.Load(TestBench.Converter)), width);
        await Expect(Page.GetByLabel("filter.l_h")).ToHaveValueAsync("8 mH");
        await Id("start").ClickAsync();
        await Shows("read-dc", "700 V");
        await Reads("read-p", 4.0);
        await Page.GetByLabel("control.p_ref_w").FillAsync("5 kW");
        await Page.Keyboard.PressAsync("ArrowUp");
        await Page.Keyboard.PressAsync("Enter");
        await Reads("read-p", 5.1);

        // Esc in the search box only clears it.
        await Id("filter").FillAsync("kp");
        await Page.Keyboard.PressAsync("Escape");
        await Expect(Id("filter")).ToHaveValueAsync("");
        await Expect(Id("control.law")).ToBeVisibleAsync();
        await Page.GetByText("Sag", new() { Exact = true }).ClickAsync();
        await Shows("caption", "LVRT entry");
        Assert.Contains(",ua_v,", (await Download("export-scope"))[0]);
        await Look("physical");

        await Id("switch-mode").ClickAsync();
        await Shows("start", "Arm");
        await Id("start").ClickAsync();
        await Shows("arming-values", "control.p_ref_w5100 W0.736122 puunsaved");
        await Shows("arming-values", "measured now700 V");
        await Look("arming");
        await Page.Keyboard.TypeAsync("ARM\n");
        await Shows("state", "running");
        await Id("stage.dc").SelectOptionAsync("off");
        await Shows("state", "tripped");
        await Id("trip-view").ClickAsync();
        await Shows("measures", "dc");
        await Look("trip");

        await Id("units").SelectOptionAsync("pu");
        await Expect(Page.GetByLabel("control.p_ref_pu")).ToHaveValueAsync("0.736122");
    }

    [Fact]
    public async Task A_law_brings_its_group_and_its_signals_and_the_scope_has_the_raw_ones()
    {
        LawInfo law = LawInfo.All.First(candidate => candidate.Signals.Length > 0);
        using TestBench bench = await Open(DeviceSource.Virtual(Scratch.Folder));
        await Id("control.law").SelectOptionAsync(law.Key);
        await Expect(Page.Locator("details[open] summary")).ToHaveTextAsync(["control", $"law: {law.Title}"]);
        await bench.Start();
        string[] signals = [$"law_{law.Signals[0]}", "i_active", "i_reactive", "adc1", "duty_a", "duty_b"];
        foreach ((int index, string signal) in signals.Index())
        {
            await Page.GetByLabel($"Channel {index + 1}").SelectOptionAsync(new SelectOptionValue { Label = signal });
        }

        await Id("force").ClickAsync();
        await Shows("measures", "duty_b");
        await Look("signals");
        Assert.Equal(
            $"t_s,{signals[0]}_pu,i_active_pu,i_reactive_pu,adc1_counts,duty_a_pu,duty_b_pu",
            (await Download("export-scope"))[0]);
    }

    [Fact]
    public async Task A_saved_set_that_failed_is_shown_and_real_power_waits_until_it_is_acknowledged()
    {
        using (var first = new TestBench(DeviceSource.Virtual(Scratch.Folder)))
        {
            await first.Ask("save", new { });
        }

        Array.ForEach(Directory.GetFiles(Scratch.Folder), file => File.WriteAllText(file, "damaged"));
        using TestBench bench = await Open(DeviceSource.Virtual(Scratch.Folder), 960);
        await Expect(Id("boot")).ToBeVisibleAsync();
        await Look("boot");
        await bench.Ask("mode", new { mode = "power" });
        Assert.Contains("saved", await bench.Refused(400, "arm", new { mode = "power", confirm = "ARM" }));
        await Id("acknowledge").ClickAsync();
        await Expect(Id("boot")).ToBeHiddenAsync();
        await bench.Ask("arm", new { mode = "power", confirm = "ARM" });
    }

    private async Task Look(string name)
    {
        if (s_pictures is not null)
        {
            await Page.ScreenshotAsync(new() { Path = Path.Combine(s_pictures, $"{name}-{Page.ViewportSize!.Width}.png") });
        }

        Assert.Empty(await Page.EvaluateAsync<string[]>(Misplaced));
    }

    /// <summary>Saves a panel's figure as SVG, and gives its texts.</summary>
    private async Task<HashSet<string>> Figure(string panel, string name)
    {
        if (panel != "phasors")
        {
            await Id($"{panel}-format").SelectOptionAsync("svg");
        }

        XElement svg = XElement.Load(await Save($"export-{panel}"));
        if (s_pictures is not null)
        {
            svg.Save(Path.Combine(s_pictures, $"{name}.svg"));
        }

        Assert.Equal("88mm", (string?)svg.Attribute("width"));
        Assert.DoesNotContain("NaN", svg.ToString());
        Assert.Contains(svg.Descendants(), element => element.Attribute("d")?.Value.Length > 1000);
        return [.. svg.Descendants().Where(element => element.Name.LocalName == "text").Select(text => text.Value)];
    }
}
