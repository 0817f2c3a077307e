namespace Dcvoc.Firmware
{
    /// <summary>
    /// The channels of a sample, as <see cref="SensorMap"/> sorts them. Counts are signed, and ±32768 is the full scale.
    /// </summary>
    internal static class Adc
    {
        /// <summary>Ua, Ub and Uc, at the terminals against the filter's star point.</summary>
        public const int Ua = 0;

        /// <summary>Ia, Ib and Ic, out of the bridge.</summary>
        public const int Ia = 3;

        public const int Dc = 6;
        public const int Count = 7;

        /// <summary>The ADC's inputs. With the standard wiring the first seven are the channels.</summary>
        public const int Inputs = 8;

        /// <summary>A full scale in per unit times this is a scale for <see cref="PerUnit"/>.</summary>
        public const double ScaleUnit = 1 << 24;

        /// <summary>Counts to Q26, held within ±7.5 pu.</summary>
        public static int PerUnit(int counts, int scale) => Ints.Limit(Ints.High(counts * 32768, scale), 15 << 21) * 16;

        /// <summary>The largest of three phases.</summary>
        public static int Largest(short[] adc, int a) =>
            Ints.Max(Ints.Abs(adc[a]), Ints.Max(Ints.Abs(adc[a + 1]), Ints.Abs(adc[a + 2])));

        public static int Sum(short[] adc, int a) => adc[a] + adc[a + 1] + adc[a + 2];

        /// <summary>3α of three phases.</summary>
        public static int Alpha(short[] adc, int a) => (2 * adc[a]) - adc[a + 1] - adc[a + 2];

        /// <summary>√3·β.</summary>
        public static int Beta(short[] adc, int a) => adc[a + 1] - adc[a + 2];
    }
}
