namespace Dcvoc.Firmware
{
    /// <summary>The ADC's channels. Counts are signed, and ±32768 is the sensor's full scale.</summary>
    internal static class Adc
    {
        /// <summary>Ua, Ub and Uc, at the terminals against the filter's star point.</summary>
        public const int Ua = 0;

        /// <summary>Ia, Ib and Ic, out of the bridge.</summary>
        public const int Ia = 3;

        public const int Dc = 6;
        public const int Count = 7;
    }
}
