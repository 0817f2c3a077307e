using System.ComponentModel;
using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Scenarios;
using Texts = System.Collections.Generic.Dictionary<string, string>;

namespace Dcvoc.Bench.Desk;

[Description("A value in per unit, times the factor, is in this unit.")]
internal sealed record Scale(string Unit, double Factor)
{
    /// <summary>For those of the per-unit signals that have a physical unit.</summary>
    public static Dictionary<string, Scale> Of(IEnumerable<string> signals, Bases bases) => signals.Distinct()
        .Select(name => (name, Shown: Capture.ScaleOf(name, "pu", new Units(UnitSystem.Si, bases))))
        .Where(signal => signal.Shown.Unit != "pu")
        .ToDictionary(signal => signal.name, signal => new Scale(signal.Shown.Unit, signal.Shown.Factor));
}

/// <summary>A parameter in physical units. <paramref name="Given"/> says that the user last gave it so.</summary>
internal sealed record Twin(string Key, string Active, string Saved, string Range, string Default, bool Given);

/// <summary>What the pages are told whenever a parameter or the line changes. Values are by the parameter's own key.</summary>
internal sealed record Settings(
    Texts Active, Texts Saved, GridSettings Grid, Dictionary<string, Twin> Twins, Dictionary<string, Scale> Scales,
    UnitSystem Units, Texts Signals, int ScopeDepth)
{
    /// <summary>As numbers, switches and words by key. With <paramref name="twins"/>, in physical units too.</summary>
    public static JsonObject Values(IEnumerable<Parameter> parameters, ParameterSet set, bool twins = false) => new(
        from parameter in parameters
        from spelling in twins ? Spelling.All(parameter) : [Spelling.Of(parameter, physical: false)]
        select KeyValuePair.Create(spelling.Key, (JsonNode?)new Shown(spelling, set.Get(parameter), Bases.Of(set)).Json));

    public static Settings Of(Connection device)
    {
        (ParameterSet active, ParameterSet saved) = (device.Active, device.Saved);
        Parameter[] known = [.. KeyTable.Device.Parameters.Where(device.Link.Knows)];
        var physical = new Units(UnitSystem.Si, Bases.Of(active));
        Texts TextsOf(ParameterSet set) => known.ToDictionary(p => p.Key, p => p.Format(set.Get(p)));
        Twin TwinOf(Parameter p)
        {
            Shown now = physical.Show(p, active);
            string kept = new Units(UnitSystem.Si, Bases.Of(saved)).Show(p, saved).BriefText;
            return new Twin(
                now.Key, now.BriefText, kept, now.Range, physical.Show(p, p.Default).BriefText, PhysicalMarks.Has(active, p));
        }

        Texts signals = ScopeSettings.Available(active)
            .Where(signal => device.Link.Description.Revision > 0 || signal <= Signal.LineBeta)
            .ToDictionary(signal => Names.Of(signal), signal => ScopeSettings.NameOf(signal, active));
        return new Settings(
            TextsOf(active), TextsOf(saved), device.Grid,
            known.Where(p => Spelling.All(p).Length > 1).ToDictionary(p => p.Key, TwinOf),
            Scale.Of([.. signals.Keys, "u", "i", "i_peak"], physical.Bases), Host.Scenarios.Units.For(active).System, signals,
            device.Link.Description.ScopeDepth);
    }
}
