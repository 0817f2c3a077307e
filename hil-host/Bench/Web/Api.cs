using System.Text.Json;
using Dcvoc.Bench.Desk;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Texts = System.Collections.Generic.Dictionary<string, string>;

namespace Dcvoc.Bench.Web;

/// <summary>
/// The page's requests. Whatever changes anything is a POST. A refusal is a status of 400 or more and <c>{"error": …}</c>.
/// </summary>
internal sealed class Api(DeviceLoop loop)
{
    private GridProfile? _recording;

    public static JsonSerializerOptions Json { get; } = new(Names.Json)
    {
        WriteIndented = false,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static Task Refuse(HttpContext context, int status, string error)
    {
        context.Response.StatusCode = status;
        return context.Response.WriteAsJsonAsync(new { error }, Json);
    }

    public static async Task ExplainFaults(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (LinkException error)
        {
            await Refuse(context, StatusCodes.Status503ServiceUnavailable, error.Message);
        }
        catch (Exception error) when (error is InputException or JsonException or InvalidDataException or IOException)
        {
            await Refuse(context, StatusCodes.Status400BadRequest, error.Message);
        }
    }

    public void Map(IEndpointRouteBuilder routes)
    {
        void Get(string name, Func<object> answer) => routes.MapGet($"/api/{name}", context => Reply(context, answer()));
        void Ask(string name, Func<HttpRequest, Task<object>> answer) =>
            routes.MapPost($"/api/{name}", async context => await Reply(context, await answer(context.Request)));
        void Act(string name, Func<Task> act) => routes.MapPost($"/api/{name}", _ => act());
        void Take<T>(string name, Func<T, Task> act) =>
            routes.MapPost($"/api/{name}", async context => await act(await Read<T>(context.Request)));

        Get("table", Table);
        Get("status", loop.Status);
        Get("parameters.toml", () => Results.Text(ParameterFile.Format(loop.Device.Active), "application/toml"));

        Act("stop", loop.Stop);
        Act("clear", () => loop.Do(device => device.Clear()));
        Act("save", () => loop.Do(device => device.Save()));
        Act("restart", loop.Restart);
        Take<Arming>("arm", arming => Known(arming.Mode) == Mode.Power && arming.Confirm != "ARM"
            ? throw new InputException("Type ARM to turn the real gates on.")
            : loop.Arm(arming.Mode));
        Take<Arming>("mode", wanted => loop.Do(device => device.SetMode(Known(wanted.Mode))));
        Take<Texts>("set", values => loop.Do(device => device.SetParameters(Changes(values))));
        Take<ScopeOrder>(
            "scope", order => loop.Do(device => loop.Scope.Configure(device, order.Settings, order.Run, order.Force)));

        Take<GridSettings>("grid", grid => loop.Do(device => device.SetGrid(grid)));
        Take<Texts>("event", keys => loop.Do(device => device.Source.Fire(Whole(keys))));
        Act("restore", () => loop.Do(device => device.Source.Restore()));
        Act("play", () =>
            loop.Do(device => device.Source.Play(_recording ?? throw new InputException("Load a recording first."))));

        Ask("predict", async request =>
            Prediction.Of(Changes(await Read<Texts>(request)).Over(loop.Device.Active), loop.Device.Grid));
        Ask("parameter-file", Transfers.ReadParameters);
        Ask("export", async request => Transfers.Export(await Read<Capture>(request), request.Query["format"].ToString()));
        Ask("recording", async request =>
        {
            GridProfile profile = _recording = await Transfers.ReadRecording(request, loop.Device.Active);
            return new { profile.Description, profile.DurationS, profile.Warnings };
        });
    }

    private static object Table() => new
    {
        Parameters = Parameters.All.Select(p => new
        {
            p.Key,
            p.Unit,
            Range = p.Range(),
            p.Help,
            p.Choices,
            p.Live,
            Default = p.Format(p.Default),
        }),
        Signals = Enum.GetValues<Signal>(),
        ScopeDepth = Scope.Depth,
    };

    private static Mode Known(Mode mode) =>
        mode is Mode.Power or Mode.Stream ? mode : throw new InputException("The mode is power or stream.");

    private static Texts Whole(Texts values) =>
        values.ContainsValue(null!) ? throw new InputException("A value is null.") : values;

    private static ParameterFile Changes(Texts values) =>
        ParameterFile.Of(Whole(values).Select(value => new TomlEntry(value.Key, value.Value, "Not valid")));

    private static async Task<T> Read<T>(HttpRequest request) =>
        await JsonSerializer.DeserializeAsync<T>(request.Body, Json) ?? throw new InputException("The request is empty.");

    private static Task Reply(HttpContext context, object answer) =>
        answer is IResult result ? result.ExecuteAsync(context) : context.Response.WriteAsJsonAsync(answer, Json);

    /// <summary>The page names the mode that it shows, so a click meant for HIL can never arm real gates.</summary>
    private sealed record Arming(Mode Mode, string? Confirm = null);

    private sealed record ScopeOrder(ScopeSettings Settings, ScopeRun Run, bool Force = false);
}
