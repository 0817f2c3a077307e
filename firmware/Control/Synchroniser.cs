using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The frame's frequency: the integrator that the law feeds, and the PLL that aligns it with the gates off.
    /// </summary>
    internal sealed class Synchroniser
    {
        /// <summary>The anti-windup bound of the integrator: the widest that the frequency trip can be set.</summary>
        public const Real FrequencyBoundHz = (Real)(6 * Num.Unit);

        /// <summary>The integrator: the paper's w, in hertz.</summary>
        public Real IntegralHz { get; private set; }

        /// <summary>The frame's frequency less the nominal one.</summary>
        public Real FrameHz { get; private set; }

        /// <summary>Whether the integrator stands, whatever the law feeds it.</summary>
        public bool Held { get; set; }

        public bool Limited => Maths.Abs(IntegralHz) >= FrequencyBoundHz;

        /// <summary>How far the frame turns in this step, where a turn is 2^32.</summary>
        public int PhaseStep(SynchroniserSettings k) => k.NominalPhaseStep + Num.ToQ26(Num.Scale(FrameHz, k.HzToPhase));

        public void Reset()
        {
            IntegralHz = 0;
            FrameHz = 0;
            Held = false;
        }

        /// <summary>The proportional part may be up to 25 Hz.</summary>
        public void Step(Real incrementHz, Real proportionalHz)
        {
            if (!Held)
            {
                IntegralHz = Maths.Limit(IntegralHz + incrementHz, FrequencyBoundHz);
            }

            FrameHz = IntegralHz + proportionalHz;
        }

        /// <summary>Turns at this frequency until <see cref="Held"/> is cleared.</summary>
        public void Hold(Real hz)
        {
            Held = true;
            IntegralHz = Maths.Limit(hz, FrequencyBoundHz);
            FrameHz = IntegralHz;
        }

        /// <summary>
        /// A PLL of 70 rad/s, damped by 0.9. Beyond ±90° its error stays at full size, so it cannot hang at 180°.
        /// That is quick enough for a start after 0.25 s. It keeps its gain down to 0.5 pu, the least that a start takes.
        /// </summary>
        public void Align(SynchroniserSettings k, GridObserver grid, Complex u)
        {
            Real across = u.Re > -Maths.Small ? Maths.Limit(u.Im, Measurement.VoltageBound)
                : u.Im < 0 ? -grid.Voltage : grid.Voltage;
            Real error = Maths.Limit(Num.Mul(across, Maths.Min(grid.InverseVoltage, 2 * Maths.One)), Maths.One);
            Held = false;
            Step(Num.Scale(error, k.AlignIntegral), error * 20);
        }
    }

    internal sealed class SynchroniserSettings
    {
        public int NominalPhaseStep;
        public Real HzToPhase;
        public Real AlignIntegral;

        public void Load(Design design)
        {
            NominalPhaseStep = design.Whole(design.Tuning.Omega * design.StepS / Series.Turn * Fixed.Num.GainUnit);
            HzToPhase = design.Gain(design.StepS * Fixed.Num.GainUnit / Fixed.Num.Unit);
            AlignIntegral = design.Gain(70 * 70 * design.StepS / Series.Turn);
        }
    }
}
