using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Dcvoc.Bench.Desk;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Link;
using Microsoft.AspNetCore.Http;

namespace Dcvoc.Bench.Web;

[Description("The answer to every request that is not carried out.")]
internal sealed record Refusal(string Error);

/// <summary>How requests, answers and refusals are written.</summary>
internal static class Wire
{
    public const string Root = "/api/v1";

    public static JsonSerializerOptions Json { get; } = new(Names.Json)
    {
        WriteIndented = false,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    /// <summary>The routes without a version have always passed over a field that they do not know.</summary>
    private static readonly JsonSerializerOptions s_lenient = Reading(
        new AnyAsText(), new ByName<ConverterState>("state"), new ByName<ScopeTrigger>("trigger"), new ByName<ScopeRun>("run"));

    private static readonly JsonSerializerOptions s_strict =
        new(s_lenient) { UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow };

    public static async Task<T> Read<T>(HttpRequest request)
    {
        try
        {
            JsonSerializerOptions options = request.Path.StartsWithSegments(Root) ? s_strict : s_lenient;
            return await JsonSerializer.DeserializeAsync<T>(request.Body, options)
                ?? throw new InputException("The request is empty.");
        }
        catch (JsonException error)
        {
            string fields = string.Join(", ", Json.GetTypeInfo(typeof(T)).Properties.Select(property => property.Name));
            throw new InputException(
                $"The request is not understood at {error.Path}. It must be a JSON object of " +
                $"{(fields.Length > 0 ? fields : "keys and values")}. ({error.Message})", error);
        }
    }

    public static Task Reply(HttpContext context, object? answer) => answer switch
    {
        null => Task.CompletedTask,
        IResult result => result.ExecuteAsync(context),
        _ => context.Response.WriteAsJsonAsync(answer, Json),
    };

    public static Task Refuse(HttpContext context, int status, string error)
    {
        context.Response.StatusCode = status;
        return Reply(context, new Refusal(error));
    }

    public static async Task ExplainFaults(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            int? status = StatusOf(error);
            await Refuse(
                context, status ?? StatusCodes.Status500InternalServerError,
                status is null ? $"This is a fault in the bench: {error.GetType().Name}: {error.Message}" : error.Message);
        }
    }

    /// <summary>The first converter that fits is used, so these go before the usual ones.</summary>
    private static JsonSerializerOptions Reading(params JsonConverter[] converters)
    {
        var options = new JsonSerializerOptions(Json);
        Array.ForEach(converters, converter => options.Converters.Insert(0, converter));
        return options;
    }

    private static int? StatusOf(Exception error) => error switch
    {
        LinkException => StatusCodes.Status503ServiceUnavailable,
        NotYetException => StatusCodes.Status504GatewayTimeout,
        TrippedException => StatusCodes.Status409Conflict,
        LeaseLostException => StatusCodes.Status410Gone,
        InputException or InvalidDataException or IOException => StatusCodes.Status400BadRequest,
        _ => null,
    };

    /// <summary>Where a value is text, as a parameter's is, a script may as well send a number or a truth value.</summary>
    private sealed class AnyAsText : JsonConverter<string>
    {
        public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType is JsonTokenType.Number or JsonTokenType.True or JsonTokenType.False
                ? JsonElement.ParseValue(ref reader).GetRawText()
                : reader.GetString();

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value);
    }

    /// <summary>Answers a word that is not known with those that are.</summary>
    private sealed class ByName<T>(string what) : JsonConverter<T>
        where T : struct, Enum
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var word = JsonElement.ParseValue(ref reader);
            try
            {
                return word.Deserialize<T>(Json);
            }
            catch (JsonException error)
            {
                string known = string.Join(", ", Enum.GetValues<T>().Select(value => Names.Of(value)));
                throw new InputException($"There is no {what} {word.GetRawText()}. It is one of {known}.", error);
            }
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Names.Of(value));
    }
}
