using System.Text.Json.Nodes;
using Dcvoc.Bench.Desk;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Scenarios;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static Dcvoc.Bench.Web.Route;
using Texts = System.Collections.Generic.Dictionary<string, string>;

namespace Dcvoc.Bench.Web;

/// <summary>The routes, for the page and for scripts alike. Whatever changes anything is a POST.</summary>
internal sealed class Api(DeviceLoop loop, Pages pages, CancellationToken ending)
{
    public const string LeaseHeader = "Dcvoc-Lease";

    /// <summary>These were released before the API had a version, and answer at /api/NAME too.</summary>
    private static readonly string[] s_unversioned =
    [
        "table", "status", "parameters.toml", "live", "stop", "clear", "save", "restart", "arm", "mode", "set", "scope", "grid",
        "event", "restore", "play", "predict", "parameter-file", "export", "recording",
    ];

    private static readonly QueryKey s_timeout =
        new("timeout_s", "number", $"How long to wait for it. The default is {Experiments.UsualTimeoutS}.");

    private static readonly QueryKey s_format =
        new("format", "string", "A file to get: csv, mat, json, or cfg for COMTRADE in a zip.", ["csv", "mat", "json", "cfg"]);

    private static readonly QueryKey s_units = new("units", "string", "For a file: si for physical units, or pu.", ["si", "pu"]);

    private static readonly QueryKey s_table = new("format", "string", "A table of the curves, in per unit.", ["csv"]);

    private static readonly QueryKey s_key = new("key", "string", "Only this one, such as kp or filter.l_h.");

    private static readonly QueryKey s_id = new("id", "integer", "A recent one or an overlay, in place of the newest.");

    private readonly Experiments _experiments = new(loop);
    private GridProfile? _recording;

    public void Map(IEndpointRouteBuilder endpoints)
    {
        List<Route> routes = [.. Converter(), .. Tuning(), .. Instruments(), .. Records(), .. Grid()];
        routes.Add(Get("openapi.json", "This description.", _ => OpenApi.Describe(routes)));
        foreach (Route route in routes)
        {
            foreach (string root in s_unversioned.Contains(route.Name) ? [Wire.Root, "/api"] : new[] { Wire.Root })
            {
                endpoints.MapMethods($"{root}/{route.Name}", [route.Method], context => Serve(route, context));
            }
        }

        endpoints.MapFallback("/api/{**rest}", context => Missing(context, routes));
    }

    private static Task Missing(HttpContext context, List<Route> routes)
    {
        string path = context.Request.Path.ToString();
        string name = ParameterText.Nearest(path[(path.LastIndexOf('/') + 1)..], routes.Select(route => route.Name));
        return Wire.Refuse(context, StatusCodes.Status404NotFound, $"There is no {context.Request.Method} {path}. "
            + $"The nearest is {routes.First(route => route.Name == name).Method} {Wire.Root}/{name}.");
    }

    private static bool Stops(Route route) => route.Name is "stop" or "stop/soft" or "lease/end";

    private static Mode Known(Mode mode) =>
        mode is Mode.Power or Mode.Stream ? mode : throw new InputException("The mode is power or stream.");

    private static Texts Whole(Texts values) =>
        values.ContainsValue(null!) ? throw new InputException("A value is null.") : values;

    private static ParameterFile Changes(Texts values) =>
        ParameterFile.Of(Whole(values).Select(value => new TomlEntry(value.Key, value.Value, "Not valid")));

    private static double Timeout(HttpRequest request) => s_timeout.NumberIn(request) ?? Experiments.UsualTimeoutS;

    private static UnitSystem? UnitsIn(HttpRequest request) => s_units.In(request) switch
    {
        null => null,
        "si" => UnitSystem.Si,
        "pu" => UnitSystem.Pu,
        var other => throw new InputException($"units = {other} is not known: it must be si or pu."),
    };

    private static IResult Export(Capture capture, HttpRequest request) =>
        Transfers.Export(capture, s_format.In(request), UnitsIn(request) ?? UnitSystem.Pu);

    private async Task Serve(Route route, HttpContext context)
    {
        // Nothing may stand in the way of a stop, or of tidying up after one.
        if (context.Request.Headers[LeaseHeader] is [{ } lease] && !Stops(route) && route.Name != "log/end")
        {
            loop.Attendance.Renew(lease);
        }

        if (context.Request.Path.StartsWithSegments(Wire.Root) && !Stops(route))
        {
            route.CheckQuery(context.Request);
        }

        await Wire.Reply(context, await route.Handle(context));
    }

    private JsonObject Values(HttpRequest request)
    {
        JsonObject all = Settings.Values(KeyTable.Device.Parameters, loop.Device.Active, twins: true);
        return s_key.In(request) is { } asked && KeyTable.Device.Find(asked, new TomlEntry(asked, "", "Not valid")).Key is var key
            ? new JsonObject { [key] = all[key]!.DeepClone() }
            : all;
    }

    private Route Fetch(string name, string summary, Func<double, CancellationToken, Task<Shot>> wait) =>
        new(HttpMethods.Get, name, summary, async context =>
        {
            Shot shot = s_id.NumberIn(context.Request) is { } id
                ? loop.Overlays.Find((int)id).Shot ?? throw new InputException($"{id} is a scan, and no capture.")
                : await wait(Timeout(context.Request), context.RequestAborted);
            return s_format.In(context.Request) is null ? shot : Export(shot.Capture, context.Request);
        })
        { Answers = [typeof(Shot), typeof(Capture)], Downloads = true, Query = [s_timeout, s_id, s_format, s_units] };

    private Route[] Converter() =>
    [
        Get("status", "The state, the measurements and the link.", _ => loop.Status()) with
        { Answers = [typeof(Present), typeof(Away)] },
        Ask<LeaseOrder, Lease>("lease", "Take a lease. When it ends or runs out, the converter stops.",
            (order, _) => Task.FromResult(loop.Attendance.Open(order.TimeoutS))),
        Take<LeaseEnd>("lease/end", "End a lease, which stops the converter.", lease =>
        {
            loop.Attendance.End(lease.Id);
            return loop.Stop();
        }),
        Take<Arming>("mode", "Choose HIL (stream) or real power.",
            wanted => loop.Do(device => device.SetMode(Known(wanted.Mode)))),
        Take<Arming>("arm", "Start the converter. Real power needs the word ARM, and a lease or an open page.", arming =>
            Known(arming.Mode) == Mode.Power && arming.Confirm != "ARM"
                ? throw new InputException("Type ARM to turn the real gates on.")
                : loop.Arm(arming.Mode)),
        Ask<Wait, Present>("wait", "Wait for a state. A trip ends the wait.",
            (wait, context) => _experiments.Until(wait, context.RequestAborted)),
        Act("stop", "Turn the gates off.", loop.Stop),
        Act("stop/soft", "Ramp the current down, and turn the gates off. It answers once they are off.", loop.StopSoftly),
        Act("clear", "Clear a trip. The converter stays off.", () => loop.Do(device => device.Clear())),
        Act("acknowledge", "Accept the values in use, although the saved ones were not taken at the start.",
            () => loop.Do(device => device.Acknowledge())),
        Act("restart", "Restart the bench's own virtual device.", loop.Restart),
        new(HttpMethods.Get, "live", "The page's WebSocket. While it is open, it counts as a page.", async context =>
        {
            await pages.Serve(
                context.WebSockets.IsWebSocketRequest
                    ? await context.WebSockets.AcceptWebSocketAsync()
                    : throw new InputException("This is a WebSocket."),
                ending);
            return null;
        }),
    ];

    private Route[] Tuning() =>
    [
        Get("table", "Every parameter with its unit, range and help, and the scope's signals.", _ => Table.Of(loop.ScopeDepth)),
        Get("parameters", "The values in use, by key, in per unit and in physical units.", Values) with { Query = [s_key] },
        File("parameters.toml", "The values in use, as a parameter file.",
            request => Results.Text(ParameterFile.Format(loop.Device.Active, UnitsIn(request)), "application/toml")) with
        { Query = [s_units] },
        Take<Texts>("set", "Change parameters: all of them between two control steps, or none.",
            values => loop.Do(device => device.SetParameters(Changes(values)))),
        Act("save", "Make the values in use those that the device starts with.", () => loop.Do(device => device.Save())),
        Ask<Texts, Prediction>("predict", "What these changes would do. Nothing is sent to the device.",
            (values, _) => Task.FromResult(Prediction.Of(Changes(values), loop.Device.Active, loop.Device.Grid))),
        Upload("parameter-file", "Read a TOML file into values for set.",
            request => Transfers.ReadParameters(request, loop.Device.Active)),
    ];

    private Route[] Instruments() =>
    [
        Take<ScopeOrder>("scope", "Arm the scope, or turn it off. That drops the capture before.",
            order => loop.Do(device => loop.Scope.Configure(device, order.Settings.For(device.Active), order.Run, order.Force))),
        Take<Step>("step", "Arm the scope, and then change parameters. Fetch the result from capture.",
            step => _experiments.Begin(step, Changes(step.Set))),
        Fetch("capture", "The newest capture since the scope was armed, as soon as there is one.", _experiments.Capture),
        Fetch("trip", "The waveform of the last trip.", _experiments.LastTrip),
        Take<ScanOrder>("scan", "Start a frequency scan, which leaves the converter stopped.",
            order => loop.Do(device => loop.Scan.Order(device, order.Mode, order.Options()))),
        new(HttpMethods.Get, "scan", "The last scan, as soon as it has ended.", async context =>
        {
            Bode bode = s_id.NumberIn(context.Request) is { } id
                ? loop.Overlays.Find((int)id).Bode ?? throw new InputException($"{id} is a capture, and no scan.")
                : await _experiments.Scan(Timeout(context.Request), context.RequestAborted);
            return s_format.In(context.Request) switch
            {
                null => bode,
                "csv" => Results.Text(bode.ToCsv(), "text/csv"),
                _ => throw new InputException("A scan's format is csv."),
            };
        })
        { Answers = [typeof(Bode)], Downloads = true, Query = [s_timeout, s_id, s_table, s_units] },
    ];

    private Route[] Records() =>
    [
        Get("overlays", "The captures and scans that are kept.", _ => loop.Overlays.All),
        File("overlays.zip", "Every overlay as a file, in a zip.",
            request => Transfers.Export(loop.Overlays.All, s_format.In(request), UnitsIn(request) ?? UnitSystem.Pu)) with
        { Query = [s_format, s_units] },
        Take<Naming>("overlay", "Keep a recent capture or scan under a name, or rename an overlay.",
            kept => Task.Run(() => loop.Overlays.Keep(kept.Id, kept.Name))),
        Take<Removal>("overlay/remove", "Remove an overlay, and its file.",
            kept => Task.Run(() => loop.Overlays.Remove(kept.Id))),
        Ask<Capture, IResult>("export", "Turn a capture into a file.",
            (capture, context) => Task.FromResult(Export(capture, context.Request))) with
        { Answers = [typeof(Capture)], Query = [s_format, s_units] },
        Ask<LogOrder, LogStatus>("log", "Start logging telemetry to a new file in the bench's folder.",
            (order, _) => Task.FromResult(loop.Logbook.Start(order.Name, order.PeriodS, loop.Device.Active))),
        new(HttpMethods.Post, "log/end", "End the log.", _ => Task.FromResult<object?>(loop.Logbook.End()))
        {
            Answers = [typeof(LogStatus)],
        },
    ];

    private Route[] Grid() =>
    [
        Take<GridSettings>("grid", "Set the line that HIL simulates.", grid => loop.Do(device => device.SetGrid(grid))),
        Take<Texts>("event", "Fire a grid event in HIL, given by the keys of a scenario's event.",
            keys => loop.Do(device => device.Source.Fire(Whole(keys)))),
        Take<Texts>("stage", "Throw switches of the simulated power stage of the bench's own virtual device.",
            switches => Task.Run(() => loop.Source.Throw(Whole(switches)))),
        Act("restore", "End the event or the recording.", () => loop.Do(device => device.Source.Restore())),
        Upload("recording", "Load a recording. The field channels may name its voltages.", async request =>
        {
            GridProfile profile = _recording = await Transfers.ReadRecording(request, loop.Device.Active);
            return new LoadedRecording(profile.Description, profile.DurationS, [.. profile.Warnings]);
        }) with
        { Fields = ["channels"] },
        Act("play", "Play the loaded recording once, in HIL.", () =>
            loop.Do(device => device.Source.Play(_recording ?? throw new InputException("Load a recording first.")))),
    ];

    private sealed record LoadedRecording(string Description, double DurationS, string[] Warnings);
}
