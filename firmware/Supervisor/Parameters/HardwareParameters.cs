using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    // The filter, the ratings and the sensors.
    internal static partial class Parameters
    {
        private static readonly ParameterTable s_hardware = new ParameterTable();
        private static readonly string[] s_inputs = { "none", "1", "2", "3", "4", "5", "6", "7", "8" };

        public static readonly Parameter FilterL = s_hardware.Add(Number(25, "filter.l_pu", "pu", 0.02, 0.45, 0.15,
            "The filter inductor's reactance.").WhileStopped());
        public static readonly Parameter FilterR = s_hardware.Add(Number(26, "filter.r_pu", "pu", 0, 0.2, 0.005,
            "The filter inductor's resistance.").WhileStopped());
        public static readonly Parameter FilterC = s_hardware.Add(Number(27, "filter.c_pu", "pu", 0, 0.2, 0.05,
            "The filter capacitor's susceptance. 0 for an L filter.").WhileStopped());
        public static readonly Parameter FilterDamping = s_hardware.Add(Number(28, "filter.r_damping_pu", "pu", 0, 5, 0.5,
            "The resistor in series with the capacitor.").WhileStopped());
        public static readonly Parameter FilterGridL = s_hardware.Add(Number(133, "filter.l_grid_pu", "pu", 0, 0.45, 0,
            "The reactance of an LCL filter's grid-side inductor. Only the host uses it.").WhileStopped());
        public static readonly Parameter RatedVoltage = s_hardware.Add(Number(30, "rating.voltage_v", "V", 1, 1e6, 400,
            "Line-to-line RMS voltage at 1 pu. Only the host uses it."));
        public static readonly Parameter RatedCurrent = s_hardware.Add(Number(31, "rating.current_a", "A", 0.01, 100000, 10,
            "RMS current at 1 pu. Only the host uses it."));
        public static readonly Parameter VoltageScale = s_hardware.Add(
            Number(32, "sensor.voltage_full_scale_pu", "pu", 1.2, 50, 2.5,
            "The voltage across an AC sensor at the ADC's full scale, over the peak phase voltage.").WhileStopped());
        public static readonly Parameter CurrentScale = s_hardware.Add(
            Number(33, "sensor.current_full_scale_pu", "pu", 0.5, 50, 3,
            "The phase current at the ADC's full scale.").WhileStopped());
        public static readonly Parameter DcScale = s_hardware.Add(Number(34, "sensor.dc_full_scale_pu", "pu", 2, 100, 4,
            "The DC voltage at the ADC's full scale.").WhileStopped());
        public static readonly Parameter SensorDelay = s_hardware.Add(Number(35, "sensor.delay_us", "us", 0, 24, 13,
            "The delay of the sensors and the ADC's filter.").WhileStopped());
        public static readonly Parameter AdcRange = s_hardware.Add(Number(148, "sensor.adc_range_v", "V", 0.1, 100, 10,
            "The ADC's input at full scale. Only the host uses it."));
        public static readonly Parameter PhysicalKeys = s_hardware.Add(Number(149, "rating.physical_keys", "", 0, 1e12, 0,
            "Which keys were given in physical units, a bit each. The host keeps it."));
        public static readonly Parameter SampleDelay = s_hardware.Add(AutoNumber(104, "sensor.sample_delay_us", "us", 0, 24,
            "From the carrier's zero to the conversion, up to a quarter period. Auto: sensor.delay_us.").WhileStopped());
        public static readonly Parameter LineToLine = s_hardware.Add(Switch(105, "sensor.line_to_line", false,
            "The sensors ua, ub and uc measure from a to b, b to c and c to a.").WhileStopped());

        /// <summary>This and the next two have a parameter for each channel of <see cref="Adc"/>.</summary>
        public static readonly Parameter[] SensorInput =
        {
            Input(0, "sensor.ua_input"), Input(1, "sensor.ub_input"), Input(2, "sensor.uc_input"),
            Input(3, "sensor.ia_input"), Input(4, "sensor.ib_input"), Input(5, "sensor.ic_input"),
            Input(6, "sensor.dc_input"),
        };

        public static readonly Parameter[] SensorGain =
        {
            Gain(0, "sensor.ua_gain"), Gain(1, "sensor.ub_gain"), Gain(2, "sensor.uc_gain"),
            Gain(3, "sensor.ia_gain"), Gain(4, "sensor.ib_gain"), Gain(5, "sensor.ic_gain"),
            Gain(6, "sensor.dc_gain"),
        };

        public static readonly Parameter[] SensorOffset =
        {
            Offset(0, "sensor.ua_offset_counts"), Offset(1, "sensor.ub_offset_counts"), Offset(2, "sensor.uc_offset_counts"),
            Offset(3, "sensor.ia_offset_counts"), Offset(4, "sensor.ib_offset_counts"), Offset(5, "sensor.ic_offset_counts"),
            Offset(6, "sensor.dc_offset_counts"),
        };

        public static readonly Parameter TemperatureInput = s_hardware.Add(Choice(127, "sensor.temperature_input", s_inputs, 0,
            "The ADC's input that a temperature sensor is on.").WhileStopped());
        public static readonly Parameter TemperatureZero = s_hardware.Add(
            Number(128, "sensor.temperature_zero_c", "degC", -2000, 2000, 0,
            "The temperature at which that input reads 0 V.").WhileStopped());
        public static readonly Parameter TemperatureScale = s_hardware.Add(
            Number(129, "sensor.temperature_full_scale_c", "degC", -2000, 2000, 1000,
            "The temperature at which it would read the ADC's full scale.").WhileStopped());

        private static Parameter Input(int channel, string key) => s_hardware.Add(
            Choice(106 + channel, key, s_inputs, channel + 1,
            "The ADC's input that this sensor is on. None: it follows from the other two phases.").WhileStopped());

        private static Parameter Gain(int channel, string key) => s_hardware.Add(Number(113 + channel, key, "", -2, 2, 1,
            "What its reading is multiplied by. Negative reverses it.").WhileStopped());

        private static Parameter Offset(int channel, string key) => s_hardware.Add(
            Number(120 + channel, key, "", -20000, 20000, 0,
            "What its input reads at zero.").WhileStopped());
    }
}
