namespace Dcvoc.Firmware.Float
{
    /// <summary>The arithmetic that differs between the number types, for float. Values and gains are alike.</summary>
    internal static class Num
    {
        public const double Unit = 1.0;

        public const double GainUnit = 1.0;

        public const float ShortGain = Ints.ShortUnit;

        public static float Mul(float a, float b) => a * b;

        public static float Scale(float value, float gain) => value * gain;

        public static float Half(float value) => value * 0.5f;

        /// <summary>Unlike a negation this clears the sign of a zero too, so the translator makes it the FPU's own.</summary>
        public static float Abs(float value) => value <= 0 ? 0 - value : value;

        /// <summary>The FPU has no minimum or maximum, so one test of the size is cheaper than two of the value.</summary>
        public static float Limit(float value, float bound) => bound < Abs(value) ? value < 0 ? -bound : bound : value;

        public static float AsGain(float value) => value;

        public static int ToQ26(float value) => (int)(value * (float)Fixed.Num.Unit);

        public static float FromQ26(int word) => word * (float)(1 / Fixed.Num.Unit);

        public static int ToQ15(float value) => (int)(value * 32768f);

        public static float FromQ16(int word) => word * (1f / 65536);

        public static short ToShort(float value, float shortGain) => Ints.Saturate((int)(value * shortGain));

        /// <summary>Settings are rounded as in fixed point, so that both number types run on the same ones.</summary>
        public static float Value(this Design design, double value) => FromQ26(Fixed.Num.Value(design, value));

        public static float Gain(this Design design, double gain) =>
            Fixed.Num.Gain(design, gain) * (float)(1 / Fixed.Num.GainUnit);
    }
}
