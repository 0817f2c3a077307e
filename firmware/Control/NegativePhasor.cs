using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>An integrator for a negative-sequence phasor. In the controller's frame it turns backwards at 2ω.</summary>
    internal sealed class NegativePhasor
    {
        /// <summary>For the fixed-point range. Even a reversed grid in a swell has less.</summary>
        private const Real Bound = (Real)(1.5 * Num.Unit);

        public Complex Value { get; private set; }

        public void Reset() => Value = Complex.Zero;

        // Inline: a call would make the step save and reload every float register.
        /// <summary>x·e^(−j2ωTs). The turn comes as two gains: its sine, and one minus its cosine.</summary>
        public static Complex Turned(Complex x, Real sine, Real versine) => x - x.Scale(versine) - x.Scale(sine).J;

        // Inline: as for Turned.
        public void Step(Complex add, Real sine, Real versine) => Value = Turned((Value + add).Limit(Bound), sine, versine);
    }
}
