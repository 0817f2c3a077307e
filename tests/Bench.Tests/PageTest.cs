using Dcvoc.Bench.Desk;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Dcvoc.Bench.Tests;

/// <summary>A page in a browser. A script error in it fails the test.</summary>
public abstract class PageTest(Browser browser) : IClassFixture<Browser>, IAsyncDisposable
{
    private readonly List<string> _faults = [];
    private IPage? _page;

    protected IPage Page => _page!;

    private protected Scratch Scratch { get; } = new();

    public async ValueTask DisposeAsync()
    {
        await (_page?.CloseAsync() ?? Task.CompletedTask);
        Scratch.Dispose();
        GC.SuppressFinalize(this);
        Assert.Empty(_faults);
    }

    private protected async Task<TestBench> Open(DeviceSource source, int width = 1366)
    {
        Needs.Program("chromium");
        var bench = new TestBench(source);
        _page = await browser.Open(bench.Url, _faults, width);
        await Shows("mode", "HIL SIMULATION");
        return bench;
    }

    protected ILocator Id(string id) => Page.Locator($"[id='{id}']");

    protected Task Shows(string id, string text) => Expect(Id(id)).ToContainTextAsync(text);

    /// <summary>Waits for a reading within 1% of this.</summary>
    protected Task Reads(string id, double value) => Page.WaitForFunctionAsync(
        "([id, value]) => Math.abs(parseFloat(document.getElementById(id).textContent) / value - 1) < 0.01",
        new object[] { id, value });

    protected async Task Enter(string id, string value)
    {
        await Id(id).FillAsync(value);
        await Id(id).PressAsync("Enter");
    }

    /// <summary>Tabs to a control, and presses keys there.</summary>
    protected async Task Press(string id, params string[] keys)
    {
        for (int tabs = 0; await Page.EvaluateAsync<string>("document.activeElement.id") != id; tabs++)
        {
            Assert.True(tabs < 100, $"Tab never reaches {id}.");
            await Page.Keyboard.PressAsync("Tab");
        }

        foreach (string key in keys)
        {
            await Page.Keyboard.PressAsync(key);
        }
    }

    protected async Task<string[]> Download(string button) => await File.ReadAllLinesAsync(await Save(button), TestBench.Cancel);

    protected async Task<string> Save(string button) =>
        await (await Page.RunAndWaitForDownloadAsync(() => Id(button).ClickAsync())).PathAsync();
}
