using System.Reflection;
using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Reports;

/// <summary>What a result was made with, and of what.</summary>
internal static class Provenance
{
    /// <summary>The version, and the commit if it was built from a checkout.</summary>
    public static string HostBuild { get; } =
        typeof(Provenance).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>It changes with any change of the firmware's source, such as an edit to a user's law.</summary>
    public static string FirmwareBuild { get; } = $"{typeof(Device).Module.ModuleVersionId:N}"[..8];

    public static string Build => $"dcvoc {HostBuild}, with firmware build {FirmwareBuild}";

    /// <summary>The rating and the hardware, in physical units.</summary>
    public static string Converter(Scenario scenario)
    {
        string Value(Parameter key) => Spelling.Of(key, physical: true) is var twin
            ? Si.Format(twin.Number(scenario.Value(key), scenario.Bases), twin.Unit, 3)
            : "";
        IEnumerable<string> filter = new[] { Parameters.FilterL, Parameters.FilterC, Parameters.FilterGridL }
            .Where(key => scenario[key] > 0).Select(Value);
        return $"rated {scenario.Bases}, with a filter of {string.Join(" and ", filter)}, {Value(Keys.Dc)} DC, " +
            $"and control at {Value(Parameters.SampleRate)}";
    }

    /// <summary>The same, after its law.</summary>
    public static string WithLaw(Scenario scenario) => $"{LawInfo.Of(scenario.Control).Title} in " +
        $"{(scenario[Parameters.Numeric] == (int)NumberType.Fixed ? "fixed point" : "float")}, {Converter(scenario)}";

    /// <summary>A summary's <c>build</c>.</summary>
    public static JsonObject ToJson() => new() { ["host"] = HostBuild, ["firmware"] = FirmwareBuild };
}
