namespace Dcvoc.Firmware
{
    // nanoCLR: a valid set has a step above zero.
    /// <summary>The settings of the PWM timer, in ticks of 80 MHz, and of the drivers. They are fixed while armed.</summary>
    internal sealed class GateSettings
    {
        /// <summary>The peak of the up-down carrier.</summary>
        public int PwmPeak;
        public int DeadTimeTicks;

        /// <summary>How far a compare value keeps from both ends of the count.</summary>
        public int CompareMargin;
        public int WakeSteps;
        public int PrechargeSteps;
        public bool DriversUnplugged;

        public void Load(Design design)
        {
            PwmPeak = design.Whole(design.Set.PwmPeak);
            DeadTimeTicks = design.Whole(design[Parameters.DeadTime] * 1e-9 * ParameterSet.TimerHz);
            CompareMargin = design.Whole(Parameters.CompareMargin(design.Set));

            // Rounded up, so that neither time is cut short.
            WakeSteps = design.Whole((design[Parameters.WakeTime] * 1e-6 / design.StepS) + 0.499);
            PrechargeSteps = design.Whole((design[Parameters.Precharge] * 1e-6 / design.StepS) + 0.499);
            DriversUnplugged = design.Flag(design[Parameters.DriversUnplugged] != 0);
        }
    }
}
