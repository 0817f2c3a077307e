using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using Microsoft.AspNetCore.Routing;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Reader;

namespace Dcvoc.Bench.Tests;

/// <summary>The served description, held to a parser that is not ours, to the server's routes and to real exchanges.</summary>
public sealed class OpenApiTests : IDisposable
{
    private readonly Cable _cable = new();
    private readonly TestBench _bench;

    public OpenApiTests() => _bench = new TestBench(_cable.Source);

    [Fact]
    public async Task It_is_valid_and_has_the_routes_of_the_server_and_of_the_manual()
    {
        ReadResult read = OpenApiDocument.Parse((await _bench.Ask("openapi.json")).ToJsonString(), "json");
        Assert.Empty(read.Diagnostic!.Errors.Concat(read.Diagnostic.Warnings));

        string[] described =
            [.. read.Document!.Paths.SelectMany(path => path.Value.Operations!.Keys.Select(m => $"{m} {path.Key}"))];
        IEnumerable<string> served = _bench.Endpoints
            .Where(end => end.RoutePattern.RawText!.StartsWith("/api/v1/", StringComparison.Ordinal))
            .Select(end => $"{end.Metadata.GetMetadata<HttpMethodMetadata>()!.HttpMethods.Single()} {end.RoutePattern.RawText}");
        IEnumerable<string> manual = File.ReadLines(Path.Combine(Needs.RepositoryRoot, "docs", "http-api.md"))
            .Where(line => line.Split(' ') is ["|", "`GET" or "`POST", ..])
            .Select(line => line.Split('`')[1].Replace(" ", " /api/v1/", StringComparison.Ordinal));
        Assert.Equal(served.Order(), described.Order());
        Assert.Equal(served.Order(), manual.Order());
    }

    [Fact]
    public async Task Real_requests_and_answers_fit_their_schemas()
    {
        JsonNode document = await _bench.Ask("openapi.json");
        var unseen = document["paths"]!.AsObject().SelectMany(path => path.Value!.AsObject()
            .Where(method => method.Value!["responses"]!["200"]!["content"]!["application/json"] is not null)
            .Select(method => $"{method.Key} {path.Key}")).ToHashSet();

        bool Fits(JsonNode? content, JsonNode? value)
        {
            JsonObject schema = content!["content"]!["application/json"]!["schema"]!.DeepClone().AsObject();
            schema["$defs"] = document["components"]!["schemas"]!.DeepClone();
            return JsonSchema
                .FromText(schema.ToJsonString().Replace("#/components/schemas/", "#/$defs/", StringComparison.Ordinal))
                .Evaluate(JsonSerializer.SerializeToElement(value)).IsValid;
        }

        async Task<JsonNode> Check(string route, object? body = null, string? upload = null)
        {
            (string path, string method) = ($"/api/v1/{route.Split('?')[0]}", body is null && upload is null ? "get" : "post");
            JsonNode operation = document["paths"]![path]![method]!;
            Assert.True(body is null || operation["requestBody"] is null
                || Fits(operation["requestBody"], JsonSerializer.SerializeToNode(body)), $"The request to {route}");
            using var form = new MultipartFormDataContent { { new StringContent(upload ?? ""), "file", "file.csv" } };
            using HttpResponseMessage response =
                await (upload is null ? _bench.Send(route, body) : _bench.Http.PostAsync(path, form, TestBench.Cancel));
            JsonNode answer = await TestBench.Answer(response);
            if (operation["responses"]!["200"]!["content"]!["application/json"] is not null)
            {
                Assert.True(Fits(operation["responses"]!["200"], answer), $"The answer of {route}: {answer.ToJsonString()}");
                Assert.False(Fits(operation["responses"]!["200"], "text"));
                unseen.Remove($"{method} {path}");
            }

            return answer;
        }

        foreach (string route in new[] { "openapi.json", "table", "parameters" })
        {
            await Check(route);
        }

        await Check("lease", new { timeout_s = 600 });
        await Check("predict", new { kp = 30, law = "dcvoc", grid_trips = false });
        await Check("parameter-file", upload: "[control]\nkp = 30");
        await Check("recording", upload: LiveGridTests.Recording(50));
        await Check("log", new { name = "a", period_s = 1 });
        await Check("grid", new { scr = 4, x_over_r = "10" });
        await Check("mode", new { mode = "stream" });
        JsonNode? mode = document["paths"]!["/api/v1/mode"]!["post"]!["requestBody"];
        Assert.False(Fits(mode, new JsonObject { ["mode"] = "lockstep" }));
        Assert.Contains("channels", document["paths"]!["/api/v1/recording"]!["post"]!["requestBody"]!.ToJsonString());
        await Check("arm", new { mode = "stream" });
        await Check("wait", new { state = "running", steady_s = 0.5, timeout_s = 120 });
        await Check("step", new { set = new { p_ref_pu = 0.5 }, signals = new[] { "p", "ua" }, duration_s = 0.3 });
        await Check("overlay", new { id = (int)(await Check("capture?timeout_s=120"))["id"]!, name = "a" });
        await Check("capture?format=json");
        await Check("export?format=json", (await Check("capture"))["capture"]);
        await Check("scan", new { mode = "stream", from_hz = 200, per_decade = 2 });
        await Check("overlay", new { id = (int)(await Check("scan?timeout_s=120"))["id"]!, name = "b" });
        await Check("overlays");
        await Check("set", new { dc_max_v = "750 V" });
        await Check("arm", new { mode = "stream" });
        await Check("trip?timeout_s=120");
        await Check("status");
        await Check("log/end", new { });
        _cable.Pulled = true;
        await _bench.Until("connected", "false");
        await Check("status");
        Assert.Empty(unseen);
    }

    [Fact]
    public async Task The_released_routes_still_answer_without_a_version_and_with_their_fields()
    {
        JsonNode released = JsonNode.Parse(await File.ReadAllTextAsync(TestBench.Sample("api-0.1.0.json"), TestBench.Cancel))!;
        foreach (JsonNode? exchange in released.AsArray())
        {
            string path = (string)exchange!["path"]!;
            using HttpResponseMessage response = exchange["body"] is { } body
                ? await _bench.Http.PostAsJsonAsync(path, body, TestBench.Cancel)
                : await _bench.Http.GetAsync(path, TestBench.Cancel);
            string text = await response.Content.ReadAsStringAsync(TestBench.Cancel);
            Assert.True((int)exchange["status"]! == (int)response.StatusCode, $"{path}: {text}");
            HasShape(exchange["answer"], exchange["answer"] is null ? null : JsonNode.Parse(text), path);
        }
    }

    public void Dispose()
    {
        _bench.Dispose();
        _cable.Dispose();
    }

    private static void HasShape(JsonNode? old, JsonNode? now, string where)
    {
        static JsonValueKind? Kind(JsonNode? node) =>
            node?.GetValueKind() is JsonValueKind.False ? JsonValueKind.True : node?.GetValueKind();
        Assert.True(old is null || Kind(old) == Kind(now), $"{where} was {old}, and is {now}.");
        foreach ((string name, JsonNode? value) in old as JsonObject ?? [])
        {
            Assert.True(now!.AsObject().ContainsKey(name), $"{where} has lost {name}.");
            HasShape(value, now[name], $"{where}.{name}");
        }

        if (old is JsonArray { Count: > 0 } items)
        {
            HasShape(items[0], now![0], $"{where}[0]");
        }
    }
}
