using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The dCVOC law. Its state is the line current to deliver, kept in the frame that turns at ω0 + w: that is the
    /// term j(ω0 + w)·i of the law, with no error from integrating a rotation.
    /// </summary>
    internal sealed class Oscillator
    {
        public Real Id { get; private set; }

        public Real Iq { get; private set; }

        public bool Limited { get; private set; }

        public void Reset()
        {
            Id = 0;
            Iq = 0;
            Limited = false;
        }

        /// <summary>Returns this step's change of w, in hertz.</summary>
        public Real Step(Real[] k, Reference r, Real ud, Real uq)
        {
            // e = rot·(u − S·i)
            Real ed = Num.Mul(r.ARe, ud) - Num.Mul(r.AIm, uq) - Num.Mul(r.BRe, Id) + Num.Mul(r.BIm, Iq);
            Real eq = Num.Mul(r.ARe, uq) + Num.Mul(r.AIm, ud) - Num.Mul(r.BRe, Iq) - Num.Mul(r.BIm, Id);

            // di/dt = k_p·e, then |i| is limited to i_max, keeping its angle.
            Real id = Id + Num.Scale(ed, k[Coef.Kp]);
            Real iq = Iq + Num.Scale(eq, k[Coef.Kp]);
            Real size = Maths.Magnitude(id, iq);
            Real inverse = Maths.Reciprocal(size);
            Real unitD = Num.Mul(id, inverse);
            Real unitQ = Num.Mul(iq, inverse);
            Limited = size > k[Coef.IMax];
            if (Limited)
            {
                id -= Num.Mul(unitD, size - k[Coef.IMax]);
                iq -= Num.Mul(unitQ, size - k[Coef.IMax]);
            }

            Id = id;
            Iq = iq;

            // dw/dt = k_plli·Im(e·conj(i))/|i|
            return Num.Scale(Num.Mul(eq, unitD) - Num.Mul(ed, unitQ), k[Coef.KPlli]);
        }
    }
}
