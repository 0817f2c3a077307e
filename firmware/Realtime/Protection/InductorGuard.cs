namespace Dcvoc.Firmware
{
    /// <summary>
    /// Holds three sets of sensors and the bridge to one law: L·di/dt = v − u across the filter inductor. No grid, fault or
    /// control law can break it, so when it fails a sensor or a leg has. Fluxes are in voltage counts times steps.
    /// </summary>
    internal sealed class InductorGuard
    {
        // The compare values that act from this sample to the next, as 3α and √3·β.
        private int _ticksAlpha;
        private int _ticksBeta;

        public InductorAxis Alpha { get; } = new InductorAxis();

        public InductorAxis Beta { get; } = new InductorAxis();

        /// <summary>While the gates are off, with the voltage offsets that the controller has found, in Q26.</summary>
        public void Rest(InductorGuardSettings k, short[] adc, int offsetAlpha, int offsetBeta)
        {
            Alpha.Rest(Adc.Alpha(adc, Adc.Ua), Ints.High(offsetAlpha, k.AlphaOffsetScale));
            Beta.Rest(Adc.Beta(adc, Adc.Ua), Ints.High(offsetBeta, k.BetaOffsetScale));
        }

        // Inline: it saves the interrupt a call.
        /// <summary>
        /// Returns whether the samples fit. The compare values are this step's, which act from the next sample.
        /// </summary>
        public bool Step(InductorGuardSettings k, short[] adc, Converter converter, GuardTurn turn)
        {
            int uAlpha = Adc.Alpha(adc, Adc.Ua);
            int uBeta = Adc.Beta(adc, Adc.Ua);
            bool fits = turn == GuardTurn.InductorAlpha ? Alpha.Fits(Flux(k, Adc.Alpha(adc, Adc.Ia)), uAlpha, k.Alpha)
                : turn != GuardTurn.InductorBeta || Beta.Fits(Flux(k, Adc.Beta(adc, Adc.Ia)), uBeta, k.Beta);
            int perTick = Ints.High(adc[Adc.Dc] * 65536, k.DcScale);
            Alpha.Expected += ((_ticksAlpha * perTick) >> 12) - uAlpha;
            Beta.Expected += ((_ticksBeta * perTick) >> 12) - uBeta;
            Note(converter);
            return fits;
        }

        /// <summary>Notes the compare values that are to act next.</summary>
        public void Note(Converter converter)
        {
            _ticksAlpha = (2 * converter.CompareA) - converter.CompareB - converter.CompareC;
            _ticksBeta = converter.CompareB - converter.CompareC;
        }

        private static int Flux(InductorGuardSettings k, int current) => Ints.High(current * 8192, k.Inductance);
    }

    /// <summary>The inductor along α or β.</summary>
    internal sealed class InductorAxis
    {
        /// <summary>A steady error of one count builds up a flux of this, because a quarter leaks away at each turn.</summary>
        public const int Memory = 4 * SensorGuard.Turns;

        /// <summary>L·i + u/2 as the voltages foretell it. The half makes the sum of the samples a trapezoid.</summary>
        public int Expected;

        private int _offset;

        /// <summary>The peak of the flux's recent changes, fading.</summary>
        private int _motion;

        /// <summary>L·i, smoothed over the memory.</summary>
        public int Flux { get; private set; }

        /// <summary>L·di/dt, smoothed alike and times the memory.</summary>
        public int Change { get; private set; }

        /// <summary>The same of v − u.</summary>
        public int Voltage { get; private set; }

        public void Rest(int voltage, int offset)
        {
            Expected = voltage >> 1;
            Flux = 0;
            Change = 0;
            Voltage = 0;
            _motion = 0;
            _offset = offset * SensorGuard.Turns;
        }

        // Inline: as above.
        /// <summary>
        /// Besides a constant, the error may be 1/16 of the voltage, for the sensors' gains; 5/8 of the flux's recent change,
        /// for an inductor that is not as stated; and what the dead time takes. That needs a current which is larger than the
        /// ripple, so sensors that show none get no such allowance.
        /// </summary>
        public bool Fits(int flux, int voltage, AxisTolerance k)
        {
            int expected = Expected + _offset;
            int error = expected - flux - (voltage >> 1);
            int change = flux - Flux;
            Expected = expected - (error >> 2);
            Flux += change >> 2;
            Change = change;
            Voltage = error + change;
            change = Ints.Abs(change);
            _motion = Ints.Min(Ints.Max(change, _motion - (_motion >> 4) - 1), k.FullMotion);
            return Ints.Abs(error) <= k.Least + Ints.Abs(voltage) + ((5 * change) >> 3) + (_motion * k.PerMotion);
        }
    }

    // nanoCLR: the ripple of a valid set is above zero.
    internal sealed class AxisTolerance
    {
        public int Least;
        public int FullMotion;
        public int PerMotion;

        /// <summary>The α axis counts 3 to a count, and the β axis √3.</summary>
        public void Load(Design design, bool alpha)
        {
            double counts = (alpha ? 3 : Series.Sqrt(3)) * 32768 / design[Parameters.VoltageScale];

            // Three legs that each lose a voltage against their current make a vector of 4/3 of it.
            double error = 0.025 + (design[Parameters.FilterR] * design[Parameters.Overcurrent])
                + (4.0 / 3 * design[Parameters.DeviceDrop]);
            Least = design.Whole(Sensing.IsChecked(design.Set) ? InductorAxis.Memory * error * counts : 1 << 28);

            // The ripple's flux is about 1/24 of the DC voltage times a step. A current of a quarter of that turns at ω.
            double motion = design[Parameters.DcMin] / 96 * 2 * Series.Pi * design[Parameters.NominalHz] * design.StepS
                * InductorAxis.Memory;
            FullMotion = design.Whole(Series.Max(motion * counts, 1));
            double deadTime = design[Parameters.DcMax] * design[Parameters.DeadTime] * 1e-9 / design.StepS;
            PerMotion = design.Whole(InductorAxis.Memory * 4.0 / 3 * deadTime / motion);
        }
    }

    // nanoCLR: a valid set has its step, frequency and full scales above zero.
    internal sealed class InductorGuardSettings
    {
        /// <summary>With 5/8 either way, 5/4 of the stated inductor lets the real one be from half of it to twice.</summary>
        public const double Oversize = 1.25;

        public readonly AxisTolerance Alpha = new AxisTolerance();
        public readonly AxisTolerance Beta = new AxisTolerance();
        public int DcScale;
        public int Inductance;
        public int AlphaOffsetScale;
        public int BetaOffsetScale;

        public void Load(Design design)
        {
            double fullScale = design[Parameters.VoltageScale];
            DcScale = design.Whole(design[Parameters.DcScale] / fullScale / design.Set.PwmPeak * (1 << 28));
            double steps = Oversize * design[Parameters.FilterL] / (2 * Series.Pi * design[Parameters.NominalHz] * design.StepS);
            Inductance = design.Whole(steps * design[Parameters.CurrentScale] / fullScale * (1 << 19));
            double root3 = Series.Sqrt(3);
            AlphaOffsetScale = design.Whole(3 * (1 << 21) / fullScale);
            BetaOffsetScale = design.Whole(root3 * (1 << 21) / fullScale);
            Alpha.Load(design, true);
            Beta.Load(design, false);
        }
    }
}
