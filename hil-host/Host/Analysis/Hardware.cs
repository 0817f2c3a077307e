using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>A converter in volts, amperes, henries, farads and ohms. The filter's values are per phase, in star.</summary>
/// <param name="VoltageV">Line to line, RMS.</param>
/// <param name="CurrentA">RMS.</param>
internal sealed record Hardware(double VoltageV, double CurrentA, double InductanceH)
{
    public double ResistanceOhm { get; init; }

    public double CapacitanceF { get; init; }

    /// <summary>In series with the capacitor.</summary>
    public double DampingOhm { get; init; }

    /// <summary>Without it, the scenario's DC voltage is assumed.</summary>
    public double? DcV { get; init; }

    public double FrequencyHz { get; init; } = 50;

    public double SampleRateHz { get; init; } = 10000;

    public double BaseOhm => VoltageV / Math.Sqrt(3) / CurrentA;

    /// <summary>The peak phase voltage.</summary>
    public double BaseV => VoltageV * Math.Sqrt(2.0 / 3);

    /// <summary>The same in per unit, as a scenario's keys. A value out of range is an error that shows the conversion.</summary>
    public List<TomlEntry> ToEntries()
    {
        double omega = Math.Tau * FrequencyHz;
        string onBase = $"on a base of {Figures.Rounded(BaseOhm, 4)} ohm";
        List<TomlEntry> entries =
        [
            Entry(Parameters.RatedVoltage, VoltageV, "--voltage"),
            Entry(Parameters.RatedCurrent, CurrentA, "--current"),
            Entry(Parameters.NominalHz, FrequencyHz, "--frequency"),
            Entry(Keys.GridFrequency, FrequencyHz, "--frequency"),
            Entry(Parameters.SampleRate, SampleRateHz, "--sample-rate"),
            PerUnit(Parameters.FilterL, omega * InductanceH / BaseOhm, $"--inductance of {InductanceH} H, {onBase}"),
            PerUnit(Parameters.FilterR, ResistanceOhm / BaseOhm, $"--resistance of {ResistanceOhm} ohm, {onBase}"),
            PerUnit(Parameters.FilterC, omega * CapacitanceF * BaseOhm, $"--capacitance of {CapacitanceF} F, {onBase}"),
            PerUnit(Parameters.FilterDamping, DampingOhm / BaseOhm, $"--damping of {DampingOhm} ohm, {onBase}"),
        ];
        return DcV is { } dc
            ? [.. entries, PerUnit(Keys.Dc, dc / BaseV, $"--dc-voltage of {dc} V, over a peak of {BaseV:0.#} V")]
            : entries;
    }

    private static TomlEntry PerUnit(Parameter key, double value, string origin) => Entry(key, Figures.Rounded(value, 4), origin);

    private static TomlEntry Entry(Parameter key, double value, string origin) => new(key.Key, $"{value}", origin);
}
