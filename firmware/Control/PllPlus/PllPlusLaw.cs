using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// A PLL inside the same ride-through as dCVOC. Its error is the sine of the positive sequence's angle, so it
    /// is as quick in a sag as on a healthy grid. Only its integrator turns the controller's frame, which keeps its swings
    /// out of the observer and the current loop. It has no power loop to lose: the currents are set directly.
    /// </summary>
    internal sealed class PllPlusLaw
    {
        /// <summary>For the fixed-point range: above the highest current limit.</summary>
        private const Real CurrentBound = (Real)(3 * Num.Unit);

        /// <summary>The current to deliver, in the PLL's frame and then in the controller's.</summary>
        private Complex _aligned;
        private Complex _wanted;

        public void Start(PllPlusSettings k, Feedback now)
        {
            _aligned = Complex.Zero;
            _wanted = Complex.Zero;
        }

        public void Step(PllPlusSettings k, Feedback now, Output output) => output.Limit(_wanted, k.IMax);

        // Inline: it saves the interrupt a call.
        public void SlowStep(SlowStage stage, PllPlusSettings k, Feedback now, Output output)
        {
            GridSupport support = now.Support;
            Steering pll = support.Steering;
            if (stage == SlowStage.Law)
            {
                support.Plan(now.Demand, now.Grid, true);
            }
            else if (stage == SlowStage.LawRest)
            {
                // The active current yields while the voltage runs ahead. On a weak line it would drive it further.
                Complex admitted = now.Grid.Voltage * new Complex(support.G, -support.B);
                var target = new Complex(admitted.Re - Num.Mul(Maths.Abs(admitted.Re), pll.Error), admitted.Im);
                _aligned += (target.Limit(CurrentBound) - _aligned).Scale(k.Filter);
            }
            else if (stage == SlowStage.Steer)
            {
                // dθ/dt = ω0 + k_p·sin δ + k_i·∫sin δ dt. The steering has just added the first term.
                output.Frame.Step(Num.Scale(pll.Error, k.Ki), 0);
                _wanted = _aligned * pll.Direction;
            }
        }
    }
}
