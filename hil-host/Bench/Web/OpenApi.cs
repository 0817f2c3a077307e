using System.ComponentModel;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Dcvoc.Bench.Desk;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Microsoft.AspNetCore.Http;
using Texts = System.Collections.Generic.Dictionary<string, string>;

namespace Dcvoc.Bench.Web;

/// <summary>Describes the routes in OpenAPI 3.1. The schemas come from the types that the routes read and write.</summary>
internal sealed class OpenApi
{
    private static readonly JsonSerializerOptions s_json = new(Wire.Json) { NumberHandling = JsonNumberHandling.Strict };

    private static readonly string[] s_file = ["file"];

    private readonly JsonObject _schemas = [];

    public static JsonObject Describe(IEnumerable<Route> routes)
    {
        var api = new OpenApi();
        var paths = new JsonObject();
        foreach (Route route in routes)
        {
            (paths[$"{Wire.Root}/{route.Name}"] ??= new JsonObject())[route.Method.ToLowerInvariant()] = api.Operation(route);
        }

        return (JsonObject)Node(new
        {
            openapi = "3.1.1",
            info = new
            {
                title = "dcvoc bench",
                version = "1",
                description = "Version 1 only ever gains routes and fields. A request that names a lease in the header "
                    + $"{Api.LeaseHeader} renews it. When a lease ends or runs out, the converter stops.",
            },
            paths,
            components = new
            {
                schemas = api._schemas,
                securitySchemes = new { lease = new { type = "apiKey", @in = "header", name = Api.LeaseHeader } },
            },
            security = new object[] { new { }, new { lease = Array.Empty<string>() } },
        });
    }

    private static JsonNode Node(object value) => JsonSerializer.SerializeToNode(value)!;

    private static JsonObject Content(string type, JsonNode schema) => new() { [type] = new JsonObject { ["schema"] = schema } };

    private static object Schema(QueryKey key) =>
        key.Choices is null ? new { type = key.Type } : new { type = key.Type, @enum = key.Choices };

    private static string? HelpOf(ICustomAttributeProvider? member) =>
        member?.GetCustomAttributes(false).OfType<DescriptionAttribute>().FirstOrDefault()?.Description;

    private JsonObject Operation(Route route)
    {
        JsonNode[] answers = [.. route.Answers.Select(type => Schema(type))];
        JsonObject content = answers.Length == 0
            ? []
            : Content("application/json", answers.Length == 1 ? answers[0] : Node(new { anyOf = answers }));
        if (route.Downloads)
        {
            content["*/*"] = new JsonObject();
        }

        var operation = (JsonObject)Node(new
        {
            operationId = $"{route.Method}_{route.Name}".ToLowerInvariant().Replace('/', '_').Replace('-', '_').Replace('.', '_'),
            summary = route.Summary,
            parameters = route.Query.Select(key =>
                new { name = key.Name, @in = "query", description = key.Help, schema = Schema(key) }),
            responses = new Dictionary<string, object>
            {
                ["200"] = new { description = "Done.", content },
                ["default"] = new { description = "Not done.", content = Content("application/json", Schema(typeof(Refusal))) },
            },
        });
        if (route.Body is { } body)
        {
            var properties = route.Fields.ToDictionary(name => name, object (_) => new { type = "string" });
            properties["file"] = new { type = "array", minItems = 1, items = new { type = "string", format = "binary" } };
            JsonObject form = Content("multipart/form-data", Node(new { type = "object", required = s_file, properties }));
            operation["requestBody"] = Node(
                new { required = true, content = body == typeof(IFormFile) ? form : Content("application/json", Schema(body)) });
        }

        return operation;
    }

    private JsonNode Schema(Type type) =>
        s_json.GetJsonSchemaAsNode(type, new() { TreatNullObliviousAsNonNullable = true, TransformSchemaNode = Refine });

    /// <summary>Moves each record to the components under its name, and adds the descriptions.</summary>
    private JsonObject Refine(JsonSchemaExporterContext context, JsonNode node)
    {
        JsonObject schema = node as JsonObject ?? [];
        Type type = context.TypeInfo.Type;
        if (type == typeof(Texts))
        {
            schema["additionalProperties"] = new JsonObject { ["type"] = new JsonArray("string", "number", "boolean") };
        }
        else if (context.PropertyInfo?.DeclaringType == typeof(GridSettings))
        {
            schema["type"] = new JsonArray("string", "number");
        }
        else if (type == typeof(Mode))
        {
            // The link's other modes never reach the bench.
            schema["enum"] = new JsonArray(Names.Of(Mode.Power), Names.Of(Mode.Stream));
        }
        else if (context.TypeInfo.Kind == JsonTypeInfoKind.Object)
        {
            if (schema.ContainsKey("properties") && _schemas.TryAdd(type.Name, schema))
            {
                schema["type"] = "object";
                schema.Remove("default");
                Explain(schema, HelpOf(type));
            }

            var named = new JsonObject { ["$ref"] = $"#/components/schemas/{type.Name}" };
            schema = context.PropertyInfo is { IsGetNullable: true }
                ? new JsonObject { ["anyOf"] = new JsonArray(named, Node(new { type = "null" })) }
                : named;
        }

        Explain(schema, HelpOf(context.PropertyInfo?.AssociatedParameter?.AttributeProvider));
        return schema;

        static void Explain(JsonObject schema, string? help)
        {
            if (help is not null)
            {
                schema["description"] = help;
            }
        }
    }
}
