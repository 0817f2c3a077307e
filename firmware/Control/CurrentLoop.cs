using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// Makes the bridge current follow the law's line current plus the filter capacitor's: a PI loop in the controller's
    /// frame, an integrator for the negative sequence, decoupling, and most of the terminal voltage fed forward.
    /// </summary>
    internal sealed class CurrentLoop
    {
        private const Real ErrorBound = (Real)(2 * Num.Unit);
        private const Real IntegralBound = (Real)(1.5 * Num.Unit);
        private const Real OutputBound = (Real)(4 * Num.Unit);

        private readonly NegativePhasor _negative = new NegativePhasor();
        private Real _integralD;
        private Real _integralQ;
        private Real _forwardD;
        private Real _forwardQ;

        public Real ErrorD { get; private set; }

        public Real ErrorQ { get; private set; }

        /// <summary>The bridge voltage to apply, already advanced by the delay until it acts.</summary>
        public Real Vd { get; private set; }

        public Real Vq { get; private set; }

        /// <summary>Starts at the terminal voltage, so that no current flows when the gates come on.</summary>
        public void Reset(Real[] k, Real ud, Real uq)
        {
            _negative.Reset();
            _forwardD = Num.Mul(ud, k[Coef.FeedForward]);
            _forwardQ = Num.Mul(uq, k[Coef.FeedForward]);
            _integralD = ud - _forwardD;
            _integralQ = uq - _forwardQ;
            ErrorD = 0;
            ErrorQ = 0;
        }

        public void Step(Real[] k, Measurement m, GridObserver grid, Real id, Real iq, bool saturated)
        {
            // The capacitor's branch draws jB·(u⁺ − u⁻), and G·u⁺ in its damping resistor.
            id += Num.Scale(grid.PositiveD, k[Coef.FilterG]) - Num.Scale(grid.PositiveQ - grid.Negative.Q, k[Coef.FilterB]);
            iq += Num.Scale(grid.PositiveQ, k[Coef.FilterG]) + Num.Scale(grid.PositiveD - grid.Negative.D, k[Coef.FilterB]);
            Real ed = Maths.Limit(id - m.Id, ErrorBound);
            Real eq = Maths.Limit(iq - m.Iq, ErrorBound);
            ErrorD = ed;
            ErrorQ = eq;

            _forwardD += Num.Mul(Num.Mul(m.Ud, k[Coef.FeedForward]) - _forwardD, k[Coef.ForwardFilter]);
            _forwardQ += Num.Mul(Num.Mul(m.Uq, k[Coef.FeedForward]) - _forwardQ, k[Coef.ForwardFilter]);

            // v = K_p·e + ∫K_i·e dt + jX·i + the voltage fed forward
            Real vd = Num.Mul(ed, k[Coef.CurrentKp]) + _integralD + _negative.D + _forwardD - Num.Scale(m.Iq, k[Coef.FilterX]);
            Real vq = Num.Mul(eq, k[Coef.CurrentKp]) + _integralQ + _negative.Q + _forwardQ + Num.Scale(m.Id, k[Coef.FilterX]);
            vd = Maths.Limit(vd, OutputBound);
            vq = Maths.Limit(vq, OutputBound);
            Vd = vd - Num.Scale(vd, k[Coef.DelayVersine]) - Num.Scale(vq, k[Coef.DelaySine]);
            Vq = vq - Num.Scale(vq, k[Coef.DelayVersine]) + Num.Scale(vd, k[Coef.DelaySine]);

            // Anti-windup: the integrators rest while the modulator is at the edge of its hexagon.
            if (saturated)
            {
                ed = 0;
                eq = 0;
            }

            _integralD = Maths.Limit(_integralD + Num.Scale(ed, k[Coef.CurrentKi]), IntegralBound);
            _integralQ = Maths.Limit(_integralQ + Num.Scale(eq, k[Coef.CurrentKi]), IntegralBound);
            Real gain = k[Coef.NegativeKi];
            _negative.Step(Num.Scale(ed, gain), Num.Scale(eq, gain), grid.TurnSine, k[Coef.TurnVersine]);
        }
    }
}
