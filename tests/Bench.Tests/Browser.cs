using Microsoft.Playwright;

namespace Dcvoc.Bench.Tests;

/// <summary>One headless Chromium for all of the page's tests.</summary>
public sealed class Browser : IAsyncDisposable
{
    private IPlaywright? _playwright;
    private IBrowser? _chromium;

    /// <summary>Opens the page at a laptop's height. Script errors, and requests that leave the bench, go to the list.</summary>
    public async Task<IPage> Open(Uri url, ICollection<string> faults, int width = 1366)
    {
        string program = Needs.Program("chromium");
        _playwright ??= await Playwright.CreateAsync();
        _chromium ??= await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = program });
        Assertions.SetDefaultExpectTimeout(30_000);
        IPage page = await _chromium.NewPageAsync(
            new() { ViewportSize = new() { Width = width, Height = 768 }, ColorScheme = ColorScheme.Dark });
        page.PageError += (_, error) => faults.Add(error);
        page.Request += (_, request) =>
        {
            if (!request.Url.Contains(url.Authority, StringComparison.Ordinal))
            {
                faults.Add(request.Url);
            }
        };
        await page.GotoAsync(url.ToString());
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await (_chromium?.DisposeAsync() ?? default);
        _playwright?.Dispose();
    }
}
