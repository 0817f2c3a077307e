using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Desk;

/// <summary>The line that HIL simulates and that the prediction assumes, as the user wrote it.</summary>
internal sealed record GridSettings(string Scr = "5", string XOverR = "10")
{
    /// <summary>This line, a healthy source at the nominal frequency, and the device's own filter.</summary>
    public Scenario With(ParameterSet set) => new(
        Parameters.All.Select(parameter => (parameter.Key, parameter.Format(set.Get(parameter))))
            .Concat([
                (Keys.GridFrequency.Key, Parameter.Decimal(set.Get(Parameters.NominalHz))),
                (Keys.XOverR.Key, XOverR),
                (Keys.Scr.Key, Scr)])
            .Select(item => new TomlEntry(item.Item1, item.Item2, "The grid")));
}
