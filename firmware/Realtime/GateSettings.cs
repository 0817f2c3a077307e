namespace Dcvoc.Firmware
{
    /// <summary>The PWM timer's settings, in ticks of 80 MHz. They change only while the converter is not armed.</summary>
    internal sealed class GateSettings
    {
        /// <summary>The peak of the up-down carrier.</summary>
        public int PwmPeak;
        public int DeadTimeTicks;

        public void Load(Design design)
        {
            PwmPeak = design.Whole(design.Set.PwmPeak);
            DeadTimeTicks = design.Whole(design[Parameters.DeadTime] * 1e-9 * ParameterSet.TimerHz);
        }
    }
}
