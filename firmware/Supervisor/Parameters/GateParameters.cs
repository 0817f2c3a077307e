using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    // The gate drivers.
    internal static partial class Parameters
    {
        private static readonly ParameterTable s_gates = new ParameterTable();

        public static readonly Parameter DeadTime = s_gates.Add(Number(29, "pwm.dead_time_ns", "ns", 100, 5000, 1000,
            "The time for which both switches of a leg are off.").WhileStopped());
        public static readonly Parameter MinPulse = s_gates.Add(Number(96, "gate.min_pulse_ns", "ns", 50, 5000, 300,
            "Each switch is on for at least this long in every period.").WhileStopped());
        public static readonly Parameter WakeTime = s_gates.Add(Number(97, "gate.wake_time_us", "us", 0, 20000, 2000,
            "How long the drivers may report a fault after they are enabled.").WhileStopped());
        public static readonly Parameter Precharge = s_gates.Add(Number(98, "gate.precharge_us", "us", 0, 100000, 5000,
            "How long the low sides are pulsed to fill bootstrap capacitors. 0 for none.").WhileStopped());
        public static readonly Parameter DriversUnplugged = s_gates.Add(Switch(99, "gate.drivers_unplugged", false,
            "For checking the gate signals: the gate enable stays off, and any current trips.").WhileStopped());

        /// <summary>In ticks, rounded up. A pulse lasts twice the compare's distance from an end, less the dead time.</summary>
        public static int CompareMargin(ParameterSet set) =>
            (int)Series.Round(((set.Number(MinPulse) + set.Number(DeadTime)) * 1e-9 * ParameterSet.TimerHz / 2) + 0.499);
    }
}
