using Dcvoc.Firmware;

namespace Dcvoc.Host.Plant;

/// <summary>What to tell someone whose sensors are much larger than their converter's rating.</summary>
internal static class SensorAdvice
{
    /// <summary>Under this many counts to 1 pu, an ADC's usual ten counts of noise are over half a percent.</summary>
    private const double FewCounts = 2000;

    /// <summary>A sentence for each kind of sensor that has few counts left.</summary>
    public static IEnumerable<string> Warnings(ParameterSet set) =>
        from scale in new[] { Parameters.VoltageScale, Parameters.CurrentScale, Parameters.DcScale }
        let counts = 32768 / set.Number(scale)
        where counts < FewCounts
        select $"{scale.Key} = {set.Number(scale):0.#} leaves only {counts:0} counts of the ADC for 1 pu, so 10 counts of " +
            $"noise or offset are {10 / counts:0.###} pu. That will do for a first power-up, but not for measurements.";
}
