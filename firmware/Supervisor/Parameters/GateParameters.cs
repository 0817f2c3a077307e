using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    // The gate drivers.
    internal static partial class Parameters
    {
        private static readonly ParameterTable s_gates = new ParameterTable();

        public static readonly Parameter DeadTime = s_gates.Add(Number(29, "pwm.dead_time_ns", "ns", 100, 5000, 1000,
            "The time for which both switches of a leg are off.").WhileStopped());
    }
}
