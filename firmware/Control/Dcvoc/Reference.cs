using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// Turns the demand into the oscillator's two complex coefficients, A = rot and B = rot·S, in two slow stages.
    /// docs/control-law.md derives the rules.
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

        // The admittance asked for is Y = g − jb, so that S = 1/Y.
        private Real _g;
        private Real _b;
        private Real _size;

        public Complex A { get; private set; }

        public Complex B { get; private set; }

        /// <summary>Whether Re S is being held at r_max.</summary>
        public bool Raised { get; private set; }

        public void Reset()
        {
            _g = 0;
            _b = 0;
            _size = 0;
            A = Complex.Zero;
            B = Complex.Zero;
            Raised = false;
        }

        public void UpdateAdmittance(DcvocSettings k, Feedback now)
        {
            Demand demand = now.Demand;
            if (k.PaperRule && demand.Sag > 0)
            {
                // q = k_s·min(k_l·(0.9 − u), √(i_max² − p_min²)) and p = √((k_s·i_max)² − q²), never under k_s·p_min.
                // The demand is a step old, so it may come from a parameter set with a larger limit.
                Real reactive = Maths.Limit(demand.Support, k.SupportMax);
                _b = Num.Mul(k.Ks, reactive);
                _g = Num.Mul(k.Ks, Maths.Sqrt(k.IMaxSquared - Num.Mul(reactive, reactive)));
                _size = Num.Mul(k.Ks, k.IMax);
                return;
            }

            if (k.Continuous)
            {
                now.Support.Plan(demand, now.Grid, k.ExactDispatch);
                _g = now.Support.G;
                _b = now.Support.B;
            }
            else
            {
                Real weight = k.ExactDispatch ? demand.Weight : Maths.One;
                _g = Num.Mul(demand.P, weight);
                _b = Num.Mul(demand.Q, weight);
            }

            _size = Maths.Magnitude(_g, _b);
        }

        public void UpdateCoefficients(DcvocSettings k, Demand demand)
        {
            Raised = false;
            if (_size < SmallestAdmittance)
            {
                // e = bound·(Y·u − i)
                int bound = k.MostImpedance;
                A = new Complex(_g * bound, -_b * bound);
                B = new Complex(bound * Maths.One, 0);
                return;
            }

            // S = (g + jb)/|Y|²
            Real inverse = Maths.Reciprocal(_size);
            Real re = Num.Mul(Num.Mul(_g, inverse), inverse);
            Real im = Num.Mul(Num.Mul(_b, inverse), inverse);

            // The guards against an unknown line come in over the first 0.1 pu of a sag, so nothing jumps at the threshold.
            Real depth = Maths.Min(demand.Sag * 10, Maths.One);
            if (k.Continuous)
            {
                Real least = Num.Mul(depth, k.RMax);
                if (Maths.Abs(re) < least)
                {
                    Raised = true;
                    re = demand.P < 0 ? -least : least;
                }
            }

            Complex rot = k.Rotation;
            if (k.AutoAngle)
            {
                // rot = exp(−j·arg(S − Z)), with Z the reactance that comes nearest to S in a sag, and zero otherwise.
                Real away = im - Num.Mul(depth, Maths.Clamp(im, 0, WeakestReactance));

                // |S| shrinks in a sag, and the rate with it. Lengthening rot by the sag gives some of that back.
                Real length = Maths.Min(_size * AutoImpedance, Maths.One + demand.Sag);
                Real scale = Num.Mul(Maths.Reciprocal(Maths.Magnitude(re, away)), length);
                rot = new Complex(Num.Mul(re, scale), -Num.Mul(away, scale));
            }
            else if (k.Continuous)
            {
                rot = Maths.Min(_size * AutoImpedance, Maths.One) * rot;
            }

            A = rot;
            B = rot * new Complex(re, im);
        }
    }
}
