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
            Complex rotor = Maths.RotorOfPhase(_phase);
            Cos = rotor.Re;
            Sin = rotor.Im;
        }
    }
}
