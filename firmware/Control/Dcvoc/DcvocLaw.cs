using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The dCVOC law. Its state is the line current to deliver, kept in the frame that turns at ω0 + w: that is the
    /// term j(ω0 + w)·i of the law, with no error from integrating a rotation.
    /// </summary>
    internal sealed class DcvocLaw
    {
        private readonly Reference _reference = new Reference();

        /// <summary>The current i₀ beside the oscillator's own, and its reactive part. To that it is a source.</summary>
        private Complex _extra;
        private Real _extraReactive;

        public void Start(DcvocSettings k, Feedback now)
        {
            _reference.Reset();
            _extra = Complex.Zero;
            _extraReactive = 0;
        }

        public void Step(DcvocSettings k, Feedback now, Output output)
        {
            GridSupport support = now.Support;
            if (now.Stage == SlowStage.Law)
            {
                _reference.UpdateAdmittance(k, now);
            }
            else if (now.Stage == SlowStage.LawRest)
            {
                _reference.UpdateCoefficients(k, now.Demand);
                output.Guard = _reference.Raised ? Limiter.Resistance : Limiter.None;
                _extra = k.Continuous ? _extra : Complex.Zero;
            }
            else if (now.Stage == SlowStage.Steer)
            {
                support.Steering.Turn(now.Grid, k.Steering);
                _extraReactive += Num.Scale(support.Missing - _extraReactive, k.ExtraFilter);
                Complex extra = support.Extra(_extraReactive) * support.Steering.Direction;
                output.Current += extra - _extra;
                _extra = extra;
            }

            // e = rot·(u − S·(i − i₀))
            Complex i = output.Current;
            Complex e = (_reference.A * now.U) - (_reference.B * (i - _extra));

            // di/dt = k_p·e, then |i| is limited, keeping its angle.
            Complex direction = output.Limit(i + e.Scale(k.Kp), k.Continuous ? Maths.Min(support.Budget.Room, k.IMax) : k.IMax);

            // dw/dt = k_plli·Im(e·conj(i))/|i|
            if (!k.Continuous)
            {
                output.Frame.Step(Num.Scale(e.TimesConjugate(direction).Im, k.KPlli), 0);
            }
            else if (now.Stage == SlowStage.Steer)
            {
                // This e has no ripple to alias, so once a cycle will do. In a deep sag w is the frequency from before it.
                Real change = Maths.Limit(Num.Scale(e.TimesConjugate(direction).Im, k.KPlli), Maths.One) * SlowCycle.SupportSteps;
                output.Frame.Step(support.Steering.Deep ? support.Frequency.Hz - output.Frame.IntegralHz : change, 0);
            }
        }
    }
}
