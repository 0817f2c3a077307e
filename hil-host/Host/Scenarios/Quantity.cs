using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>What 1 pu stands for. The voltage is line to line, and both it and the current are RMS.</summary>
internal readonly record struct Bases(double VoltageV, double CurrentA, double NominalHz, double AdcRangeV)
{
    /// <summary>The parameters that make the bases.</summary>
    public static Parameter[] Keys { get; } =
        [Parameters.RatedVoltage, Parameters.RatedCurrent, Parameters.NominalHz, Parameters.AdcRange];

    /// <summary>The peak phase voltage, which is also the base of the DC voltage.</summary>
    public double PeakV => VoltageV * Math.Sqrt(2.0 / 3);

    public double PeakA => CurrentA * Math.Sqrt(2);

    public double PowerW => Math.Sqrt(3) * VoltageV * CurrentA;

    public double Ohm => PeakV / PeakA;

    public double Omega => Math.Tau * NominalHz;

    public static Bases Of(ParameterSet set) => new(
        set.Number(Parameters.RatedVoltage), set.Number(Parameters.RatedCurrent), set.Number(Parameters.NominalHz),
        set.Number(Parameters.AdcRange));

    public override string ToString() => $"{Si.Format(VoltageV, "V")}, {Si.Format(CurrentA, "A")} and {NominalHz} Hz";
}

/// <summary>A kind of physical quantity, and how much of it 1 pu is.</summary>
/// <param name="Reciprocal">A sensor's gain falls as its full scale in per unit rises.</param>
internal sealed record Quantity(string Unit, Func<Bases, double> OnePu, bool Reciprocal = false)
{
    /// <summary>Line to line, RMS.</summary>
    public static readonly Quantity Voltage = new("V", b => b.VoltageV);

    /// <summary>A phase's voltage at an instant, or a DC voltage.</summary>
    public static readonly Quantity PeakVoltage = new("V", b => b.PeakV);

    /// <summary>RMS.</summary>
    public static readonly Quantity Current = new("A", b => b.CurrentA);

    /// <summary>A phase's current at an instant.</summary>
    public static readonly Quantity PeakCurrent = new("A", b => b.PeakA);

    public static readonly Quantity Power = new("W", b => b.PowerW);
    public static readonly Quantity ReactivePower = new("var", b => b.PowerW);
    public static readonly Quantity PowerRate = new("W/s", b => b.PowerW);
    public static readonly Quantity Impedance = new("ohm", b => b.Ohm);
    public static readonly Quantity Inductance = new("H", b => b.Ohm / b.Omega);
    public static readonly Quantity Capacitance = new("F", b => 1 / (b.Ohm * b.Omega));
    public static readonly Quantity VoltageGain = new("V/V", b => b.AdcRangeV / b.PeakV, Reciprocal: true);
    public static readonly Quantity CurrentGain = new("V/A", b => b.AdcRangeV / b.PeakA, Reciprocal: true);

    /// <summary>The words that tell a name's quantity. The first row with a word of the name decides.</summary>
    private static readonly (string Words, Quantity Quantity)[] s_words =
    [
        ("q", ReactivePower),
        ("p power", Power),
        ("r x", Impedance),
        ("l", Inductance),
        ("c", Capacitance),
        ("ua ub uc u_alpha u_beta u_peak v_peak voltage_peak peak_voltage drop", PeakVoltage),
        ("ia ib ic line_alpha line_beta peak overcurrent", PeakCurrent),
        ("i id iq current error_d error_q", Current),
        ("dc", PeakVoltage),
        ("u ud uq v voltage swell retained magnitude" + string.Concat("0123456789".Select(n => $" uv{n} ov{n}")), Voltage),
    ];

    /// <summary>How a key in this unit ends, as in <c>v_per_a</c>.</summary>
    public string Suffix => Unit.Replace("/", "_per_", StringComparison.Ordinal).ToLowerInvariant();

    /// <summary>
    /// The quantity of a per-unit key, signal or column, such as <c>filter.l_pu</c>, <c>ia</c> or <c>p_pu</c>, or null.
    /// It goes by the name, so a new parameter or signal has physical units with no entry here.
    /// </summary>
    public static Quantity? Named(string name)
    {
        string words = $"_{name[(name.LastIndexOf('.') + 1)..]}_";
        Quantity? found = Array.Find(s_words, row => row.Words.Split(' ').Any(word => words.Contains($"_{word}_"))).Quantity;
        return found == Voltage && name.StartsWith("dc", StringComparison.Ordinal) ? PeakVoltage : found;
    }

    public double ToPhysical(double perUnit, Bases bases) => Reciprocal ? OnePu(bases) / perUnit : OnePu(bases) * perUnit;

    public double ToPerUnit(double physical, Bases bases) => Reciprocal ? OnePu(bases) / physical : physical / OnePu(bases);
}
