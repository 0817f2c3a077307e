using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>The conventional converter of the paper's table I: a PLL, a PI loop on power, reactive current first.</summary>
    internal sealed class PllLaw
    {
        /// <summary>The proportional part is worked out in units of 16 Hz, to keep it in range, and stops at 24 Hz.</summary>
        private const Real ProportionalBound = (Real)(1.5 * Num.Unit);

        private Real _integral;
        private Real _power;
        private Real _headroom;
        private Real _iq;

        public void Start(PllSettings k, Feedback now)
        {
            _integral = 0;
            _power = 0;
            _headroom = 0;
            _iq = 0;
        }

        public void Step(PllSettings k, Feedback now, Output output)
        {
            // dθ/dt = ω0 + k_pllp·u_q + k_plli·∫u_q dt
            Complex u = now.U;
            Real proportional = Maths.Limit(Num.Mul(u.Im, k.PllProportional), ProportionalBound);
            output.Frame.Step(Num.Scale(u.Im, k.PllIntegral), proportional * 16);

            // i_d = k_pp·(p_ref − p) + k_pi·∫(p_ref − p) dt, in what the reactive current leaves of i_max.
            Real error = _power - Num.Mul(u.Re, now.Measured.I.Re) - Num.Mul(u.Im, now.Measured.I.Im);
            _integral = Maths.Limit(_integral + Num.Scale(error, k.PowerIntegral), _headroom);
            Real wanted = _integral + Num.Mul(error, k.PowerProportional);
            output.Limited = Maths.Abs(wanted) >= _headroom;
            output.Current = new Complex(Maths.Limit(wanted, _headroom), _iq);
        }

        public void SlowStep(SlowStage stage, PllSettings k, Feedback now, Output output)
        {
            if (stage == SlowStage.Law)
            {
                Update(k, now.Demand);
            }
        }

        /// <summary>Once a slow cycle. Under the continuous rule the power fades with (v/0.9)³, as dCVOC's does.</summary>
        public void Update(PllSettings k, Demand demand)
        {
            _power = demand.P;
            if (k.Continuous && !demand.Firm)
            {
                Real fade = demand.Fade;
                _power = Num.Mul(Num.Mul(demand.P, fade), Num.Mul(fade, fade));
            }

            // The reactive current follows with the power loop's bandwidth, as dCVOC's does. Applied at once, the
            // support would ring with a weak line whatever the PLL did.
            Real reactive = Maths.Limit(Num.Mul(demand.Q, Maths.Reciprocal(demand.SlowVoltage)) + demand.Support, k.IMax);
            _iq -= Num.Scale(reactive + _iq, k.ReactiveFilter);
            _headroom = Maths.Sqrt(k.IMaxSquared - Num.Mul(_iq, _iq));
        }
    }
}
