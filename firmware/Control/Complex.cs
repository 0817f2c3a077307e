using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// A space vector, or a complex gain. In the controller's frame <see cref="Re"/> is d and <see cref="Im"/> is q. Every
    /// member is inlined in the C, so an equation costs what its products and sums cost.
    /// </summary>
    internal struct Complex
    {
        public readonly Real Re;
        public readonly Real Im;

        public Complex(Real re, Real im)
        {
            Re = re;
            Im = im;
        }

        public static Complex Zero => new Complex(0, 0);

        /// <summary>j times this.</summary>
        public Complex J => new Complex(-Im, Re);

        public Real Magnitude => Maths.Magnitude(Re, Im);

        public static Complex operator +(Complex a, Complex b) => new Complex(a.Re + b.Re, a.Im + b.Im);

        public static Complex operator -(Complex a, Complex b) => new Complex(a.Re - b.Re, a.Im - b.Im);

        public static Complex operator *(Real value, Complex a) => new Complex(Num.Mul(a.Re, value), Num.Mul(a.Im, value));

        public static Complex operator *(Complex a, Complex b) =>
            new Complex(Num.Mul(a.Re, b.Re) - Num.Mul(a.Im, b.Im), Num.Mul(a.Re, b.Im) + Num.Mul(a.Im, b.Re));

        /// <summary>This times a gain, such as k·Ts. The operators take values.</summary>
        public Complex Scale(Real gain) => new Complex(Num.Scale(Re, gain), Num.Scale(Im, gain));

        /// <summary>This times the conjugate of <paramref name="b"/>, as in p + jq = u·conj(i).</summary>
        public Complex TimesConjugate(Complex b) =>
            new Complex(Num.Mul(Re, b.Re) + Num.Mul(Im, b.Im), Num.Mul(Im, b.Re) - Num.Mul(Re, b.Im));

        /// <summary>Each part held within ±<paramref name="bound"/>.</summary>
        public Complex Limit(Real bound) => new Complex(Maths.Limit(Re, bound), Maths.Limit(Im, bound));
    }
}
