using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>From ADC counts to the terminal voltage and bridge current, in per unit.</summary>
    internal sealed class Measurement
    {
        /// <summary>No grid gets here. The bound keeps every later product inside the fixed-point range.</summary>
        public const Real VoltageBound = (Real)(2.5 * Num.Unit);

        /// <summary>A sensor that is further off than this is broken, not in need of calibration.</summary>
        private const Real OffsetBound = (Real)(0.15 * Num.Unit);

        private Complex _offsetU;
        private Complex _offsetI;

        /// <summary>The voltage in the frame that stands still: α + jβ.</summary>
        public Complex StillU { get; private set; }

        public Complex StillI { get; private set; }

        /// <summary>The voltage in the controller's frame: d + jq.</summary>
        public Complex U { get; private set; }

        public Complex I { get; private set; }

        public Real Dc { get; private set; }

        public bool OffsetsPlausible => Maths.Max(LargerPart(_offsetU), LargerPart(_offsetI)) < OffsetBound;

        public void Reset()
        {
            _offsetU = Complex.Zero;
            _offsetI = Complex.Zero;
        }

        public void Step(MeasurementSettings k, short[] adc, Angle frame)
        {
            StillU = Clarke(adc, Adc.Ua, k.VoltageAlpha, k.VoltageBeta) - _offsetU;
            StillI = Clarke(adc, Adc.Ia, k.CurrentAlpha, k.CurrentBeta) - _offsetI;
            Dc = Num.Scale(Num.FromQ26(adc[Adc.Dc] * 32768), k.DcScale);
            U = StillU.TimesConjugate(frame.Rotor).Limit(VoltageBound);
            I = StillI.TimesConjugate(frame.Rotor);
        }

        /// <summary>
        /// With the gates off the current is zero, and the part of the voltage that neither sequence explains has no mean.
        /// Whatever is left in either is offset.
        /// </summary>
        public void Calibrate(MeasurementSettings k, Complex stillResidual)
        {
            _offsetU = (_offsetU + stillResidual.Scale(k.Calibration)).Limit(2 * OffsetBound);
            _offsetI = (_offsetI + StillI.Scale(k.Calibration)).Limit(2 * OffsetBound);
        }

        private static Real LargerPart(Complex x) => Maths.Max(Maths.Abs(x.Re), Maths.Abs(x.Im));

        // Inline: the channels are then constants.
        /// <summary>α = (2a − b − c)/3 and β = (b − c)/√3. The gains hold those factors and the sensor's scale.</summary>
        private static Complex Clarke(short[] adc, int a, Real alphaGain, Real betaGain) => new Complex(
            Num.Scale(Num.FromQ26(((2 * adc[a]) - adc[a + 1] - adc[a + 2]) * 8192), alphaGain),
            Num.Scale(Num.FromQ26((adc[a + 1] - adc[a + 2]) * 16384), betaGain));
    }

    // nanoCLR: the only divisor is a multiple of √3.
    internal sealed class MeasurementSettings
    {
        public Real VoltageAlpha;
        public Real VoltageBeta;
        public Real CurrentAlpha;
        public Real CurrentBeta;
        public Real DcScale;
        public Real Calibration;

        public void Load(Design design)
        {
            // The step shifts 2a − b − c up by 13 bits, b − c by 14 and the DC count by 15.
            double root3 = Series.Sqrt(3);
            VoltageAlpha = design.Gain(design[Parameters.VoltageScale] / 12);
            VoltageBeta = design.Gain(design[Parameters.VoltageScale] / (8 * root3));
            CurrentAlpha = design.Gain(design[Parameters.CurrentScale] / 12);
            CurrentBeta = design.Gain(design[Parameters.CurrentScale] / (8 * root3));
            DcScale = design.Gain(design[Parameters.DcScale] / 16);
            Calibration = design.Gain(design.StepS / 0.03);
        }
    }
}
