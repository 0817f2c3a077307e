using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Desk;

/// <summary>The line that HIL simulates and that the prediction assumes, as the user wrote it.</summary>
internal sealed record GridSettings(string Scr = "5", string XOverR = "10")
{
    private const string Origin = "The grid";

    /// <summary>This line, a healthy source at the nominal frequency, and the device's own filter.</summary>
    public Scenario With(ParameterSet set) =>
        new([.. TomlEntry.FromSet(set, Origin), new(Keys.XOverR.Key, XOverR, Origin), new(Keys.Scr.Key, Scr, Origin)]);
}
