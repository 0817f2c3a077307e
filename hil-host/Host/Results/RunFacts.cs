using Dcvoc.Host.Measures;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Results;

/// <summary>A converter's figures in words, for the report and the terminal.</summary>
internal sealed class RunFacts(ConverterResult converter, UnitSystem system, bool measured = false)
{
    private readonly Figures _figures = converter.Figures;
    private readonly Units _units = Units.For(converter.Scenario, system);

    public static string[] StepHeader { get; } = ["Signal", "From", "To", "Rise time", "Settling time", "Overshoot"];

    public IEnumerable<(string Name, Levels Levels, double? Movement)> Stages() =>
        from stage in (IEnumerable<(string Name, Levels? Levels, double? Movement)>)
        [
            ("Before the event", _figures.Before, _figures.MovementBeforePu),
            ("End of the event", _figures.InEvent, _figures.MovementInEventPu),
            .. _figures.LaterEvents.Select((e, n) => ($"Later event {n + 1}", e.Levels, e.MovementPu)),
            ("End of the run", _figures.Final, _figures.MovementAtEndPu),
        ]
        where stage.Levels is not null
        select (stage.Name, stage.Levels!, stage.Movement);

    /// <summary>u, i, p and q.</summary>
    public string[] Values(Levels l) =>
    [
        Text(l.UPu, Quantity.Voltage), Text(l.IPu, Quantity.Current),
        Text(l.PPu, Quantity.Power), Text(l.QPu, Quantity.ReactivePower),
    ];

    public string Text(double? perUnit, Quantity quantity) => Plotted.Text(perUnit, quantity, _units);

    public IEnumerable<(string Name, string Value)> Lines()
    {
        Figures f = _figures;
        yield return (measured ? "Peak current" : "Peak bridge current", Text(f.PeakCurrentPu, Quantity.PeakCurrent));
        if (f.RunningAtS is not null)
        {
            yield return ("Terminal voltage", Plotted.Range(f.LowestVoltagePu, f.HighestVoltagePu, Quantity.Voltage, _units));
            yield return ("Riding through", $"{f.RidingThroughS:0.000} s");
            yield return ("Most reactive power", Text(f.MostReactivePowerPu, Quantity.ReactivePower));
        }

        if (f.RecoveryErrorPu is { } error)
        {
            yield return ("Recovery error", Text(error, Quantity.Current));
        }

        if (f.Dc is { } dc)
        {
            yield return ("DC voltage", Plotted.Range(dc.LowestPu, dc.HighestPu, Quantity.PeakVoltage, _units));
        }

        if (f.PhasePeaksInEvent is { } peaks)
        {
            IEnumerable<string> each = new[] { peaks.APu, peaks.BPu, peaks.CPu }.Select(peak => Text(peak, Quantity.PeakCurrent));
            yield return ("Phase peaks", $"{string.Join(", ", each)}, from two cycles into the event");
        }

        if (f.SequencesInEvent is { NegativeVoltagePu: >= Sequences.LeastPu } s)
        {
            yield return ("Negative sequence",
                $"{Text(s.NegativeCurrentPu, Quantity.Current)} of a demand of {Text(s.NegativeDemandPu, Quantity.Current)}" +
                (s.NegativeAngleDeg is { } angle ? $", leading its voltage by {angle:0.0} deg" : ""));
        }

        if (f.QualityAtEnd is { } quality && f.RunningAtS is not null)
        {
            yield return ("Distortion", $"{quality.CurrentDistortionPercent:0.00}% of the rated current" +
                (quality.VoltageDistortionPercent is { } voltage ? $", {voltage:0.00}% of the voltage," : "") + " at the end");
        }

        if (f.QualityAtEnd?.DcInjectionPercent is { } percent && f.RunningAtS is not null)
        {
            yield return ("DC injection", $"{percent:0.00}% of the rated current");
        }
    }

    /// <summary>The cells under <see cref="StepHeader"/>.</summary>
    public static string[] StepCells(Plotted signal, StepResponse step, Units units) =>
    [
        signal.Caption, signal.Text(step.Initial, units), signal.Text(step.Final, units), Rise(step) ?? "–",
        Milliseconds(step.SettlingS) ?? "not settled", step.OvershootPercent is { } percent ? $"{percent:0.0}%" : "–",
    ];

    public string[] StepCells(StepSignal signal, StepResponse step) => StepCells(Plotted.Of(signal), step, _units);

    /// <summary>The main signal's response, in a few words.</summary>
    public static string StepText(EventSteps steps) => $"{Names.Words(steps.When.Main)} " + steps.Main() switch
    {
        null => "not measured",
        { SettlingS: null } => "did not settle",
        { RiseS: null } step => $"makes no step, and settles in {Milliseconds(step.SettlingS)}",
        var step => $"rise {Rise(step)}, settling {Milliseconds(step.SettlingS)}, " +
            $"overshoot {step.OvershootPercent:0.0}%",
    };

    /// <summary>What follows a rise time that is not the law's own.</summary>
    public static string Note(RiseLimit? limit) => limit switch
    {
        RiseLimit.Inrush => " or less (the inrush hides it)",
        RiseLimit.Ramp => " (limited by the ramp)",
        _ => "",
    };

    private static string? Rise(StepResponse step) => step.RiseS is null ? null : Milliseconds(step.RiseS) + Note(step.LimitedBy);

    private static string? Milliseconds(double? seconds) => seconds is null ? null : $"{1000 * seconds:0.0} ms";
}
