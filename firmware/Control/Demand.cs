using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>What is asked of either law: the ramped set point, and the reactive current that supports the grid.</summary>
    internal sealed class Demand
    {
        /// <summary>Below this voltage the converter rides through.</summary>
        private const Real SagThreshold = (Real)(0.9 * Num.Unit);

        private const Real HighestVoltage = (Real)(1.2 * Num.Unit);
        private const Real SwellMargin = (Real)(0.04 * Num.Unit);

        /// <summary>The voltage that counts as normal when judging a swell.</summary>
        private Real _usualVoltage;
        private int _settling;

        public Real P { get; private set; }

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

        /// <summary>min(1, v/0.9), by which the continuous rule fades the set point.</summary>
        public Real Fade => Maths.One - Num.Mul(Sag, (Real)(Num.Unit / 0.9));

        public void Reset(Real voltage)
        {
            P = 0;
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
        public void Update(Real[] k, int[] n, Real voltage)
        {
            Real stepP = k[Coef.PRef] - P;
            Real stepQ = k[Coef.QRef] - Q;
            Ramping = Maths.Max(Maths.Abs(stepP), Maths.Abs(stepQ)) > k[Coef.RampStep];
            P += Maths.Limit(stepP, k[Coef.RampStep]);
            Q += Maths.Limit(stepQ, k[Coef.RampStep]);

            // In a sag the copy heads back to 1 pu instead of following. It has no memory of the fault, so a weak grid
            // returns to the same operating point, and it never answers a falling voltage with more active current.
            Sag = Maths.Max(SagThreshold - voltage, 0);
            Real target = Sag > 0 ? Maths.Min(SagThreshold + Sag, Maths.One) : Maths.Min(voltage, HighestVoltage);
            SlowVoltage += Num.Scale(target - SlowVoltage, k[Coef.SlowVoltageFilter]);

            // Up to 1.2 pu, a swell is a quick rise that our own set point did not cause. It becomes usual within minutes.
            _settling = Ramping ? n[Word.SettleCycles] : Ints.Max(_settling - 1, 0);
            Real rise = target - _usualVoltage;
            bool follow = _settling > 0 || (rise > 0 && Swell <= 0);
            _usualVoltage += Num.Scale(rise, follow ? k[Coef.SettlingFilter] : k[Coef.UsualFilter]);
            Real threshold = _settling > 0 ? HighestVoltage : Maths.Min(_usualVoltage + SwellMargin, HighestVoltage);
            Swell = Maths.Max(voltage - Maths.Max(threshold, k[Coef.SwellThreshold]), 0);

            Real excess = n[Word.Lvrt] == (int)LvrtRule.Continuous ? Sag - Swell : Sag;
            Support = Maths.Limit(Num.Mul(k[Coef.Kl], excess), k[Coef.SupportMax]);
        }
    }
}
