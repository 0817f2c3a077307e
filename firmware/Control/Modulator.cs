using System.Runtime.CompilerServices;
using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>Space-vector modulation with DC-voltage compensation.</summary>
    internal static class Modulator
    {
        // Inline: a call would make the step save and reload every float register.
        /// <summary>
        /// Sets the compare values. A voltage beyond the hexagon is shortened, keeping its angle: then it returns true.
        /// The gates' shortest pulse makes the hexagon smaller by <paramref name="stretch"/>.
        /// </summary>
        [MethodImpl(Intrinsics.DesktopInline)]
        public static bool Step(Complex voltage, Real dc, int peak, Converter output, Real stretch = Maths.One)
        {
            Real alpha = voltage.Re;
            Real across = Maths.TimesSin60(voltage.Im);
            Real b = across - Num.Half(alpha);
            Real c = -across - Num.Half(alpha);

            // Centring the phases between the rails gives the same duties as the sector method.
            Real highest = Maths.Max(alpha, Maths.Max(b, c));
            Real lowest = Maths.Min(alpha, Maths.Min(b, c));
            Real centre = Num.Half(highest + lowest);
            Real span = Num.Mul(highest - lowest, stretch);
            Real scale = Maths.Reciprocal(Maths.Max(span, dc));
            output.Compares[0] = Compare(Num.Mul(alpha - centre, scale), peak);
            output.Compares[1] = Compare(Num.Mul(b - centre, scale), peak);
            output.Compares[2] = Compare(Num.Mul(c - centre, scale), peak);
            return span > dc;
        }

        /// <summary>From a duty less one half to timer counts, rounded.</summary>
        [MethodImpl(Intrinsics.DesktopInline)]
        private static int Compare(Real offset, int peak) =>
            Ints.Min(Ints.Max(((((Num.ToQ26(offset) >> 10) + 32768) * peak) + 32768) >> 16, 0), peak);
    }
}
