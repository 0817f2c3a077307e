using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Exporting;

/// <param name="Name">Also that of its field in <c>dcvoc.h</c>.</param>
/// <param name="Unit">Empty for a plain number.</param>
internal sealed record Port(string Name, string Unit, double Start, string Description);

/// <summary>The signals of the FMU and the DLL, in order. Users' models rely on that order: add only to the end.</summary>
internal sealed class Signals(Scenario scenario)
{
    public static Port Start { get; } = new("start_s", "s", 0, "The time at which the controller arms. Until then it rests.");

    public IReadOnlyList<Port> Inputs { get; } =
    [
        .. "abc".Select(phase => new Port($"u{phase}_v", "V", 0, $"Terminal voltage of phase {phase}, against any common point")),
        .. "abc".Select(phase => new Port($"i{phase}_a", "A", 0, $"Current of phase {phase}, out of the bridge")),
        new("dc_v", "V", scenario[Keys.Dc] * scenario.Bases.PeakV, "Voltage across the DC link"),
        new("p_ref_w", "W", Power(scenario, Parameters.PRef), "Active power set point, into the grid"),
        new("q_ref_var", "var", Power(scenario, Parameters.QRef), "Reactive power set point. Positive supports the voltage"),
    ];

    public IReadOnlyList<Port> Outputs { get; } =
    [
        .. "abc".Select(phase => new Port($"duty_{phase}", "", 0, $"The part of the period for which leg {phase} is high")),
        new("gates_on", "", 0, "1 while the bridge switches. At 0 all six switches are open"),
        new("state", "", 0, Numbered<ConverterState>()),
        new("trip", "", 0, "0, or the number of the trip, as in dcvoc_settings.h"),
        new("frequency_hz", "Hz", scenario[Parameters.NominalHz], "The frequency that the controller measures"),
        new("p_set_w", "W", Power(scenario, Parameters.PRef), "p_ref_w, held within what the stability check allows"),
        new("q_set_var", "var", Power(scenario, Parameters.QRef), "q_ref_var, held within what the stability check allows"),
    ];

    public static double Power(Scenario scenario, Parameter key) => scenario[key] * scenario.Bases.PowerW;

    private static string Numbered<T>() where T : struct, Enum =>
        string.Join(", ", Enum.GetValues<T>().Select(value => $"{value:D} {Names.Words(value)}"));
}
