using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    // What every law is asked for, and the current loop that they share.
    internal static partial class Parameters
    {
        private static readonly ParameterTable s_control = new ParameterTable();

        public static readonly Parameter Law = s_control.Add(Choice(0, "control.law", LawInfo.Keys(), 0,
            "The control law.").WhileStopped());
        public static readonly Parameter Numeric = s_control.Add(Choice(1, "control.numeric", new[] { "fixed", "float" }, 0,
            "The number type of the control step.").WhileStopped());
        public static readonly Parameter PRef = s_control.Add(Number(2, "control.p_ref_pu", "pu", -1.5, 1.5, 1,
            "Active power set point. Negative charges the DC side."));
        public static readonly Parameter QRef = s_control.Add(Number(3, "control.q_ref_pu", "pu", -1.5, 1.5, 0,
            "Reactive power set point. Positive supports the voltage."));
        public static readonly Parameter IMax = s_control.Add(Number(7, "control.i_max_pu", "pu", 0.1, 2, 1.2,
            "The limit of the line current."));
        public static readonly Parameter RMax = s_control.Add(Number(8, "control.r_max_pu", "pu", 0, 2, 0.3,
            "An upper bound on the line's resistance, with some margin."));
        public static readonly Parameter Lvrt = s_control.Add(
            Choice(10, "control.lvrt", new[] { "off", "paper", "continuous" }, 2,
            "The ride-through rule."));
        public static readonly Parameter Kl = s_control.Add(Number(11, "control.k_l", "", 0, 10, 2,
            "Reactive current per unit of voltage beyond a threshold."));
        public static readonly Parameter PMin = s_control.Add(Number(13, "control.p_min_pu", "pu", 0, 2, 0.5,
            "The least active power under the paper's rule."));
        public static readonly Parameter Swell = s_control.Add(Number(14, "control.swell_pu", "pu", 1, 1.5, 1.1,
            "Above this the continuous rule absorbs reactive current."));
        public static readonly Parameter Ramp = s_control.Add(Number(15, "control.ramp_pu_per_s", "pu/s", 0.01, 1000, 10,
            "How fast each set point may change."));
        public static readonly Parameter NominalHz = s_control.Add(Number(16, "control.nominal_hz", "Hz", 40, 100, 50,
            "The nominal frequency, at which reactances are stated.").WhileStopped());
        public static readonly Parameter SampleRate = s_control.Add(Number(17, "control.sample_rate_hz", "Hz", 5000, 20000, 10000,
            "The rate of the control step and of the PWM carrier.").WhileStopped());
        public static readonly Parameter Bandwidth = s_control.Add(AutoNumber(18, "current_loop.bandwidth_hz", "Hz", 50, 2000,
            "The current loop's bandwidth. Auto: 357 Hz at 5 kHz, 500 at 7 to 10 kHz, 1000 at 20 kHz."));
        public static readonly Parameter FeedForward = s_control.Add(Number(19, "current_loop.feedforward", "", 0, 1, 0.9,
            "The part of the terminal voltage that is fed forward."));
        public static readonly Parameter ForwardHz = s_control.Add(AutoNumber(20, "current_loop.feedforward_hz", "Hz", 10, 5000,
            "The feed-forward filter's corner. Auto: 0.15 of the sample rate, and at least 1500 Hz."));
        public static readonly Parameter KNegative = s_control.Add(Number(80, "control.k_negative", "", 0, 6, 2,
            "Negative-sequence current per unit of that voltage, for pll_plus and dCVOC's continuous rule."));
        public static readonly Parameter HarmonicDamping = s_control.Add(AutoNumber(81, "current_loop.harmonic_damping", "", 0, 1,
            "1 makes it a resistor for the 5th and 7th. Auto: 1 where k_negative applies, else 0."));
    }
}
