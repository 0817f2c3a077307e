using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// Makes the converter a resistor for the 5th and 7th harmonics. Without it, the filter capacitor and the delay of the
    /// feed-forward make it a capacitor there, which resonates with the line. Both harmonics turn at 6ω in the
    /// controller's frame, so one resonator serves them.
    /// </summary>
    internal sealed class HarmonicDamper
    {
        /// <summary>Anything larger is a fault's edge, for which the feed-forward must stay whole.</summary>
        private const Real InputBound = (Real)(0.25 * Num.Unit);

        private Complex _voltage;
        private Complex _slope;

        public void Reset()
        {
            _voltage = Complex.Zero;
            _slope = Complex.Zero;
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>From what is not fundamental in the terminal voltage, to the voltage that the bridge adds.</summary>
        public Complex Step(DamperSettings k, Complex residual)
        {
            Complex x = residual.Limit(InputBound);
            _voltage += _slope + x.Scale(k.Direct);
            _slope += x.Scale(k.Drive) - _slope.Scale(k.Decay) - _voltage.Scale(k.Spring);
            return _voltage;
        }
    }

    internal sealed class DamperSettings
    {
        public bool On;
        public Real Direct;
        public Real Drive;
        public Real Decay;
        public Real Spring;

        public void Load(Design design)
        {
            On = design.Flag(0 < design.Tuning.Damper.Share);
            Direct = design.Gain(design.Tuning.Damper.Direct);
            Drive = design.Gain(design.Tuning.Damper.Drive);
            Decay = design.Gain(design.Tuning.Damper.Decay);
            Spring = design.Gain(design.Tuning.Damper.Spring);
        }
    }
}
