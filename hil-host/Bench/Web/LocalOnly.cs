using Microsoft.AspNetCore.Http;

namespace Dcvoc.Bench.Web;

/// <summary>Keeps the other sites in the user's browser away from the converter.</summary>
internal static class LocalOnly
{
    /// <summary>
    /// A foreign Host is a site whose name has been pointed at this machine. A foreign Origin is a site that calls from
    /// its own page; browsers name it in every command and WebSocket. The port is free, so that an SSH tunnel works.
    /// </summary>
    public static Task Guard(HttpContext context, RequestDelegate next)
    {
        HttpRequest request = context.Request;
        bool local = request.Host.Host.ToUpperInvariant() is "127.0.0.1" or "LOCALHOST" or "[::1]";
        bool own = request.Headers.Origin.Count == 0
            || string.Equals(request.Headers.Origin, $"http://{request.Host}", StringComparison.OrdinalIgnoreCase);

        // No other site may frame the page, and so lay its own buttons over Arm.
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = "default-src 'self'; frame-ancestors 'none'";
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        return local && own
            ? next(context)
            : Wire.Refuse(
                context, StatusCodes.Status403Forbidden, "The bench answers only its own page, at 127.0.0.1 or localhost.");
    }
}
