using System.Text.Json.Nodes;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>Every setting of a scenario, nested as in its file. A further converter has those in which it differs.</summary>
internal static class SettingsJson
{
    /// <summary>Other ways to give the line and the list of converters, which are written as they come out.</summary>
    private static readonly Parameter[] s_shorthands = [Keys.Scr, Keys.XOverR, NetworkKeys.Scr, NetworkKeys.Converters];

    public static JsonObject Of(Scenario scenario, UnitSystem system)
    {
        Shown Show(Scenario owner, Parameter key) => new Units(system, owner.Bases).Show(key, owner.Value(key));

        JsonObject json = Nested(KeyTable.Scenario.Parameters.Except(s_shorthands).Select(key => Show(scenario, key)));
        if (scenario.Columns is { } columns)
        {
            json["profile"]!["columns"] = columns;
        }

        json["event"] = new JsonArray([.. scenario.Events.Select(e => e.ToJson(system))]);
        JsonNode[] others =
        [
            .. scenario.Converters.Skip(1).Select(other => Nested(
                from key in KeyTable.Converter.Parameters
                where key != StageKeys.Seed && Show(other, key).Text != Show(scenario, key).Text
                select Show(other, key))),
        ];
        if (others.Length > 0)
        {
            json["converter"] = new JsonArray(others);
        }

        return json;
    }

    private static JsonObject Nested(IEnumerable<Shown> settings)
    {
        var json = new JsonObject();
        foreach (Shown shown in settings)
        {
            string[] path = shown.Key.Split('.');
            path[..^1].Aggregate((JsonNode)json, (table, name) => table[name] ??= new JsonObject())[path[^1]] = shown.Json;
        }

        return json;
    }
}
