using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>From ADC counts to the terminal voltage and bridge current in the controller's frame, in per unit.</summary>
    internal sealed class Measurement
    {
        /// <summary>No grid gets here. The bound keeps every later product inside the fixed-point range.</summary>
        public const Real VoltageBound = (Real)(2.5 * Num.Unit);

        /// <summary>A sensor that is further off than this is broken, not in need of calibration.</summary>
        private const Real OffsetBound = (Real)(0.15 * Num.Unit);

        private Real _offsetUAlpha;
        private Real _offsetUBeta;
        private Real _offsetIAlpha;
        private Real _offsetIBeta;

        public Real UAlpha { get; private set; }

        public Real UBeta { get; private set; }

        public Real IAlpha { get; private set; }

        public Real IBeta { get; private set; }

        public Real Ud { get; private set; }

        public Real Uq { get; private set; }

        public Real Id { get; private set; }

        public Real Iq { get; private set; }

        public Real Dc { get; private set; }

        public bool OffsetsPlausible =>
            Maths.Max(
                Maths.Max(Maths.Abs(_offsetUAlpha), Maths.Abs(_offsetUBeta)),
                Maths.Max(Maths.Abs(_offsetIAlpha), Maths.Abs(_offsetIBeta))) < OffsetBound;

        public void Reset()
        {
            _offsetUAlpha = 0;
            _offsetUBeta = 0;
            _offsetIAlpha = 0;
            _offsetIBeta = 0;
        }

        public void Step(short[] adc, Real[] k, Angle frame)
        {
            // Clarke: α = (2a − b − c)/3, β = (b − c)/√3. The gains hold those factors and the sensor's scale.
            UAlpha = Alpha(adc, Adc.Ua, k[Coef.VoltageAlpha]) - _offsetUAlpha;
            UBeta = Beta(adc, Adc.Ua, k[Coef.VoltageBeta]) - _offsetUBeta;
            IAlpha = Alpha(adc, Adc.Ia, k[Coef.CurrentAlpha]) - _offsetIAlpha;
            IBeta = Beta(adc, Adc.Ia, k[Coef.CurrentBeta]) - _offsetIBeta;
            Dc = Num.Scale(Num.FromQ26(adc[Adc.Dc] * 32768), k[Coef.DcScale]);
            Ud = Maths.Limit(frame.D(UAlpha, UBeta), VoltageBound);
            Uq = Maths.Limit(frame.Q(UAlpha, UBeta), VoltageBound);
            Id = frame.D(IAlpha, IBeta);
            Iq = frame.Q(IAlpha, IBeta);
        }

        /// <summary>
        /// With the gates off the current is zero, and the part of the voltage that neither sequence explains has no mean.
        /// Whatever is left in either is offset.
        /// </summary>
        public void Calibrate(Real[] k, Real residualAlpha, Real residualBeta)
        {
            _offsetUAlpha = Integrate(_offsetUAlpha, residualAlpha, k);
            _offsetUBeta = Integrate(_offsetUBeta, residualBeta, k);
            _offsetIAlpha = Integrate(_offsetIAlpha, IAlpha, k);
            _offsetIBeta = Integrate(_offsetIBeta, IBeta, k);
        }

        private static Real Integrate(Real offset, Real residual, Real[] k) =>
            Maths.Limit(offset + Num.Scale(residual, k[Coef.Calibration]), 2 * OffsetBound);

        private static Real Alpha(short[] adc, int a, Real gain) =>
            Num.Scale(Num.FromQ26(((2 * adc[a]) - adc[a + 1] - adc[a + 2]) * 8192), gain);

        private static Real Beta(short[] adc, int a, Real gain) =>
            Num.Scale(Num.FromQ26((adc[a + 1] - adc[a + 2]) * 16384), gain);
    }
}
