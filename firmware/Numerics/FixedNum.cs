namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The arithmetic that differs between the number types, for fixed point. A value is Q26 (±32). A gain is Q32
    /// (±0.5), which keeps small factors such as k·Ts precise. Nothing saturates here: each block bounds what it
    /// passes on, and the tests run the step with overflow checks on.
    /// </summary>
    internal static class Num
    {
        /// <summary>A constant value is written <c>(Real)(x * Num.Unit)</c>.</summary>
        public const double Unit = 67108864.0;

        /// <summary>A constant gain is written <c>(Real)(x * Num.GainUnit)</c>.</summary>
        public const double GainUnit = 4294967296.0;

        /// <summary>The gain that <see cref="ToShort"/> takes.</summary>
        public const int ShortGain = (int)(Ints.ShortUnit / Unit * GainUnit);

        /// <summary>Value times value, to 2^-20.</summary>
        public static int Mul(int a, int b) => Ints.High(a, b) * 64;

        /// <summary>Value times gain, to 2^-26.</summary>
        public static int Scale(int value, int gain) => Ints.High(value, gain);

        public static int Half(int value) => value >> 1;

        public static int Abs(int value) => Ints.Abs(value);

        public static int Limit(int value, int bound) => Ints.Limit(value, bound);

        public static int AsGain(int value) => value * 64;

        public static int ToQ26(int value) => value;

        public static int FromQ26(int word) => word;

        public static int ToQ15(int value) => value >> 11;

        public static int FromQ16(int word) => word * 1024;

        /// <summary>A value in Q13, as the instruments carry it.</summary>
        public static short ToShort(int value, int shortGain) => Ints.Saturate(Scale(value, shortGain));

        /// <summary>A setting that is a value.</summary>
        public static int Value(this Design design, double value) => design.Whole(value * Unit);

        /// <summary>A setting that is a gain.</summary>
        public static int Gain(this Design design, double gain) => design.Whole(gain * GainUnit);
    }
}
