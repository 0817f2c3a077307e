using System.Text.Json.Nodes;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

internal enum UnitSystem
{
    Pu,
    Si,
}

/// <summary>A parameter's value under one of its keys.</summary>
internal sealed record Shown(Spelling Spelling, long Value, Bases Bases)
{
    public string Key => Spelling.Key;

    public string Unit => Spelling.Unit;

    /// <summary>As it may be typed, such as <c>8 mH</c>, <c>0.15</c> or <c>auto</c>.</summary>
    public string Text => Spelling.Text(Value, Bases);

    /// <summary>For reading only: a physical value that nobody would have typed, such as a default's, has four digits.</summary>
    public string BriefText =>
        Spelling.Physical && Value != Parameter.Auto && Spelling.Number(Value, Bases) is var exact && Si.Round(exact, 5) != exact
            ? Si.Format(exact, Unit, 4)
            : Text;

    public string Brief => $"{Key} = {BriefText}";

    public string Range => Spelling.Range(Bases);

    /// <summary>A number in <see cref="Unit"/>, a switch or a word.</summary>
    public JsonNode Json => Spelling.Physical && Value != Parameter.Auto
        ? JsonValue.Create(Spelling.Number(Value, Bases))
        : ParameterText.ToJson(Spelling.Parameter, Value);

    /// <summary>As a file holds it: a number, or a string where a prefix reads better.</summary>
    public string Toml => Spelling.Physical && !Text.EndsWith($" {Unit}", StringComparison.Ordinal)
        ? $"\"{Text}\""
        : Json.ToJsonString();

    public override string ToString() => $"{Key} = {Text}";
}

/// <summary>How a signal or column is shown: its name, its unit, and what multiplies its per-unit value.</summary>
internal readonly record struct Scaled(string Name, string Unit, double Factor);

/// <summary>Shows parameters and signals in physical units or in per unit.</summary>
internal sealed record Units(UnitSystem System, Bases Bases)
{
    public bool Physical => System == UnitSystem.Si;

    /// <summary>With none asked for: physical units if any of the set was given in them.</summary>
    public static Units For(ParameterSet set, UnitSystem? asked = null) =>
        new(asked ?? (PhysicalMarks.Any(set) ? UnitSystem.Si : UnitSystem.Pu), Bases.Of(set));

    public static Units For(Scenario scenario, UnitSystem? asked = null) =>
        new(asked ?? (scenario.Physical ? UnitSystem.Si : UnitSystem.Pu), scenario.Bases);

    /// <summary>A refusal by the firmware, which speaks in per unit, with what was given physically beside each value.</summary>
    public static string Explain(string refusal, ParameterSet set) =>
        PhysicalMarks.Bits.Where(p => PhysicalMarks.Has(set, p)).Aggregate(refusal, (text, p) => text.Replace(
            Validation.Named(set, p), $"{Validation.Named(set, p)} ({For(set).Show(p, set)})", StringComparison.Ordinal));

    public Shown Show(Parameter parameter, long value) => new(Spelling.Of(parameter, Physical), value, Bases);

    public Shown Show(Parameter parameter, ParameterSet set) => Show(parameter, set.Get(parameter));

    /// <summary>
    /// A per-unit signal or column by its name: <c>p_pu</c> becomes <c>p_w</c>, and <c>ia</c> keeps its name. One whose
    /// name tells no <see cref="Quantity"/> stays in per unit.
    /// </summary>
    public Scaled Scale(string name, Quantity? quantity = null) => Physical && (quantity ?? Quantity.Named(name)) is { } kind
        ? new(name.EndsWith("_pu", StringComparison.Ordinal) ? name[..^2] + kind.Suffix : name, kind.Unit, kind.OnePu(Bases))
        : new(name, "pu", 1);

    /// <summary>A per-unit figure in a sentence, such as <c>0.577 pu</c> or <c>4000 W</c>.</summary>
    public string Text(double perUnit, Quantity quantity, int digits = 4) =>
        Physical ? Si.Format(quantity.ToPhysical(perUnit, Bases), quantity.Unit, digits) : $"{perUnit:0.###} pu";
}
