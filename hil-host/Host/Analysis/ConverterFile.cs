using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>The one file that describes a converter to every command: its hardware, sensors, protection and gains.</summary>
internal static class ConverterFile
{
    private static readonly Parameter[] s_sensors = [Parameters.VoltageScale, Parameters.CurrentScale, Parameters.DcScale];

    private static readonly Parameter[] s_always =
    [
        Parameters.RatedVoltage, Parameters.RatedCurrent, Keys.GridFrequency, Keys.Dc, Parameters.FilterL, Parameters.FilterR,
        Parameters.FilterC, Parameters.FilterDamping, Parameters.AdcRange, .. s_sensors, Parameters.Overcurrent, Parameters.DcMin,
        Parameters.DcMax, Parameters.NominalHz, Parameters.SampleRate, Parameters.IMax, Parameters.RMax, Parameters.Bandwidth,
        Parameters.FeedForward, Parameters.ForwardHz,
    ];

    private static readonly Parameter[] s_stated = [NetworkKeys.TransformerR, NetworkKeys.TransformerX, .. RangeKeys.All];

    /// <summary>The scenario with sensors and protection levels that suit it, where it has none.</summary>
    public static Scenario WithLevels(Scenario scenario)
    {
        // Under the line voltage's peak, √3, the bridge cannot control its current.
        double dc = scenario[Keys.Dc];
        double sensed = scenario[Parameters.LineToLine] == 0 ? 1 : Math.Sqrt(3);
        (Parameter Key, double Value)[] levels =
        [
            (Parameters.DcMin, Math.Max(0.85 * dc, Math.Min(1.05 * Math.Sqrt(3), 0.95 * dc))),
            (Parameters.DcMax, Math.Min(1.15 * dc, scenario.Has(Parameters.DcScale) ? 0.98 * scenario[Parameters.DcScale] : 7)),
            (Parameters.VoltageScale, scenario[Parameters.VoltageScale] * sensed),
            (Parameters.CurrentScale, scenario[Parameters.CurrentScale]),
            (Parameters.DcScale, Math.Max(scenario[Parameters.DcScale], 1.25 * dc)),
            (Parameters.Overcurrent, Math.Min(scenario[Parameters.IMax] + 0.5, 0.95 * scenario[Parameters.CurrentScale])),
        ];
        return scenario.With(levels.Where(level => !scenario.Has(level.Key)).Select(level =>
            Entry(level.Key, level.Value, scenario.Bases)));
    }

    /// <summary>A proposed value, to three digits and within its key's range.</summary>
    public static TomlEntry Entry(Parameter key, double value) => new(
        key.Key, Parameter.Decimal(Math.Clamp(Parameter.Millionths(Figures.Rounded(value)), key.Min, key.Max)), "As proposed");

    /// <summary>The same for a key with a physical twin, whose three digits are the physical value's.</summary>
    public static TomlEntry Entry(Parameter key, double perUnit, Bases bases)
    {
        Spelling twin = Spelling.Of(key, physical: true);
        (double least, double most) = twin.Limits(bases);
        double value = Math.Clamp(Figures.Rounded(twin.Quantity!.ToPhysical(perUnit, bases)), least, most);
        return new TomlEntry(twin.Key, $"{value}", "As proposed");
    }

    /// <summary>What describes any converter, and what else the scenario states of the device, transformer and range.</summary>
    public static IEnumerable<Parameter> KeysOf(Scenario scenario) =>
        s_always.Union(KeyTable.Device.Parameters.Concat(s_stated).Where(scenario.Has));

    /// <param name="given">What the user stated. A sensor that is not in it is marked as assumed.</param>
    public static string Format(Scenario scenario, Scenario given, Units units) =>
        TomlWriter.Format(KeysOf(scenario).Select(key =>
        {
            Shown shown = units.Show(key, scenario.Value(key));
            string?[] remarks =
            [
                shown.Spelling.Physical ? $"{key.Key.Split('.')[1]} = {key.Format(shown.Value)}" : null,
                s_sensors.Contains(key) && !given.Has(key) ? "assumed: put your sensor's here" : null,
            ];
            return TomlLine.Of(shown, string.Join(", ", remarks.OfType<string>()));
        }));
}
