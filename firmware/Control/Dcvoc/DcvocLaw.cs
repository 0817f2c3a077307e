using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The dCVOC law. Its state is the line current to deliver, kept in the frame that turns at ω0 + w: that is the
    /// term j(ω0 + w)·i of the law, with no error from integrating a rotation.
    /// </summary>
    internal sealed class DcvocLaw
    {
        /// <summary>Under the continuous rule the PLL integrator rests in a sag deeper than this.</summary>
        public const Real HoldSag = (Real)(0.2 * Num.Unit);

        private readonly Reference _reference = new Reference();

        public void Start(DcvocSettings k, Feedback now) => _reference.Reset();

        public void Step(DcvocSettings k, Feedback now, Output output)
        {
            if (now.Slot == 3)
            {
                _reference.UpdateAdmittance(k, now.Demand, now.Grid);
            }
            else if (now.Slot == 0)
            {
                _reference.UpdateCoefficients(k, now.Demand);
                output.Guard = _reference.Raised ? Limiter.Resistance : Limiter.None;
            }

            // e = rot·(u − S·i)
            Complex i = output.Current;
            Complex e = (_reference.A * now.U) - (_reference.B * i);

            // di/dt = k_p·e, then |i| is limited to i_max, keeping its angle.
            Complex direction = output.Limit(i + e.Scale(k.Kp), k.IMax);

            // dw/dt = k_plli·Im(e·conj(i))/|i|
            bool held = k.Continuous && now.Demand.Sag > HoldSag;
            output.Frame.Step(held ? 0 : Num.Scale(e.TimesConjugate(direction).Im, k.KPlli), 0);
        }
    }
}
