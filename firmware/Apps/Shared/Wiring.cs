namespace Dcvoc.Firmware
{
    /// <summary>The GPIO of each signal. Change it to match the board, and build the application again.</summary>
    internal static class Wiring
    {
        /// <summary>
        /// Swaps a signal's levels, as in <c>UHigh = 32 | Inverted</c>: for an active-low input of a gate driver, its enable
        /// or the contactor, or for a fault line that is active high. It is here and not a parameter, because the pins must
        /// be right from the first moment, and no reset of the parameters may change them.
        /// </summary>
        public const int Inverted = 0x100;

        public const int UHigh = 32;
        public const int ULow = 33;
        public const int VHigh = 25;
        public const int VLow = 26;
        public const int WHigh = 27;
        public const int WLow = 23;
        public const int GateEnable = 21;
        public const int Contactor = 13;
        public const int FaultN = 35;
        public const int Convst = 22;
        public const int Busy = 34;
        public const int Sclk = 18;
        public const int Dout = 19;
        public const int Cs = 5;
        public const int AdcReset = 4;
        public const int LinkRx = 16;
        public const int LinkTx = 17;
        public const int Timing = 2;

        /// <summary>
        /// The ADC's serial clock is 80 MHz over this, from 6 to 40. With 6 a read takes 9.6 µs, and needs short wires and no
        /// isolator. Each step up adds 1.6 µs.
        /// </summary>
        public const int AdcClockDivider = 6;

        /// <summary>In the order of the Pin enumeration in dcvoc_pins.h, and then the clock.</summary>
        public static int[] All() => new[]
        {
            UHigh, ULow, VHigh, VLow, WHigh, WLow, GateEnable, Contactor, FaultN,
            Convst, Busy, Sclk, Dout, Cs, AdcReset, LinkRx, LinkTx, Timing, AdcClockDivider,
        };
    }
}
