namespace Dcvoc.Firmware
{
    // nanoCLR: a valid set has a carrier's peak above zero.
    /// <summary>What takes a count to Q13, each in Q16.</summary>
    internal sealed class InstrumentSettings
    {
        /// <summary>The gain that leaves a count as it is.</summary>
        public const int Unity = 1 << 16;

        public int Voltage;
        public int Current;
        public int Duty;

        public static short Convert(int count, int gain) => Ints.Saturate(Ints.High(count * Unity, gain));

        public void Load(Design design)
        {
            Voltage = design.Whole(design[Parameters.VoltageScale] / 32768 * Ints.ShortUnit * Unity);
            Current = design.Whole(design[Parameters.CurrentScale] / 32768 * Ints.ShortUnit * Unity);
            Duty = design.Whole((double)Ints.ShortUnit * Unity / design.Set.PwmPeak);
        }
    }
}
