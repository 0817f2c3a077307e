using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Judging;

/// <summary>A voltage during an event.</summary>
/// <param name="PositivePu">The size of its positive sequence.</param>
/// <param name="NegativePu">That of its negative sequence, with a dip type's sign in the phase that fits best.</param>
/// <param name="JumpDeg">How far the positive sequence's angle has jumped.</param>
internal sealed record EventVoltage(double PositivePu, double NegativePu, double JumpDeg)
{
    /// <summary>The dip type and the retained voltage that come nearest.</summary>
    public (int Type, double RetainedPu) Dip() => Enumerable.Range(0, GridEvent.Type.Choices.Length)
        .Select(type => (type, Lowest: GridEvent.DipSequences(type, 0).Positive))
        .Select(dip => (dip.type, Retained: Math.Clamp((PositivePu - dip.Lowest) / (1 - dip.Lowest), 0, 1)))
        .MinBy(dip => GridEvent.DipSequences(dip.type, dip.Retained) is var (positive, negative)
            ? Math.Round(double.Hypot(positive - PositivePu, negative - NegativePu), 6) : 0);
}

/// <summary>An event in a measurement. Its end is null if it lasts.</summary>
internal sealed record FoundEvent(EventKind Kind, double StartS, double? EndS)
{
    /// <summary>As measured, in a sag, a swell or a phase jump.</summary>
    public EventVoltage? Terminal { get; init; }

    /// <summary>Less the drop across the scenario's line, and as a part of what it was before.</summary>
    public EventVoltage? Source { get; init; }

    /// <summary>How long a sag's voltage takes to return after its end, where that is gradual.</summary>
    public double? ReturnS { get; init; }

    public double? DeltaHz { get; init; }

    public double? RateHzPerS { get; init; }

    /// <summary>The power after a step of the set point.</summary>
    public double? PPu { get; init; }

    public double? QPu { get; init; }

    /// <summary>The keys of an event that does the same to a simulated source, so much later.</summary>
    public List<string> Keys(double laterS, double runEndS)
    {
        List<string> keys = [$"kind={Names.Of(Kind)}"];
        void Add(Parameter key, double? value, int decimals = 3) => keys.AddRange(
            from number in new[] { value }.OfType<double>()
            select $"{key.Key}={key.Format(Math.Clamp(Parameter.Millionths(Math.Round(number, decimals)), key.Min, key.Max))}");

        Add(GridEvent.At, StartS + laterS, 6);
        Add(GridEvent.Duration, EndS - StartS ?? (Kind <= EventKind.Swell ? runEndS + 1 - StartS - laterS : null), 6);
        if (Kind == EventKind.Sag)
        {
            (int type, double retained) = Source!.Dip();
            keys.Add($"{GridEvent.Type.Key}={GridEvent.Type.Choices[type]}");
            Add(GridEvent.Retained, retained);
        }

        Add(GridEvent.Voltage, Kind == EventKind.Swell ? Source!.PositivePu : null);
        Add(GridEvent.Jump, Source?.JumpDeg, 1);
        Add(GridEvent.Return, ReturnS);
        Add(GridEvent.Delta, DeltaHz);
        Add(GridEvent.Rate, RateHzPerS);
        Add(GridEvent.P, PPu);
        Add(GridEvent.Q, QPu);
        return keys;
    }

    public override string ToString()
    {
        string what = Kind switch
        {
            EventKind.Setpoint => "step of power",
            EventKind.Frequency => $"change of frequency by {DeltaHz:0.00} Hz",
            _ => Names.Words(Kind),
        };
        string level = Terminal is not { } u ? ""
            : $": the terminal is at {u.PositivePu:0.000} pu, with a negative sequence of {Math.Abs(u.NegativePu):0.000} pu " +
                $"and a jump of {Math.Round(u.JumpDeg) + 0.0:0} deg";
        return $"{what} at {StartS:0.####} s, {(EndS is null ? "to the end" : $"for {EndS - StartS:0.####} s")}" +
            (ReturnS is null ? "" : $" and a return of {ReturnS:0.###} s") + level;
    }
}
