using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// Chooses the oscillator's set point and rotation, in two slow stages. Here are this project's additions to the
    /// published law: exact dispatch, the automatic angle, and the guards for a vanishing set point and an unknown line.
    /// docs/control-law.md derives them.
    /// </summary>
    internal sealed class Reference
    {
        /// <summary>
        /// S grows without bound as the set point vanishes. Beyond this the law keeps its equilibrium, not its rate.
        /// </summary>
        public const int LargestImpedance = 12;

        /// <summary>
        /// With the automatic angle or the continuous rule, the rate k_p·|S| stops growing here. A faster current would
        /// make the voltage support oscillate on a weak grid at small set points.
        /// </summary>
        public const int AutoImpedance = 2;

        private const Real SmallestAdmittance = (Real)(Num.Unit / LargestImpedance);

        /// <summary>The line reactance that the automatic angle allows for in a sag: beyond a short-circuit ratio of 1.</summary>
        private const Real WeakestReactance = (Real)(1.25 * Num.Unit);

        /// <summary>p_ref + j·q_ref as the oscillator takes it: the conjugate of the admittance to deliver.</summary>
        private Complex _setPoint;
        private Real _size;

        public void Reset()
        {
            _setPoint = Complex.Zero;
            _size = 0;
        }

        public void Choose(DcvocSettings k, Feedback now)
        {
            Demand demand = now.Demand;
            if (k.PaperRule && demand.Sag > 0)
            {
                _setPoint = Oscillator.SetPointInSag(k, demand.Support);
                _size = Num.Mul(k.Ks, k.IMax);
                return;
            }

            if (k.Continuous)
            {
                now.Support.Plan(demand, now.Grid, k.ExactDispatch);
                _setPoint = new Complex(now.Support.G, now.Support.B);
            }
            else
            {
                _setPoint = (k.ExactDispatch ? demand.Weight : Maths.One) * new Complex(demand.P, demand.Q);
            }

            _size = _setPoint.Magnitude;
        }

        /// <summary>Gives the oscillator its coefficients. Returns whether Re S is being held at r_max, as a limiter.</summary>
        public Limiter Aim(DcvocSettings k, Demand demand, Oscillator oscillator)
        {
            if (_size < SmallestAdmittance)
            {
                // e = bound·(Y·u − i)
                int bound = k.MostImpedance;
                oscillator.Aim(new Complex(_setPoint.Re * bound, -_setPoint.Im * bound), new Complex(bound * Maths.One, 0));
                return Limiter.None;
            }

            // The guards against an unknown line come in over the first 0.1 pu of a sag, so nothing jumps at the threshold.
            Complex s = Oscillator.ImpedanceOf(_setPoint, _size);
            Real depth = Maths.Min(demand.Sag * 10, Maths.One);
            Real least = k.Continuous ? Num.Mul(depth, k.RMax) : 0;
            bool raised = Maths.Abs(s.Re) < least;
            if (raised)
            {
                s = new Complex(demand.P < 0 ? -least : least, s.Im);
            }

            Real length = Maths.Min(_size * AutoImpedance, Maths.One);
            Complex rot = k.AutoAngle ? AutoRotation(s, depth, length) : k.Continuous ? length * k.Rotation : k.Rotation;
            oscillator.Aim(rot, rot * s);
            return raised ? Limiter.Resistance : Limiter.None;
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>rot = exp(−j·arg(S − Z)), with Z the reactance nearest to S in a sag, and zero otherwise.</summary>
        private static Complex AutoRotation(Complex s, Real depth, Real length)
        {
            var away = new Complex(s.Re, Num.Mul(depth, Maths.Clamp(s.Im, 0, WeakestReactance)) - s.Im);
            return Num.Mul(Maths.Reciprocal(away.Magnitude), length) * away;
        }
    }
}
