using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The frame's frequency: the integrator that both laws feed, and the PLL that aligns it with the gates off.
    /// </summary>
    internal sealed class Synchroniser
    {
        /// <summary>The anti-windup bound of the integrator.</summary>
        public const Real FrequencyBoundHz = (Real)(6 * Num.Unit);

        /// <summary>The integrator: the paper's w, in hertz.</summary>
        public Real IntegralHz { get; private set; }

        /// <summary>The frame's frequency less the nominal one.</summary>
        public Real FrameHz { get; private set; }

        public bool Limited => Maths.Abs(IntegralHz) >= FrequencyBoundHz;

        public void Reset()
        {
            IntegralHz = 0;
            FrameHz = 0;
        }

        /// <summary>The proportional part may be up to 25 Hz.</summary>
        public void Step(Real incrementHz, Real proportionalHz)
        {
            IntegralHz = Maths.Limit(IntegralHz + incrementHz, FrequencyBoundHz);
            FrameHz = IntegralHz + proportionalHz;
        }

        /// <summary>
        /// A PLL of 70 rad/s, damped by 0.9. Beyond ±90° its error stays at full size, so it cannot hang at 180°.
        /// </summary>
        public void Align(Real[] k, GridObserver grid, Real ud, Real uq)
        {
            Real across = ud > -Maths.Small ? Maths.Limit(uq, Measurement.VoltageBound) : uq < 0 ? -grid.Voltage : grid.Voltage;
            Real error = Maths.Limit(Num.Mul(across, Maths.Min(grid.InverseVoltage, 2 * Maths.One)), Maths.One);
            Step(Num.Scale(error, k[Coef.AlignIntegral]), error * 20);
        }
    }
}
