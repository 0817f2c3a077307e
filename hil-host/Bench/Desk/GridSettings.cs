using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Desk;

/// <summary>The line that HIL simulates and that the prediction assumes, as the user wrote it.</summary>
internal sealed record GridSettings(string Scr = "5", string XOverR = "10")
{
    private const string Origin = "The grid";

    /// <summary>What HIL takes from a converter file besides the line.</summary>
    private static readonly Parameter[] s_hardware =
    [
        Keys.Dc, Keys.InductorFactor, Keys.CapacitorFactor, Keys.GridVoltage, NetworkKeys.TransformerR, NetworkKeys.TransformerX,
    ];

    /// <summary>As the file has them, so that 700 V stay 700 V when the rating changes. No request can set them.</summary>
    internal TomlEntry[] Hardware { get; init; } = [];

    public static GridSettings Of(Scenario converter)
    {
        string Text(Parameter key) =>
            $"{Si.Round((double)Math.Clamp(converter.Value(key), key.Min, key.Max) / Parameter.Scale, 4)}";
        return new GridSettings(Text(Keys.Scr), Text(Keys.XOverR))
        {
            Hardware =
                [.. converter.Entries.Where(entry => s_hardware.Contains(KeyTable.Scenario.TryFind(entry.Key)?.Parameter))],
        };
    }

    /// <summary>This line, a healthy source at the nominal frequency, and the device's own filter.</summary>
    public Scenario With(ParameterSet set) => new(
        [.. TomlEntry.FromSet(set, Origin), .. Hardware, new(Keys.XOverR.Key, XOverR, Origin), new(Keys.Scr.Key, Scr, Origin)]);
}
