using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Results;

/// <summary>A run's <c>summary.json</c>. Scripts rely on its fields: add, and never rename.</summary>
internal static class RunSummary
{
    public static JsonObject Of(RunResult run, string? recording)
    {
        JsonNode? link = Names.ToJson(run.Health);
        link?["underruns"] = run.Underruns;
        var summary = new JsonObject
        {
            ["format_version"] = RunResult.FormatVersion,
            ["partial"] = run.Fault is not null,
            ["firmware"] = Names.ToJson(run.Origin.Firmware),
            ["build"] = Provenance.ToJson(),
            ["converter"] = Provenance.WithLaw(run.Plan.Scenario),
            ["mode"] = run.Origin.Mode,
            ["link"] = link,
            ["profile"] = recording,
            ["verdicts"] = Names.ToJson(run.Verdicts with { Text = run.Text }),
            ["warnings"] = Names.ToJson(run.Warnings),
            ["units"] = Names.Of(run.Units.System),
            ["measures"] = Measures(run.Converters[0], run.Units.System),
            ["settings"] = run.Plan.Scenario.ToJson(),
        };
        summary["verdicts"]!["passed"] = run.Passed;
        if (run.Limits.Count > 0)
        {
            summary["limits"] = Names.ToJson(run.Limits);
        }

        if (run.Units.Physical)
        {
            summary["settings_si"] = run.Plan.Scenario.ToJson(UnitSystem.Si);
        }

        if (run.Converters.Count > 1)
        {
            summary["converters"] = Names.ToJson(run.Converters.Select(converter => new
            {
                converter.Number,
                Law = LawInfo.Of(converter.Scenario.Control).Key,
                Trace = TraceFile.Name(converter.Number) + ".csv",
                converter.Verdicts,
                Measures = Measures(converter, run.Units.System),
            }));
        }

        return summary;
    }

    /// <summary>Settings as a summary nests them, by their whole keys. Events and further converters count from 1.</summary>
    public static IEnumerable<(string Key, string Value)> Flatten(JsonNode? node, string key = "") => node switch
    {
        JsonObject table => table.SelectMany(item => Flatten(item.Value, $"{key}.{item.Key}")),
        JsonArray array => array.SelectMany((item, index) => Flatten(item, $"{key}.{index + 1}")),
        _ => [(key.TrimStart('.'), node?.ToString() ?? "")],
    };

    private static JsonObject Measures(ConverterResult converter, UnitSystem system)
    {
        var measures = (JsonObject)Names.ToJson(converter.Figures)!;
        if (system == UnitSystem.Si)
        {
            AddTwins(measures, Units.For(converter.Scenario, system), null);
        }

        return measures;
    }

    /// <summary>Puts <c>p_w</c> after <c>p_pu</c>, and so on.</summary>
    private static void AddTwins(JsonObject table, Units units, Quantity? ofTable)
    {
        foreach ((string name, JsonNode? value) in table.ToList())
        {
            Quantity? quantity = ofTable ?? name switch
            {
                "dc" => Quantity.PeakVoltage,
                "phase_peaks_in_event" or "largest_phase_pu" => Quantity.PeakCurrent,
                "most_reactive_power_pu" => Quantity.ReactivePower,
                "negative_demand_pu" or "recovery_error_pu" => Quantity.Current,
                _ => name.StartsWith("movement", StringComparison.Ordinal) ? Quantity.Current : null,
            };
            if (value is JsonObject inner)
            {
                AddTwins(inner, units, quantity);
            }
            else if (name == "later_events")
            {
                value!.AsArray().ToList().ForEach(item => AddTwins(item!.AsObject(), units, null));
            }
            else if (name.EndsWith("_pu", StringComparison.Ordinal)
                && units.Scale(name, quantity) is var twin && twin.Name != name)
            {
                table.Insert(table.IndexOf(name) + 1, twin.Name, (double?)value * twin.Factor);
            }
        }
    }
}
