using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>An integrator for a negative-sequence phasor. In the controller's frame it turns backwards at 2ω.</summary>
    internal sealed class NegativePhasor
    {
        private const Real Bound = (Real)(1.5 * Num.Unit);

        public Real D { get; private set; }

        public Real Q { get; private set; }

        public void Reset()
        {
            D = 0;
            Q = 0;
        }

        /// <summary>x ← (x + add)·e^(−j2ωTs). The turn comes as two gains: its sine, and one minus its cosine.</summary>
        public void Step(Real addD, Real addQ, Real sine, Real versine)
        {
            Real d = Maths.Limit(D + addD, Bound);
            Real q = Maths.Limit(Q + addQ, Bound);
            D = d - Num.Scale(d, versine) + Num.Scale(q, sine);
            Q = q - Num.Scale(q, versine) - Num.Scale(d, sine);
        }
    }
}
