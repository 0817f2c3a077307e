using System.Collections.Concurrent;
using Dcvoc.Files;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>
/// One key by which a parameter can be given: its own, or a twin in physical units, which has a <see cref="Quantity"/>.
/// </summary>
internal sealed record Spelling(Parameter Parameter, string Key, Quantity? Quantity = null)
{
    /// <summary>The twins whose names are not the per-unit key's with another ending.</summary>
    private static readonly Dictionary<string, (string Key, Quantity Quantity)> s_irregular = new()
    {
        ["control.ramp_pu_per_s"] = ("control.ramp_w_per_s", Quantity.PowerRate),
        ["protection.overcurrent_pu"] = ("protection.overcurrent_peak_a", Quantity.PeakCurrent),
        ["stage.saturation_pu"] = ("stage.saturation_peak_a", Quantity.PeakCurrent),
        ["sensor.voltage_full_scale_pu"] = ("sensor.voltage_v_per_v", Quantity.VoltageGain),
        ["sensor.current_full_scale_pu"] = ("sensor.current_v_per_a", Quantity.CurrentGain),
        ["sensor.dc_full_scale_pu"] = ("sensor.dc_v_per_v", Quantity.VoltageGain),
    };

    private static readonly ConcurrentDictionary<Parameter, Spelling[]> s_known = [];

    public bool Physical => Quantity is not null;

    public string Unit => Quantity?.Unit ?? Parameter.Unit;

    /// <summary>The parameter's own key, then its twins.</summary>
    public static Spelling[] All(Parameter parameter) => s_known.GetOrAdd(parameter, p => [new(p, p.Key), .. Twins(p)]);

    /// <summary>Its usual twin if it has one and that is wanted, and otherwise its own key.</summary>
    public static Spelling Of(Parameter parameter, bool physical) =>
        All(parameter) is var all && physical && all.Length > 1 ? all[1] : all[0];

    /// <summary>
    /// The entry's value in millionths of the parameter's own unit. The range of a physical value is left to
    /// <see cref="CheckRanges"/>: one that a later entry replaces need not fit the final rating.
    /// </summary>
    public long Read(TomlEntry entry, Bases bases) =>
        !Physical || ParameterText.IsAuto(Parameter, entry) ? ParameterText.Parse(Parameter, entry)
        : Si.Parse(entry.Text, Unit) is { } number ? Millionths(number, bases)
        : throw entry.Error(
            $"{entry.Key} = {entry.Text} is not a value in {Unit}. Write a number with a decimal point, or one with " +
            $"a prefix and the unit, such as \"2.5 m{Unit}\". It must be {Range(bases)}.");

    /// <summary>One error for all the values that do not fit: a new rating moves several at once.</summary>
    public static void CheckRanges(IEnumerable<(Spelling Key, TomlEntry Entry, long Value)> given, Bases bases)
    {
        string[] problems =
        [
            .. given.Where(item => item.Key.Physical && !item.Key.Parameter.Allows(item.Value)).Select(item =>
                $"{item.Entry.Origin}: {item.Entry.Key} = {item.Entry.Text} is out of range: at a rating of {bases} " +
                $"it must be {item.Key.Range(bases)} ({item.Key.Parameter.Key} of {item.Key.Parameter.Range()})."),
        ];
        if (problems.Length > 0)
        {
            throw new InputException(string.Join('\n', problems));
        }
    }

    /// <summary>The value in this key's unit, with the fewest digits that read back as it. So 8 mH returns as 8 mH.</summary>
    public double Number(long value, Bases bases)
    {
        double exact = InUnit(value, bases);
        return Physical
            ? Enumerable.Range(1, 15).Select(digits => Si.Round(exact, digits))
                .FirstOrDefault(rounded => Millionths(rounded, bases) == value, exact)
            : exact;
    }

    /// <summary>The value as it may be typed: a physical one with its prefix and unit.</summary>
    public string Text(long value, Bases bases) =>
        Physical && value != Parameter.Auto ? Si.Format(Number(value, bases), Unit, 15) : Parameter.Format(value);

    /// <summary>The least and the greatest value, in this key's unit.</summary>
    public (double Min, double Max) Limits(Bases bases)
    {
        (double a, double b) = (Number(Parameter.Min, bases), Number(Parameter.Max, bases));
        return (Math.Min(a, b), Math.Max(a, b));
    }

    public string Range(Bases bases) => Physical
        ? $"{Si.Format(Limits(bases).Min, Unit, 4)} to {Si.Format(Limits(bases).Max, Unit, 4)}" +
            (Parameter.AllowsAuto ? ", or auto" : "")
        : Parameter.Range();

    private static IEnumerable<Spelling> Twins(Parameter parameter)
    {
        if (s_irregular.TryGetValue(parameter.Key, out (string Key, Quantity Quantity) twin))
        {
            yield return new Spelling(parameter, twin.Key, twin.Quantity);
        }
        else if (parameter.Key.EndsWith("_pu", StringComparison.Ordinal) && Quantity.Named(parameter.Key) is { } quantity)
        {
            yield return new Spelling(parameter, parameter.Key[..^2] + quantity.Suffix, quantity);

            // A device remembers only that a value was physical, not by which twin, so its parameters have one each.
            if (parameter.Key.Split('.')[^1] == "x_pu" && !Parameters.All.Contains(parameter))
            {
                yield return new Spelling(parameter, parameter.Key[..^4] + "l_h", Quantity.Inductance);
            }
        }
    }

    private double InUnit(long value, Bases bases) =>
        Quantity?.ToPhysical((double)value / Parameter.Scale, bases) ?? (double)value / Parameter.Scale;

    private long Millionths(double physical, Bases bases) => ParameterText.Millionths(Quantity!.ToPerUnit(physical, bases));
}
