using System.Runtime.CompilerServices;
using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>Elementary functions with no float division and no call into a run-time library.</summary>
    internal static class Maths
    {
        public const Real One = (Real)(1 * Num.Unit);

        /// <summary>The smallest argument of <see cref="Reciprocal"/>; smaller ones count as this.</summary>
        public const Real Small = (Real)(0.0625 * Num.Unit);

        /// <summary>√3/2 − 1/2, as a gain.</summary>
        private const Real SineExcess = (Real)(0.3660254037844386 * Num.GainUnit);

        /// <summary>From Q26 radians to a turn of 2^27, in Q32.</summary>
        private const int PhasePerRadian = (int)(4294967296.0 / 3.141592653589793);

        public static Real Min(Real a, Real b) => a < b ? a : b;

        public static Real Max(Real a, Real b) => a > b ? a : b;

        public static Real Abs(Real a) => Num.Abs(a);

        public static Real Clamp(Real a, Real low, Real high) => Min(Max(a, low), high);

        public static Real Limit(Real a, Real bound) => Num.Limit(a, bound);

        /// <summary>a·sin 60°.</summary>
        [MethodImpl(Intrinsics.DesktopInline)]
        public static Real TimesSin60(Real a) => Num.Half(a) + Num.Scale(a, SineExcess);

        /// <summary>1/a by one integer division: within 5e-5 near 1, and 6e-4 at 1/16 and 16.</summary>
        [MethodImpl(Intrinsics.DesktopInline)]
        public static Real Reciprocal(Real a) => Num.FromQ16(int.MaxValue / Ints.Max(Num.ToQ15(a), 2048));

        public static Real Sin(Real radians) => Rotor(radians).Im;

        public static Real Cos(Real radians) => Rotor(radians).Re;

        /// <summary>e^(jθ), within 2e-5 for θ up to ±31 rad.</summary>
        public static Complex Rotor(Real radians) => RotorOfPhase(Ints.High(Num.ToQ26(radians), PhasePerRadian) << 5);

        // Inline: a call would make the step save and reload every float register.
        /// <summary>The same for a phase of which a turn is 2^32.</summary>
        [MethodImpl(Intrinsics.DesktopInline)]
        public static Complex RotorOfPhase(int phase)
        {
            // The nearest axis, and the rest in quarter turns (±0.5). The polynomials are within 1.3e-5.
            int quadrant = Ints.Next(phase, 1 << 29) >> 30;
            Real t = Num.FromQ26((phase << 2) >> 6);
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
            return new Complex(odd ? -sin : cos, odd ? cos : sin);
        }

        // Inline: as above.
        /// <summary>
        /// √(x² + y²): a 2% estimate from the two sides, then one step of Heron's method, which brings it within 0.05%.
        /// Under 1/16 the estimate has to do.
        /// </summary>
        [MethodImpl(Intrinsics.DesktopInline)]
        public static Real Magnitude(Real x, Real y)
        {
            Real width = Abs(x);
            Real height = Abs(y);
            Real longer = Max(width, height);
            Real shorter = Min(width, height);
            Real estimate = longer + Max(
                Num.Scale(shorter, (Real)(0.486 * Num.GainUnit)) - Num.Scale(longer, (Real)(0.1018 * Num.GainUnit)), 0);
            if (estimate < Small)
            {
                return estimate;
            }

            Real inverse = Reciprocal(estimate);
            return Num.Half(estimate + Num.Mul(Num.Mul(x, inverse), x) + Num.Mul(Num.Mul(y, inverse), y));
        }

        // Inline: as above.
        /// <summary>√a for a up to 7, within 2e-4 from a = 0.01 up, and under 0.02 at zero.</summary>
        public static Real Sqrt(Real a)
        {
            int square = Ints.Max(Num.ToQ26(a), 0) * 4;
            int root = 4096 + (square >> 15);
            for (int n = 0; n < 4; n++)
            {
                root = (root + (square / root)) >> 1;
            }

            return Num.FromQ26(root * 4096);
        }
    }
}
