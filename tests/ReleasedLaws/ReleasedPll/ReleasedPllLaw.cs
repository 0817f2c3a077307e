using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// A PLL with everything that dCVOC's default rule has. Its error is the sine of the positive sequence's angle, so it
    /// is as quick in a sag as on a healthy grid. Only its integrator turns the controller's frame, which keeps its swings
    /// out of the observer and the current loop. It has no power loop to lose: the currents are set directly.
    /// </summary>
    internal sealed class ReleasedPllLaw
    {
        private const Real CurrentBound = (Real)(3 * Num.Unit);

        /// <summary>The current to deliver, in the PLL's frame and then in the controller's.</summary>
        private Complex _aligned;
        private Complex _wanted;

        public void Start(ReleasedPllSettings k, Feedback now)
        {
            _aligned = Complex.Zero;
            _wanted = Complex.Zero;
        }

        public void Step(ReleasedPllSettings k, Feedback now, Output output)
        {
            GridSupport support = now.Support;
            if (now.Slot == 3)
            {
                support.Plan(now.Demand, now.Grid, true);
            }
            else if (now.Slot == 4)
            {
                // The active current yields while the voltage runs ahead. On a weak line it would drive it further.
                Real active = Num.Mul(support.G, now.Grid.Voltage);
                active -= Num.Mul(Maths.Abs(active), support.Steering.Error);
                Complex target = new Complex(active, -Num.Mul(support.B, now.Grid.Voltage)) + support.Extra(support.Missing);
                _aligned += (target.Limit(CurrentBound) - _aligned).Scale(k.Filter);
            }
            else if (now.Slot == 5)
            {
                // dθ/dt = ω0 + k_p·sin δ + k_i·∫sin δ dt
                Steering pll = support.Steering;
                pll.Turn(now.Grid, k.Kp);
                output.Frame.Step(pll.Deep ? support.Frequency.Hz - output.Frame.IntegralHz : Num.Scale(pll.Error, k.Ki), 0);
                _wanted = _aligned * pll.Direction;
            }

            output.Limit(_wanted, Maths.Min(support.Budget.Room, k.IMax));
        }
    }
}
