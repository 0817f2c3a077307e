using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// dCVOC as published, with the equation numbers of Zhuang et al., "Dispatchable Current Source Virtual Oscillator Control
    /// Achieving Global Stability", arXiv 2510.26977. This is the vector form (6) of the polar law (2), which divides by i²
    /// and cannot start from zero. Its state is the current i, kept in the frame that turns at ω0 + w. That is the term
    /// j(ω0 + w)·i, with no error from integrating a rotation.
    /// </summary>
    internal sealed class Oscillator
    {
        /// <summary>rot = exp(j(π/2 − φ)).</summary>
        public Complex Rot { get; private set; }

        /// <summary>rot·S, which (2) writes as p_φ^ref + j·q_φ^ref.</summary>
        public Complex RotS { get; private set; }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>(9): S = (p_ref + j·q_ref)/i_ref², where i_ref is the set point's magnitude.</summary>
        public static Complex ImpedanceOf(Complex setPoint, Real iRef)
        {
            Real inverse = Maths.Reciprocal(iRef);
            return inverse * (inverse * setPoint);
        }

        // Inline: as above.
        /// <summary>
        /// (12), the set point in a sag: q_ref = k_s·min(k_l·(0.9 − u), √(i_max² − p_min²)), and
        /// p_ref = √((k_s·i_max)² − q_ref²), which is then never under k_s·p_min. The argument is k_l·(0.9 − u).
        /// </summary>
        public static Complex SetPointInSag(DcvocSettings k, Real support)
        {
            Real q = Maths.Limit(support, k.SupportMax);
            return k.Ks * new Complex(Maths.Sqrt(k.IMaxSquared - Num.Mul(q, q)), q);
        }

        public void Aim(Complex rot, Complex rotS)
        {
            Rot = rot;
            RotS = rotS;
        }

        // Inline: as above.
        public void Step(DcvocSettings k, Complex u, Output output)
        {
            // (6): di/dt = k_p·e, with e = rot·u − rot·S·i. Then |i| is limited to i_max, keeping its angle.
            Complex i = output.Own;
            Complex e = (Rot * u) - (RotS * i);
            Complex direction = output.Limit(i + e.Scale(k.Kp), k.IMax);

            // (6): dw/dt = k_plli·|i|·(q_φ − q_φ^ref), which by (5) is k_plli·Im(e·conj(i))/|i|.
            output.Frame.Step(Num.Scale(e.TimesConjugate(direction).Im, k.KPlli), 0);
        }
    }
}
