namespace Dcvoc.Firmware
{
    /// <summary>Integer helpers, since nanoFramework's mscorlib has no Math.</summary>
    internal static class Ints
    {
        /// <summary>One per unit in Q26.</summary>
        public const int Unit = 1 << 26;

        /// <summary>One per unit in the 16-bit form that the link and the instruments carry (Q13, ±4).</summary>
        public const int ShortUnit = 1 << 13;

        /// <summary>The upper half of the product: one instruction on the ESP32.</summary>
        public static int High(int a, int b) => (int)(((long)a * b) >> 32);

        public static int Min(int a, int b) => a < b ? a : b;

        public static int Max(int a, int b) => a > b ? a : b;

        public static int Abs(int a) => a < 0 ? -a : a;

        public static int Limit(int a, int bound) => Min(Max(a, -bound), bound);

        /// <summary>The translator makes this one instruction on the ESP32.</summary>
        public static short Saturate(int a) => (short)Min(Max(a, short.MinValue), short.MaxValue);

        /// <summary>Q26 to Q13, rounded and saturated.</summary>
        public static short ToShort(int q26) => Saturate((q26 + (1 << 12)) >> 13);

        /// <summary>Phases and counters wrap by design: only their differences are used.</summary>
        public static int Next(int counter, int by) => unchecked(counter + by);

        public static int Distance(int from, int to) => unchecked(to - from);
    }
}
