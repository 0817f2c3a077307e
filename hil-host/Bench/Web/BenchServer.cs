using System.Net;
using System.Net.Sockets;
using Dcvoc.Bench.Desk;
using Dcvoc.Files;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Dcvoc.Bench.Web;

/// <summary>The page's server on the loopback address, and the device behind it.</summary>
internal sealed class BenchServer : IDisposable
{
    private const int UsualPort = 8450;
    private const int StatusMs = 100;
    private const int CollectMs = 20_000;

    private static readonly FileExtensionContentTypeProvider s_types = new();

    private readonly Pages _pages = new();
    private readonly DeviceLoop _loop;
    private readonly WebApplication _app;

    /// <summary>
    /// Listens, then connects. With no <paramref name="httpPort"/> it takes the usual one, or any if that is taken.
    /// Logs and overlays go into <paramref name="folder"/>.
    /// </summary>
    public BenchServer(DeviceSource source, int? httpPort, string folder, TextWriter log)
    {
        if (httpPort is < 0 or > IPEndPoint.MaxPort)
        {
            throw new InputException($"--http-port must be 0 to {IPEndPoint.MaxPort}, not {httpPort}.");
        }

        _loop = new DeviceLoop(source, folder, _pages, log);
        _app = Listen(httpPort ?? UsualPort) ?? (httpPort is null ? Listen(0) : null) ?? throw new InputException(
            $"Port {httpPort} is in use by another program, perhaps another bench. Choose another with --http-port.");
        Url = _app.Urls.Single() + "/";
        if (httpPort is null && new Uri(Url).Port != UsualPort)
        {
            log.WriteLine(
                $"warning: port {UsualPort} is in use by another program, perhaps another bench, so this one has another.");
        }

        try
        {
            source.Port ??= $"bench:{new Uri(Url).Port}";
            _loop.Start();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Url { get; }

    public IEnumerable<RouteEndpoint> Endpoints =>
        _app.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>();

    /// <summary>Drives the device on this thread until cancelled.</summary>
    public void Run(CancellationToken cancel)
    {
        using var status = new Timer(_ => _pages.Publish("status", _loop.Status()), null, 0, StatusMs);

        // Each capture is a large object, and the collector would let tens of megabytes of old ones pile up.
        using var collector = new Timer(_ => GC.Collect(2, GCCollectionMode.Forced, blocking: false), null, CollectMs, CollectMs);
        _loop.Run(cancel);
    }

    /// <summary>Stops the converter first.</summary>
    public void Dispose()
    {
        _loop.Dispose();
        _app.StopAsync(TimeSpan.FromSeconds(1)).GetAwaiter().GetResult();
        ((IDisposable)_app).Dispose();
    }

    private static IResult Asset(string name) =>
        s_types.TryGetContentType(name, out string? type)
            && typeof(BenchServer).Assembly.GetManifestResourceStream(name) is { } stream
            ? Results.Stream(stream, $"{type}; charset=utf-8")
            : Results.NotFound();

    /// <summary>Null if the port is taken.</summary>
    private WebApplication? Listen(int port)
    {
        // The empty builder reads no settings file and no environment variable, so nothing can add an address.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Loopback, port);
            kestrel.Limits.MaxRequestBodySize = Transfers.MaxBytes;
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, CallerLifetime>();
        WebApplication app = builder.Build();
        app.Use(LocalOnly.Guard);
        app.Use(Wire.ExplainFaults);
        app.UseWebSockets(new() { KeepAliveInterval = TimeSpan.FromSeconds(1), KeepAliveTimeout = TimeSpan.FromSeconds(3) });
        app.MapGet("/", context => Asset("index.html").ExecuteAsync(context));
        app.MapGet("/{name}", context => Asset((string)context.Request.RouteValues["name"]!).ExecuteAsync(context));
        new Api(_loop, _pages, app.Lifetime.ApplicationStopping).Map(app);
        try
        {
            app.Start();
            return app;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            ((IDisposable)app).Dispose();
            return error.InnerException is AddressInUseException
                ? null
                : throw new InputException(
                    $"Cannot listen on port {port}: {error.Message}. Choose another with --http-port.", error);
        }
    }

    /// <summary>Leaves Ctrl-C to the command, which must stop the converter before the server ends.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
