using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    // The filter, the ratings and the sensors.
    internal static partial class Parameters
    {
        private static readonly ParameterTable s_hardware = new ParameterTable();

        public static readonly Parameter FilterL = s_hardware.Add(Number(25, "filter.l_pu", "pu", 0.02, 0.45, 0.15,
            "The filter inductor's reactance.").WhileStopped());
        public static readonly Parameter FilterR = s_hardware.Add(Number(26, "filter.r_pu", "pu", 0, 0.2, 0.005,
            "The filter inductor's resistance.").WhileStopped());
        public static readonly Parameter FilterC = s_hardware.Add(Number(27, "filter.c_pu", "pu", 0, 0.2, 0.05,
            "The filter capacitor's susceptance. 0 for an L filter.").WhileStopped());
        public static readonly Parameter FilterDamping = s_hardware.Add(Number(28, "filter.r_damping_pu", "pu", 0, 5, 0.5,
            "The resistor in series with the capacitor.").WhileStopped());
        public static readonly Parameter RatedVoltage = s_hardware.Add(Number(30, "rating.voltage_v", "V", 1, 100000, 400,
            "Line-to-line RMS voltage at 1 pu. Only the host uses it."));
        public static readonly Parameter RatedCurrent = s_hardware.Add(Number(31, "rating.current_a", "A", 0.01, 100000, 10,
            "RMS current at 1 pu. Only the host uses it."));
        public static readonly Parameter VoltageScale = s_hardware.Add(
            Number(32, "sensor.voltage_full_scale_pu", "pu", 1.2, 4, 2.5,
            "The phase voltage at the ADC's full scale.").WhileStopped());
        public static readonly Parameter CurrentScale = s_hardware.Add(Number(33, "sensor.current_full_scale_pu", "pu", 0.5, 4, 3,
            "The phase current at the ADC's full scale.").WhileStopped());
        public static readonly Parameter DcScale = s_hardware.Add(Number(34, "sensor.dc_full_scale_pu", "pu", 2, 7.5, 4,
            "The DC voltage at the ADC's full scale.").WhileStopped());
        public static readonly Parameter SensorDelay = s_hardware.Add(Number(35, "sensor.delay_us", "us", 0, 24, 13,
            "The delay of the sensors and the ADC's filter.").WhileStopped());
        public static readonly Parameter AdcRange = s_hardware.Add(Number(148, "sensor.adc_range_v", "V", 0.1, 100, 10,
            "The ADC's input at full scale. Only the host uses it."));
        public static readonly Parameter PhysicalKeys = s_hardware.Add(Number(149, "rating.physical_keys", "", 0, 1e12, 0,
            "Which keys were given in physical units, a bit each. The host keeps it."));
    }
}
