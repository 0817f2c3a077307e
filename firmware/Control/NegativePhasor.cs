using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>An integrator for a negative-sequence phasor. In the controller's frame it turns backwards at 2ω.</summary>
    internal sealed class NegativePhasor
    {
        private const Real Bound = (Real)(1.5 * Num.Unit);

        public Complex Value { get; private set; }

        public void Reset() => Value = Complex.Zero;

        // Inline: a call would make the step save and reload every float register.
        /// <summary>x ← (x + add)·e^(−j2ωTs). The turn comes as two gains: its sine, and one minus its cosine.</summary>
        public void Step(Complex add, Real sine, Real versine)
        {
            Complex x = (Value + add).Limit(Bound);
            Value = x - x.Scale(versine) - x.Scale(sine).J;
        }
    }
}
