namespace Dcvoc.Firmware
{
    /// <summary>
    /// The words of the plant message, Q26 unless marked. The host works them out, so the device needs no matrix
    /// exponential. The state is x = (bridge current, capacitor voltage, line current).
    /// </summary>
    internal static class PlantWord
    {
        /// <summary>
        /// Three rows of six, one for each state after a step. They weigh the state before it, the bridge voltage during
        /// it, and the source voltage at its start and at its end.
        /// </summary>
        public const int Transition = 0;

        public const int RowLength = 6;

        /// <summary>
        /// A fourth row for the terminal voltage: the state, the bridge voltage before and after, and the source.
        /// </summary>
        public const int Terminal = 18;

        /// <summary>The bridge voltage that changes the bridge current by 1 pu in a step, Q20.</summary>
        public const int Stiffness = 24;

        public const int Dc = 25;

        /// <summary>The DC voltage over the PWM peak, Q32.</summary>
        public const int VoltsPerTick = 26;

        /// <summary>1/(4·full scale) for each kind of sensor, Q32.</summary>
        public const int VoltageSensor = 27;

        public const int CurrentSensor = 28;

        /// <summary>In ADC counts.</summary>
        public const int DcCounts = 29;

        /// <summary>The ADC's delay as a fraction of a step, under one half, Q32.</summary>
        public const int Delay = 30;

        public const int Count = 31;
    }
}
