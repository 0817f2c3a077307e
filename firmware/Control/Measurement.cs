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

        /// <summary>Sensors of a large full scale can read more than the fixed-point range holds. In Q22.</summary>
        private const int ReadingBound = 5 << 22;

        private Complex _offsetI;

        public Complex OffsetU { get; private set; }

        /// <summary>The voltage in the frame that stands still: α + jβ.</summary>
        public Complex StillU { get; private set; }

        public Complex StillI { get; private set; }

        /// <summary>The voltage in the controller's frame: d + jq.</summary>
        public Complex U { get; private set; }

        public Complex I { get; private set; }

        public Real Dc { get; private set; }

        public bool OffsetsPlausible => Maths.Max(LargerPart(OffsetU), LargerPart(_offsetI)) < OffsetBound;

        public void Reset()
        {
            OffsetU = Complex.Zero;
            _offsetI = Complex.Zero;
        }

        public void Step(MeasurementSettings k, short[] adc, Angle frame)
        {
            StillU = Clarke(adc, Adc.Ua, k.VoltageAlpha, k.VoltageBeta) - OffsetU;
            StillI = Clarke(adc, Adc.Ia, k.CurrentAlpha, k.CurrentBeta) - _offsetI;
            Dc = Num.FromQ26(Adc.PerUnit(adc[Adc.Dc], k.DcScale));
            U = StillU.TimesConjugate(frame.Rotor).Limit(VoltageBound);
            I = StillI.TimesConjugate(frame.Rotor);
        }

        /// <summary>
        /// With the gates off the current is zero, and the part of the voltage that neither sequence explains has no mean.
        /// Whatever is left in either is offset.
        /// </summary>
        public void Calibrate(MeasurementSettings k, Complex stillResidual)
        {
            OffsetU = (OffsetU + stillResidual.Scale(k.Calibration)).Limit(2 * OffsetBound);
            _offsetI = (_offsetI + StillI.Scale(k.Calibration)).Limit(2 * OffsetBound);
        }

        private static Real LargerPart(Complex x) => Maths.Max(Maths.Abs(x.Re), Maths.Abs(x.Im));

        // Inline: the channels are then constants.
        /// <summary>α = (2a − b − c)/3 and β = (b − c)/√3. The gains hold those factors and the sensor's scale.</summary>
        private static Complex Clarke(short[] adc, int a, int alphaGain, int betaGain) =>
            new Complex(Reading(Adc.Alpha(adc, a), alphaGain), Reading(Adc.Beta(adc, a), betaGain));

        private static Real Reading(int counts, int gain) =>
            Num.FromQ26(Ints.Limit(Ints.High(counts * 8192, gain), ReadingBound) * 16);
    }

    // nanoCLR: the only divisor is √3.
    internal sealed class MeasurementSettings
    {
        public int VoltageAlpha;
        public int VoltageBeta;
        public int CurrentAlpha;
        public int CurrentBeta;
        public int DcScale;
        public Real Calibration;

        public void Load(Design design)
        {
            double root3 = Series.Sqrt(3);
            VoltageAlpha = design.Whole(design[Parameters.VoltageScale] / 3 * Ints.Unit);
            VoltageBeta = design.Whole(design[Parameters.VoltageScale] / root3 * Ints.Unit);
            CurrentAlpha = design.Whole(design[Parameters.CurrentScale] / 3 * Ints.Unit);
            CurrentBeta = design.Whole(design[Parameters.CurrentScale] / root3 * Ints.Unit);
            DcScale = design.Whole(design[Parameters.DcScale] * Adc.ScaleUnit);

            // Over five of these time constants pass before the gates can come on.
            Calibration = design.Gain(design.StepS / 0.03);
        }
    }
}
