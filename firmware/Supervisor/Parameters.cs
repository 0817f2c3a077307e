using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    /// <summary>
    /// The one table of parameters. The link, storage, scenario reader, bench page and reference all come from it.
    /// Ids are stored on devices: add to the end, and never reuse one.
    /// </summary>
    internal static class Parameters
    {
        /// <summary>The id of the first voltage stage's level. Its time follows, then the other stages.</summary>
        public const int FirstVoltageStage = 44;

        public static readonly Parameter Law = Choice(0, "control.law", new[] { "dcvoc", "pll" }, 0,
            "The control law: dCVOC, or the PLL baseline.").WhileStopped();
        public static readonly Parameter Numeric = Choice(1, "control.numeric", new[] { "fixed", "float" }, 0,
            "The number type of the control step.").WhileStopped();
        public static readonly Parameter PRef = Number(2, "control.p_ref_pu", "pu", -1.5, 1.5, 1,
            "Active power set point. Negative charges the DC side.");
        public static readonly Parameter QRef = Number(3, "control.q_ref_pu", "pu", -1.5, 1.5, 0,
            "Reactive power set point. Positive supports the voltage.");
        public static readonly Parameter Kp = Number(4, "control.kp", "1/s", 0.1, 400, 60,
            "The oscillator's gain, and its bandwidth at 1 pu on a stiff grid.");
        public static readonly Parameter KPlli = Number(5, "control.k_plli", "1/s^2", 0, 5000, 120,
            "The gain of the PLL integrator. Keep k_plli/kp^2 small.");
        public static readonly Parameter Phi = AutoNumber(6, "control.phi_deg", "deg", -180, 180,
            "The rotation angle. Auto is stable in all four quadrants.");
        public static readonly Parameter IMax = Number(7, "control.i_max_pu", "pu", 0.1, 2, 1.2,
            "The limit of the line current.");
        public static readonly Parameter RMax = Number(8, "control.r_max_pu", "pu", 0, 2, 0.3,
            "An upper bound on the line's resistance, with some margin.");
        public static readonly Parameter Dispatch = Choice(9, "control.dispatch", new[] { "paper", "exact" }, 1,
            "Exact delivers the set point. Paper delivers u^2 times it.");
        public static readonly Parameter Lvrt = Choice(10, "control.lvrt", new[] { "off", "paper", "continuous" }, 2,
            "The ride-through rule.");
        public static readonly Parameter Kl = Number(11, "control.k_l", "", 0, 10, 2,
            "Reactive current per unit of voltage beyond a threshold.");
        public static readonly Parameter Ks = Number(12, "control.k_s", "", 0.2, 2.5, 1,
            "Scales the references of the paper's rule.");
        public static readonly Parameter PMin = Number(13, "control.p_min_pu", "pu", 0, 2, 0.5,
            "The least active power under the paper's rule.");
        public static readonly Parameter Swell = Number(14, "control.swell_pu", "pu", 1, 1.5, 1.1,
            "Above this the continuous rule absorbs reactive current.");
        public static readonly Parameter Ramp = Number(15, "control.ramp_pu_per_s", "pu/s", 0.01, 1000, 10,
            "How fast each set point may change.");
        public static readonly Parameter NominalHz = Number(16, "control.nominal_hz", "Hz", 40, 100, 50,
            "The nominal frequency, at which reactances are stated.").WhileStopped();
        public static readonly Parameter SampleRate = Number(17, "control.sample_rate_hz", "Hz", 5000, 20000, 10000,
            "The rate of the control step and of the PWM carrier.").WhileStopped();
        public static readonly Parameter Bandwidth = AutoNumber(18, "current_loop.bandwidth_hz", "Hz", 50, 2000,
            "The current loop's bandwidth. Auto: 357 Hz at 5 kHz, 500 at 7 to 10 kHz, 1000 at 20 kHz.");
        public static readonly Parameter FeedForward = Number(19, "current_loop.feedforward", "", 0, 1, 0.9,
            "The part of the terminal voltage that is fed forward.");
        public static readonly Parameter ForwardHz = AutoNumber(20, "current_loop.feedforward_hz", "Hz", 10, 5000,
            "The feed-forward filter's corner. Auto: 0.15 of the sample rate, and at least 1500 Hz.");
        public static readonly Parameter PllKp = AutoNumber(21, "baseline.pll_kp", "1/s", 0.1, 400,
            "The baseline PLL's proportional gain. Auto: control.kp.");
        public static readonly Parameter PllKi = AutoNumber(22, "baseline.pll_ki", "1/s^2", 0, 12000,
            "The baseline PLL's integral gain. Auto: control.k_plli.");
        public static readonly Parameter PowerKp = Number(23, "baseline.power_kp", "", 0, 1, 0.05,
            "The proportional gain of the baseline's power loop.");
        public static readonly Parameter PowerKi = AutoNumber(24, "baseline.power_ki", "1/s", 0.1, 400,
            "The bandwidth of the baseline's power loop and reactive current. Auto: control.kp.");
        public static readonly Parameter FilterL = Number(25, "filter.l_pu", "pu", 0.02, 0.45, 0.15,
            "The filter inductor's reactance.").WhileStopped();
        public static readonly Parameter FilterR = Number(26, "filter.r_pu", "pu", 0, 0.2, 0.005,
            "The filter inductor's resistance.").WhileStopped();
        public static readonly Parameter FilterC = Number(27, "filter.c_pu", "pu", 0, 0.2, 0.05,
            "The filter capacitor's susceptance. 0 for an L filter.").WhileStopped();
        public static readonly Parameter FilterDamping = Number(28, "filter.r_damping_pu", "pu", 0, 5, 0.5,
            "The resistor in series with the capacitor.").WhileStopped();
        public static readonly Parameter DeadTime = Number(29, "pwm.dead_time_ns", "ns", 100, 5000, 1000,
            "The time for which both switches of a leg are off.").WhileStopped();
        public static readonly Parameter RatedVoltage = Number(30, "rating.voltage_v", "V", 1, 100000, 400,
            "Line-to-line RMS voltage at 1 pu. Only the host uses it.");
        public static readonly Parameter RatedCurrent = Number(31, "rating.current_a", "A", 0.01, 100000, 10,
            "RMS current at 1 pu. Only the host uses it.");
        public static readonly Parameter VoltageScale = Number(32, "sensor.voltage_full_scale_pu", "pu", 1.2, 4, 2.5,
            "The phase voltage at the ADC's full scale.").WhileStopped();
        public static readonly Parameter CurrentScale = Number(33, "sensor.current_full_scale_pu", "pu", 0.5, 4, 3,
            "The phase current at the ADC's full scale.").WhileStopped();
        public static readonly Parameter DcScale = Number(34, "sensor.dc_full_scale_pu", "pu", 2, 7.5, 4,
            "The DC voltage at the ADC's full scale.").WhileStopped();
        public static readonly Parameter SensorDelay = Number(35, "sensor.delay_us", "us", 0, 24, 13,
            "The delay of the sensors and the ADC's filter.").WhileStopped();
        public static readonly Parameter Overcurrent = Number(36, "protection.overcurrent_pu", "pu", 0.2, 3, 1.7,
            "A bridge current above this trips at once.");
        public static readonly Parameter DcMin = Number(37, "protection.dc_min_pu", "pu", 0.5, 6, 1.9,
            "A DC voltage below this trips at once.");
        public static readonly Parameter DcMax = Number(38, "protection.dc_max_pu", "pu", 1, 7, 3.2,
            "A DC voltage above this trips at once.");
        public static readonly Parameter LinkTimeout = Number(39, "protection.link_timeout_s", "s", 0.1, 3600, 2,
            "With real power, it trips when the host is silent this long.");
        public static readonly Parameter StabilityCheck = Switch(40, "protection.stability_check", true,
            "Refuse settings that break the stability condition.");
        public static readonly Parameter GridTrips = Switch(41, "protection.grid_trips", true,
            "Trip on the voltage-time curves and on frequency.");
        public static readonly Parameter FrequencyLimit = Number(42, "protection.frequency_deviation_hz", "Hz", 0.05, 6, 3,
            "The frequency window, either side of nominal.");
        public static readonly Parameter FrequencyTime = Number(43, "protection.frequency_s", "s", 0.02, 600, 1,
            "How long the frequency may be outside its window.");

        /// <summary>In the order of their ids.</summary>
        public static readonly Parameter[] All =
        {
            Law, Numeric, PRef, QRef, Kp, KPlli, Phi, IMax, RMax, Dispatch, Lvrt, Kl, Ks, PMin, Swell, Ramp, NominalHz,
            SampleRate, Bandwidth, FeedForward, ForwardHz, PllKp, PllKi, PowerKp, PowerKi, FilterL, FilterR, FilterC,
            FilterDamping, DeadTime, RatedVoltage, RatedCurrent, VoltageScale, CurrentScale, DcScale, SensorDelay,
            Overcurrent, DcMin, DcMax, LinkTimeout, StabilityCheck, GridTrips, FrequencyLimit, FrequencyTime,
            Number(44, "protection.uv1_pu", "pu", 0, 1, 0.7, "The level of undervoltage stage 1."),
            Number(45, "protection.uv1_s", "s", 0.005, 600, 21, "How long the voltage may stay below it."),
            Number(46, "protection.uv2_pu", "pu", 0, 1, 0.5, "The level of undervoltage stage 2."),
            Number(47, "protection.uv2_s", "s", 0.005, 600, 11, "How long the voltage may stay below it."),
            Number(48, "protection.uv3_pu", "pu", 0, 1, 0.3, "The level of undervoltage stage 3."),
            Number(49, "protection.uv3_s", "s", 0.005, 600, 5, "How long the voltage may stay below it."),
            Number(50, "protection.uv4_pu", "pu", 0, 1, 0.15, "The level of undervoltage stage 4."),
            Number(51, "protection.uv4_s", "s", 0.005, 600, 3, "How long the voltage may stay below it."),
            Number(52, "protection.ov1_pu", "pu", 1, 2.4, 1.3, "The level of overvoltage stage 1."),
            Number(53, "protection.ov1_s", "s", 0.005, 600, 2, "How long the voltage may stay above it."),
            Number(54, "protection.ov2_pu", "pu", 1, 2.4, 1.5, "The level of overvoltage stage 2."),
            Number(55, "protection.ov2_s", "s", 0.005, 600, 0.2, "How long the voltage may stay above it."),
        };
    }
}
