using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    // The levels and times of the trips.
    internal static partial class Parameters
    {
        private static readonly ParameterTable s_protection = new ParameterTable();

        public static readonly Parameter Overcurrent = s_protection.Add(Number(36, "protection.overcurrent_pu", "pu", 0.2, 3, 1.7,
            "A bridge current above this trips at once."));
        public static readonly Parameter DcMin = s_protection.Add(Number(37, "protection.dc_min_pu", "pu", 0.5, 6, 1.9,
            "A DC voltage below this trips at once."));
        public static readonly Parameter DcMax = s_protection.Add(Number(38, "protection.dc_max_pu", "pu", 1, 7, 3.2,
            "A DC voltage above this trips at once."));
        public static readonly Parameter LinkTimeout = s_protection.Add(Number(39, "protection.link_timeout_s", "s", 0.1, 3600, 2,
            "With real power, it trips when the host that armed it is silent this long."));
        public static readonly Parameter StabilityCheck = s_protection.Add(Switch(40, "protection.stability_check", true,
            "Refuse settings that break the stability condition."));
        public static readonly Parameter GridTrips = s_protection.Add(Switch(41, "protection.grid_trips", true,
            "Trip on the voltage-time curves, on frequency, on an island and on an open phase."));
        public static readonly Parameter FrequencyLimit = s_protection.Add(
            Number(42, "protection.frequency_deviation_hz", "Hz", 0.05, 6, 3,
            "The frequency window, either side of nominal."));
        public static readonly Parameter FrequencyTime = s_protection.Add(Number(43, "protection.frequency_s", "s", 0.02, 600, 1,
            "How long the frequency may be outside its window."));
        public static readonly Parameter SensorCheck = s_protection.Add(Switch(130, "protection.sensor_check", true,
            "Trip when the sensors contradict each other or the bridge. Without it, dead sensors go unnoticed."));
        public static readonly Parameter DeviceDrop = s_protection.Add(Number(131, "protection.device_drop_pu", "pu", 0, 0.3, 0,
            "The voltage across a conducting switch, which that check allows for. It counts at low voltage."));
        public static readonly Parameter OpenPhaseVoltage = s_protection.Add(
            Number(134, "protection.open_phase_voltage_pu", "pu", 1.2, 2.4, 1.35,
            "A phase above this for three half cycles trips, if the voltage is unbalanced."));
        public static readonly Parameter TemperatureMax = s_protection.Add(
            Number(132, "protection.temperature_max_c", "degC", -50, 300, 85, "A temperature above this trips."));

        /// <summary>A level and a time for each stage of <see cref="GridGuard"/>.</summary>
        public static readonly Parameter[] VoltageStages =
        {
            s_protection.Add(Number(44, "protection.uv1_pu", "pu", 0, 1, 0.7, "The level of undervoltage stage 1.")),
            s_protection.Add(Number(45, "protection.uv1_s", "s", 0.005, 600, 21, "How long the voltage may stay below it.")),
            s_protection.Add(Number(46, "protection.uv2_pu", "pu", 0, 1, 0.5, "The level of undervoltage stage 2.")),
            s_protection.Add(Number(47, "protection.uv2_s", "s", 0.005, 600, 11, "How long the voltage may stay below it.")),
            s_protection.Add(Number(48, "protection.uv3_pu", "pu", 0, 1, 0.3, "The level of undervoltage stage 3.")),
            s_protection.Add(Number(49, "protection.uv3_s", "s", 0.005, 600, 5, "How long the voltage may stay below it.")),
            s_protection.Add(Number(50, "protection.uv4_pu", "pu", 0, 1, 0.15, "The level of undervoltage stage 4.")),
            s_protection.Add(Number(51, "protection.uv4_s", "s", 0.005, 600, 3, "How long the voltage may stay below it.")),
            s_protection.Add(Number(52, "protection.ov1_pu", "pu", 1, 2.4, 1.3, "The level of overvoltage stage 1.")),
            s_protection.Add(Number(53, "protection.ov1_s", "s", 0.005, 600, 2, "How long the voltage may stay above it.")),
            s_protection.Add(Number(54, "protection.ov2_pu", "pu", 1, 2.4, 1.5, "The level of overvoltage stage 2.")),
            s_protection.Add(Number(55, "protection.ov2_s", "s", 0.005, 600, 0.2, "How long the voltage may stay above it.")),
        };
    }
}
