using System.Diagnostics;
using System.Net.Http.Json;
using System.Net.WebSockets;
using System.Text.Json.Nodes;
using Dcvoc.Bench.Desk;
using Dcvoc.Bench.Web;
using Microsoft.AspNetCore.Routing;

// These tests run against the clock, and must not starve each other.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace Dcvoc.Bench.Tests;

/// <summary>A bench in this process, and a client of its API.</summary>
internal sealed class TestBench : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Scratch _scratch = new();
    private readonly DeviceSource _source;
    private readonly BenchServer _server;
    private readonly Task _running;

    public TestBench(DeviceSource source, string? folder = null)
    {
        _source = source;
        _server = new BenchServer(source, 0, Folder = folder ?? _scratch.Folder, TextWriter.Null);
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Url };
        _running = Task.Factory.StartNew(() => _server.Run(_stop.Token), TaskCreationOptions.LongRunning);
    }

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    /// <summary>A converter of 400 V and 10 A on a link of 700 V, described only in physical units.</summary>
    public static string Converter => Path.Combine(Needs.RepositoryRoot, "docs", "examples", "lab-converter.toml");

    public Uri Url => new(_server.Url);

    public HttpClient Http { get; }

    /// <summary>Where its logs and overlays go.</summary>
    public string Folder { get; }

    public IEnumerable<RouteEndpoint> Endpoints => _server.Endpoints;

    public static string Sample(string name) => Path.Combine(Needs.RepositoryRoot, "tests", "Bench.Tests", "Samples", name);

    public static async Task<JsonNode> Answer(HttpResponseMessage response)
    {
        string text = await response.Content.ReadAsStringAsync(Cancel);
        Assert.True(response.IsSuccessStatusCode, $"{response.RequestMessage?.RequestUri}: {text}");
        return JsonNode.Parse(text.Length > 0 ? text : "{}")!;
    }

    /// <summary>The error, or null if the command was carried out.</summary>
    public async Task<string?> Try(string command, object? body = null)
    {
        using HttpResponseMessage response = await Http.PostAsJsonAsync($"api/{command}", body, Cancel);
        return response.IsSuccessStatusCode
            ? null
            : (string)JsonNode.Parse(await response.Content.ReadAsStringAsync(Cancel))!["error"]!;
    }

    public async Task Do(string command, object? body = null) => Assert.Null(await Try(command, body));

    /// <summary>A request that must be carried out, and its answer. With a body it is a POST.</summary>
    public async Task<JsonNode> Ask(string route, object? body = null)
    {
        using HttpResponseMessage response = await Send(route, body);
        return await Answer(response);
    }

    /// <summary>A request that must be refused with this status, and the reason.</summary>
    public async Task<string> Refused(int status, string route, object? body = null)
    {
        using HttpResponseMessage response = await Send(route, body);
        string text = await response.Content.ReadAsStringAsync(Cancel);
        Assert.True(status == (int)response.StatusCode, $"{route}: {response.StatusCode} {text}");
        return (string)JsonNode.Parse(text)!["error"]!;
    }

    public Task<HttpResponseMessage> Send(string route, object? body) =>
        body is null ? Http.GetAsync($"api/v1/{route}", Cancel) : Http.PostAsJsonAsync($"api/v1/{route}", body, Cancel);

    /// <summary>Starts HIL, and waits until the start has died away.</summary>
    public async Task Start()
    {
        await Ask("arm", new { mode = "stream" });
        await Settle();
    }

    /// <summary>The status, once the converter has run unchanged for this long.</summary>
    public Task<JsonNode> Settle(double seconds = 1) =>
        Ask("wait", new { state = "running", steady_s = seconds, timeout_s = 120 });

    /// <summary>Waits until the status has this value, and returns the whole of it.</summary>
    public async Task<JsonNode> Until(string field, string value)
    {
        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(20, Cancel))
        {
            JsonNode status = JsonNode.Parse(await Http.GetStringAsync("api/status", Cancel))!;
            if (status[field]?.ToString() == value)
            {
                return status;
            }

            Assert.True(clock.Elapsed.TotalSeconds < 30, $"{field} never became {value}: {status}");
        }
    }

    /// <summary>What the bench takes for an open page.</summary>
    public async Task<ClientWebSocket> Watch(string? header = null, string? value = null)
    {
        var socket = new ClientWebSocket { Options = { Proxy = null } };
        if (header is not null)
        {
            socket.Options.SetRequestHeader(header, value);
        }

        await socket.ConnectAsync(new Uri($"ws://{Url.Authority}/api/live"), Cancel);
        byte[] buffer = new byte[1 << 16];
        await socket.ReceiveAsync(buffer, Cancel);
        _ = Task.Run(async () =>
        {
            while (socket.State == WebSocketState.Open)
            {
                await socket.ReceiveAsync(buffer, CancellationToken.None);
            }
        }, Cancel);
        return socket;
    }

    public void Dispose()
    {
        _stop.Cancel();
        _running.Wait(CancellationToken.None);
        _server.Dispose();
        _source.Dispose();
        Http.Dispose();
        _stop.Dispose();
        _scratch.Dispose();
    }
}
