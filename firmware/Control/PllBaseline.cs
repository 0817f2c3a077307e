using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>The paper's conventional converter: a PLL, a PI loop on active power, and reactive current first.</summary>
    internal sealed class PllBaseline
    {
        /// <summary>The proportional part is worked out in units of 16 Hz, to keep it in range, and stops at 24 Hz.</summary>
        private const Real ProportionalBound = (Real)(1.5 * Num.Unit);

        private Real _integral;
        private Real _power;
        private Real _headroom;

        public Real Id { get; private set; }

        public Real Iq { get; private set; }

        public bool Limited { get; private set; }

        public void Reset()
        {
            _integral = 0;
            _power = 0;
            _headroom = 0;
            Id = 0;
            Iq = 0;
            Limited = false;
        }

        /// <summary>Once a slow cycle. Under the continuous rule the power fades with (v/0.9)³, as dCVOC's does.</summary>
        public void Update(Real[] k, int[] n, Demand demand)
        {
            _power = demand.P;
            if (n[Word.Lvrt] == (int)LvrtRule.Continuous)
            {
                Real fade = demand.Fade;
                _power = Num.Mul(Num.Mul(demand.P, fade), Num.Mul(fade, fade));
            }

            // The reactive current follows with the power loop's bandwidth, as dCVOC's does. Applied at once, the
            // support would ring with a weak line whatever the PLL did.
            Real reactive = Maths.Limit(Num.Mul(demand.Q, Maths.Reciprocal(demand.SlowVoltage)) + demand.Support, k[Coef.IMax]);
            Iq -= Num.Scale(reactive + Iq, k[Coef.ReactiveFilter]);
            _headroom = Maths.Sqrt(k[Coef.IMaxSquared] - Num.Mul(Iq, Iq));
        }

        public void Step(Real[] k, Synchroniser frame, Real ud, Real uq, Measurement m)
        {
            // dθ/dt = ω0 + k_pllp·u_q + k_plli·∫u_q dt
            Real proportional = Maths.Limit(Num.Mul(uq, k[Coef.PllProportional]), ProportionalBound);
            frame.Step(Num.Scale(uq, k[Coef.PllIntegral]), proportional * 16);

            // i_d = k_pp·(p_ref − p) + k_pi·∫(p_ref − p) dt, in what the reactive current leaves of i_max.
            Real error = _power - Num.Mul(ud, m.Id) - Num.Mul(uq, m.Iq);
            _integral = Maths.Limit(_integral + Num.Scale(error, k[Coef.PowerIntegral]), _headroom);
            Real wanted = _integral + Num.Mul(error, k[Coef.PowerProportional]);
            Limited = Maths.Abs(wanted) >= _headroom;
            Id = Maths.Limit(wanted, _headroom);
        }
    }
}
