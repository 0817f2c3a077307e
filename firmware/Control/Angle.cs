using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// An angle with its cosine and sine. A turn is 2^32, so the phase wraps by design and never loses precision.
    /// </summary>
    internal sealed class Angle
    {
        private int _phase;

        public Real Cos { get; private set; } = Maths.One;

        public Real Sin { get; private set; }

        /// <summary>e^(jθ).</summary>
        public Complex Rotor => new Complex(Cos, Sin);

        public void Reset()
        {
            _phase = 0;
            Cos = Maths.One;
            Sin = 0;
        }

        public void Advance(int increment)
        {
            _phase = Ints.Next(_phase, increment);

            // The nearest axis, and the rest in quarter turns (±0.5). The polynomials are within 1.3e-5.
            int quadrant = Ints.Next(_phase, 1 << 29) >> 30;
            Real t = Num.FromQ26((_phase << 2) >> 6);
            Real t2 = Num.Mul(t, t);
            Real sin = Num.Mul(t, (Real)(1.57078844 * Num.Unit)
                + Num.Mul(t2, (Real)(-0.64571144 * Num.Unit) + Num.Scale(t2, (Real)(0.07766537 * Num.GainUnit))));
            Real cos = (Real)(0.99998998 * Num.Unit)
                + Num.Mul(t2, (Real)(-1.23297836 * Num.Unit) + Num.Scale(t2, (Real)(0.24593923 * Num.GainUnit)));
            if ((quadrant & 2) != 0)
            {
                sin = -sin;
                cos = -cos;
            }

            bool odd = (quadrant & 1) != 0;
            Cos = odd ? -sin : cos;
            Sin = odd ? cos : sin;
        }
    }
}
