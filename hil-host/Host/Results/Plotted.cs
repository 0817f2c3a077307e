using System.Numerics;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Results;

/// <summary>A signal that reports plot against time.</summary>
/// <param name="Column">Its name in a trace or a capture, which ends in its unit.</param>
/// <param name="Caption">Its name in words.</param>
/// <param name="Symbol">Its name on an axis.</param>
/// <param name="Unit">The unit of its values.</param>
/// <param name="Quantity">What it is physically, where that unit is per unit.</param>
internal sealed record Plotted(string Column, string Caption, string Symbol, string Unit, Quantity? Quantity)
{
    public static readonly Plotted Power = new("p_pu", "Active power", "p", "pu", Quantity.Power);
    public static readonly Plotted ReactivePower = new("q_pu", "Reactive power", "q", "pu", Quantity.ReactivePower);
    public static readonly Plotted Voltage = new("u_pu", "Terminal voltage", "u", "pu", Quantity.Voltage);
    public static readonly Plotted Current = new("i_pu", "Line current", "i", "pu", Quantity.Current);

    public static readonly Plotted ReactiveCurrent =
        new("reactive_current_pu", "Reactive current", "reactive current", "pu", Quantity.Current);

    public static readonly Plotted Frequency = new("frequency_hz", "Frequency", "f", "Hz", null);
    public static readonly Plotted Dc = new("dc_pu", "DC voltage", "DC voltage", "pu", Quantity.PeakVoltage);

    /// <summary>In the order of <see cref="Read"/>.</summary>
    public static Plotted[] OfRun { get; } = [Power, ReactivePower, Voltage, Current, ReactiveCurrent, Frequency, Dc];

    /// <summary>A smaller swing is not worth a second line.</summary>
    public double LeastRipple => Unit == "Hz" ? 0.05 : 0.02;

    public static Plotted Of(StepSignal signal) => signal switch
    {
        StepSignal.ActivePower => Power,
        StepSignal.ReactivePower => ReactivePower,
        StepSignal.ReactiveCurrent => ReactiveCurrent,
        StepSignal.Voltage => Voltage,
        StepSignal.Frequency => Frequency,
        _ => Dc,
    };

    public static void Read(in Sample s, Span<double> values)
    {
        (Complex power, double voltage) = (s.Power, s.Voltage);
        (values[0], values[1], values[2], values[3]) = (power.Real, power.Imaginary, voltage, s.Current);
        (values[4], values[5], values[6]) = (StepMeter.ReactiveCurrent(power.Imaginary, voltage), s.FrequencyHz, s.DcPu);
    }

    /// <summary>A value with its unit, to about 0.001 pu in either units.</summary>
    public static string Text(double? perUnit, Quantity quantity, Units units)
    {
        if (perUnit is null || !units.Physical)
        {
            return RunReport.Number(perUnit) + (perUnit is null ? "" : " pu");
        }

        double onePu = quantity.OnePu(units.Bases);
        double grain = Math.Pow(10, Math.Floor(Math.Log10(onePu / 1000)));
        return Si.Format((Math.Round(perUnit.Value * onePu / grain) * grain) + 0.0, quantity.Unit);
    }

    public static string Range(double? low, double? high, Quantity quantity, Units units) =>
        $"{(units.Physical ? Text(low, quantity, units) : RunReport.Number(low))} to {Text(high, quantity, units)}";

    public string Text(double? value, Units units) => Quantity is null ? $"{value:0.000} {Unit}" : Text(value, Quantity, units);

    /// <summary>
    /// An empty chart for lines from converters of these ratings, and what multiplies each line's values. Its units can be
    /// switched unless the ratings differ, or one is not known.
    /// </summary>
    public (Chart Chart, double[] Factors) Chart(IReadOnlyList<Bases?> ratings, bool physical, string xTitle = "time (s)")
    {
        string plain = Unit.Length > 0 ? $"{Symbol} ({Unit})" : Symbol;
        double[] ones = [.. ratings.Select(_ => 1.0)];
        if (Quantity is null || ratings.Any(rating => rating is null))
        {
            return (new Chart(xTitle, plain), ones);
        }

        double[] sizes = [.. ratings.Select(rating => Quantity.OnePu(rating!.Value))];
        (string prefix, double scale) = sizes.Max() switch { >= 2e6 => ("M", 1e-6), >= 2e3 => ("k", 1e-3), _ => ("", 1) };
        string si = $"{Symbol} ({prefix}{Quantity.Unit})";
        double[] factors = [.. sizes.Select(size => size * scale)];
        var chart = new Chart(xTitle, physical ? si : plain)
        {
            Other = factors.Distinct().Count() > 1 ? null : physical ? new(plain, 1 / factors[0]) : new(si, factors[0]),
        };
        chart.Y.MinimumRange *= physical ? factors.Max() : 1;
        return (chart, physical ? factors : ones);
    }
}
