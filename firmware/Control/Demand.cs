using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>What is asked of a law: the ramped set point, and the reactive current that supports the grid.</summary>
    internal sealed class Demand
    {
        /// <summary>Below this voltage the converter rides through: the codes' dead band, and the paper's.</summary>
        private const Real SagThreshold = (Real)(0.9 * Num.Unit);

        /// <summary>No set point needs more than this at the terminal, so anything above it is a swell.</summary>
        private const Real HighestVoltage = (Real)(1.2 * Num.Unit);

        /// <summary>A swell is a quick rise by more than this: above the ripple that harmonics leave in it.</summary>
        private const Real SwellMargin = (Real)(0.04 * Num.Unit);

        /// <summary>The voltage that counts as normal when judging a swell.</summary>
        private Real _usualVoltage;
        private int _settling;

        /// <summary>The active set point after its ramp.</summary>
        private Real _ramped;

        /// <summary>For a grid-forming law it gives way in a sag, by <see cref="Fade"/> to the sixth.</summary>
        public Real P { get; set; }

        /// <summary>Whether the law has started a <see cref="FormingSource"/>.</summary>
        public bool Forming { get; set; }

        /// <summary>Whether <see cref="P"/> comes from the DC loop. It must then flow in a sag too, and is not to fade.</summary>
        public bool Firm { get; private set; }

        public Real Q { get; private set; }

        /// <summary>How far the voltage is below the threshold, or zero.</summary>
        public Real Sag { get; private set; }

        /// <summary>How far the voltage is above the swell threshold, or zero.</summary>
        public Real Swell { get; private set; }

        /// <summary>The reactive current demanded: k_l times the sag, or minus k_l times the swell.</summary>
        public Real Support { get; private set; }

        /// <summary>A slow, bounded copy of the voltage, by which power becomes an admittance or a current.</summary>
        public Real SlowVoltage { get; private set; }

        public bool Ramping { get; private set; }

        /// <summary>What exact dispatch multiplies a power by, to make it an admittance.</summary>
        public Real Weight => Maths.Reciprocal(Num.Mul(SlowVoltage, SlowVoltage));

        /// <summary>min(1, v/0.9), by which the continuous rule fades the set point.</summary>
        public Real Fade => Maths.One - Num.Mul(Sag, (Real)(Num.Unit / 0.9));

        public void Reset(Real voltage)
        {
            P = 0;
            _ramped = 0;
            Forming = false;
            Q = 0;
            Sag = 0;
            Swell = 0;
            Support = 0;
            Ramping = false;
            SlowVoltage = Maths.Clamp(voltage, SagThreshold, HighestVoltage);
            _usualVoltage = SlowVoltage;
            _settling = 0;
        }

        /// <summary>Once a slow cycle.</summary>
        public void Update(DemandSettings k, Real voltage)
        {
            Firm = k.Firm;
            Real stepP = k.Firm ? 0 : k.PRef - _ramped;
            Real stepQ = k.QRef - Q;
            Ramping = Maths.Max(Maths.Abs(stepP), Maths.Abs(stepQ)) > k.RampStep;
            _ramped = k.Firm ? P : _ramped + Maths.Limit(stepP, k.RampStep);
            P = _ramped;
            Q += Maths.Limit(stepQ, k.RampStep);

            // In a sag the copy heads back to 1 pu instead of following. It has no memory of the fault, so a weak grid
            // returns to the same operating point, and it never answers a falling voltage with more active current.
            Sag = Maths.Max(SagThreshold - voltage, 0);
            Real target = Sag > 0 ? Maths.Min(SagThreshold + Sag, Maths.One) : Maths.Min(voltage, HighestVoltage);
            SlowVoltage += Num.Scale(target - SlowVoltage, k.SlowVoltageFilter);
            if (Forming && !k.Firm)
            {
                // Such a law holds its terminal up, so a shallow sag there hides a deep one behind a weak line. Each lower
                // power that was tried leaves more of the standard sweep's points slipping.
                Real cube = Num.Mul(Num.Mul(Fade, Fade), Fade);
                P = Num.Mul(P, Num.Mul(cube, cube));
            }

            // Up to 1.2 pu, a swell is a quick rise that our own set point did not cause. It becomes usual within minutes.
            _settling = Ramping ? k.SettleCycles : Ints.Max(_settling - 1, 0);
            Real rise = target - _usualVoltage;
            bool follow = _settling > 0 || (rise > 0 && Swell <= 0);
            _usualVoltage += Num.Scale(rise, follow ? k.SettlingFilter : k.UsualFilter);
            Real threshold = _settling > 0 ? HighestVoltage : Maths.Min(_usualVoltage + SwellMargin, HighestVoltage);
            Swell = Maths.Max(voltage - Maths.Max(threshold, k.SwellThreshold), 0);

            Real excess = k.Continuous ? Sag - Swell : Sag;
            Support = Maths.Limit(Num.Mul(k.Kl, excess), k.SupportMax);
        }
    }

    // nanoCLR: a valid set has a slow cycle above zero.
    internal sealed class DemandSettings
    {
        public bool Continuous;
        public bool Firm;
        public int SettleCycles;
        public Real PRef;
        public Real QRef;
        public Real RampStep;
        public Real Kl;
        public Real SupportMax;
        public Real SwellThreshold;
        public Real SlowVoltageFilter;
        public Real SettlingFilter;
        public Real UsualFilter;

        public void Load(Design design)
        {
            Continuous = design.Flag(design.Set.Index(Parameters.Lvrt) == (int)LvrtRule.Continuous);
            Firm = design.Flag(design.Set.Index(Parameters.DcLoop) != 0);

            // Exact dispatch has settled three of its time constants after a set point's change.
            SettleCycles = design.Whole(3 * Tuning.SlowVoltageS / design.CycleS);
            PRef = design.Value(design[Parameters.PRef]);
            QRef = design.Value(design[Parameters.QRef]);
            RampStep = design.Value(design[Parameters.Ramp] * design.CycleS);
            Kl = design.Value(design[Parameters.Kl]);
            SupportMax = design.Value(design.Tuning.SupportMax);
            SwellThreshold = design.Value(design[Parameters.Swell]);
            SlowVoltageFilter = design.Gain(design.CycleS / Tuning.SlowVoltageS);
            SettlingFilter = design.Gain(design.CycleS / Tuning.SlowVoltageS);

            // Twice the longest swell that a code tests, so the support lasts through it.
            UsualFilter = design.Gain(design.CycleS / 120);
        }
    }
}
