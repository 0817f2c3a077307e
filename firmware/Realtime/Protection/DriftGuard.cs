namespace Dcvoc.Firmware
{
    /// <summary>
    /// Uses the filter inductor as a second current sensor. Its voltage at right angles to the current is X·i, whatever the
    /// dead time and the resistance take. X is the least that it has seemed to be since arming, because sensors that lose gain
    /// make it seem larger. Each term is a voltage times the current, so nothing divides.
    /// </summary>
    internal sealed class DriftGuard
    {
        /// <summary>Until it is known better, X is taken as 4/3 of the stated one. Q30, over the axes' own inductor.</summary>
        private const int LargestInductor = (int)(4.0 / 3 / InductorGuardSettings.Oversize * (1 << 30));

        // An excess trips once it has lasted half a cycle, which the dead time's ripple cannot. One that is beyond that
        // ripple's crest takes a fifth of the time.
        private const int SureWeight = 5;
        private const int Forgiven = 3;

        /// <summary>What the products can lose in all.</summary>
        private const int Rounding = 4;

        /// <summary>From the voltages, and from the current sensors with the axes' inductor.</summary>
        private int _shown;
        private int _told;

        /// <summary>The median of the inductor that explains them, and the least that this has been.</summary>
        private int _median;
        private int _least;
        private int _evidence;

        /// <summary>Fading peaks. The samples lead the smoothed terms, which matters where an unbalanced current dips.</summary>
        private int _current;
        private int _doubt;

        public void Reset()
        {
            _shown = 0;
            _told = 0;
            _median = LargestInductor;
            _least = LargestInductor;
            _evidence = 0;
            _current = 0;
            _doubt = 0;
        }

        // Inline: it saves the interrupt a call.
        public void Measure(DriftGuardSettings k, InductorAxis alpha, InductorAxis beta)
        {
            int iAlpha = Ints.High(alpha.Flux * 64, k.FluxToCurrent) * 32768;
            int iBeta = Ints.High(beta.Flux * 64, k.FluxToCurrent) * 32768;
            _shown = Ints.High(iAlpha, beta.Voltage * 16) - Ints.High(iBeta, alpha.Voltage * 16);
            _told = Ints.High(iAlpha, beta.Change * 16) - Ints.High(iBeta, alpha.Change * 16);
        }

        // Inline: as above.
        /// <summary>Whether the inductor has shown more current than the sensors for long enough.</summary>
        public bool HasDrifted(DriftGuardSettings k, short[] adc, int peakCurrent, int halfCycleTurns)
        {
            // A wrong gain of the voltage sensors looks like an inductor to a reactive current.
            int reactive = ((adc[Adc.Ua] * adc[Adc.Ia + 1]) >> 1) - ((adc[Adc.Ua + 1] * adc[Adc.Ia]) >> 1);
            int doubt = Ints.Max(Ints.High(Ints.Abs(reactive), k.PerReactive), _doubt - (_doubt >> 4) - 1);
            int current = Ints.Max(peakCurrent * 65536, _current - (_current >> 4));
            _doubt = doubt;
            _current = current;
            int told = _told * 4;
            int weight = -Forgiven;
            if (told > 0 && k.Margin > 0)
            {
                bool smaller = _shown + doubt + (doubt >> 1) + Ints.High(current, k.Bias) < Ints.High(told, _median);
                _median = smaller ? Ints.Max(_median - k.Slew, 0) : Ints.Min(_median + k.Slew, LargestInductor);
                _least = Ints.Min(_least, _median);
                int excess = _shown - doubt - Ints.High(told, _least) - Rounding;
                weight = excess <= Ints.High(current, k.Margin) || _shown <= Ints.High(current, k.Harmless) ? weight
                    : excess > Ints.High(current, k.SureMargin) ? SureWeight : 1;
            }

            _evidence = Ints.Max(_evidence + weight, 0);
            return _evidence >= halfCycleTurns;
        }
    }

    // nanoCLR: a valid set has its step, frequency, inductor and full scales above zero.
    internal sealed class DriftGuardSettings
    {
        /// <summary>The current that may flow unseen, in per unit.</summary>
        private const double Unseen = 0.15;

        /// <summary>
        /// The voltage that noise, and sensors that differ from each other, may seem to put across the inductor.
        /// </summary>
        private const double Noise = 0.008;

        /// <summary>How far the gains of the AC and DC voltage sensors may differ.</summary>
        private const double GainError = 0.03;

        /// <summary>From a flux times 64 to a current in Q12, Q32.</summary>
        public int FluxToCurrent;
        public int PerReactive;

        /// <summary>Voltages, for each count of current: a steady error, an excess (0 if unchecked), and a sure one.</summary>
        public int Bias;
        public int Margin;
        public int SureMargin;

        /// <summary>
        /// Likewise, the voltage at half the overcurrent level. Under it the errors are large and the danger is not.
        /// </summary>
        public int Harmless;

        /// <summary>The median's step. It moves by twice the inductor in a second, so a transient leaves no mark.</summary>
        public int Slew;

        public void Load(Design design)
        {
            double x = design[Parameters.FilterL];
            double step = design.Tuning.Omega * design.StepS;
            double voltageScale = design[Parameters.VoltageScale];
            FluxToCurrent = design.Whole(step / (InductorGuardSettings.Oversize * x) * voltageScale * (1 << 23));

            // What 1 pu of voltage and a count of current give: the axes count 3 and √3 to one, and smooth both factors.
            double unit = 3 * Series.Sqrt(3) * InductorAxis.Memory / 2 * design[Parameters.CurrentScale] / voltageScale
                * Sensing.Passed(InductorAxis.Memory / SensorGuard.Turns, SensorGuard.Turns * step);
            PerReactive = design.Whole(unit * GainError * 4 / Series.Sqrt(3) * voltageScale * (1 << 17));

            // A sample finds the capacitor's ripple at its crest, which grows as the resonance nears the switching frequency.
            double c = design[Parameters.FilterC];
            double noise = Noise + (c == 0 ? 0 : Series.Min(design[Parameters.DcMax] * step * step / (400 * x * c), 0.05));

            // The square wave of the dead time has a part at right angles to the current. That has next to no mean, but an
            // unbalanced current can dwell at its crest.
            double lost = (design[Parameters.DcMax] * design[Parameters.DeadTime] * 1e-9 / design.StepS)
                + design[Parameters.DeviceDrop];
            double steady = noise + (0.05 * lost);
            Bias = design.Whole(unit * steady / 2 * 65536);
            Margin = design.Whole(Sensing.IsChecked(design.Set) ? unit * (steady + (Unseen * x)) * 65536 : 0);
            SureMargin = design.Whole(unit * (noise + (0.6 * lost) + (Unseen / 3 * x)) * 65536);
            Harmless = design.Whole(unit * (steady + (0.3 * lost) + (design[Parameters.Overcurrent] / 2 * x)) * 65536);
            Slew = design.Whole(2 * SensorGuard.Turns * design.StepS / InductorGuardSettings.Oversize * (1 << 30));
        }
    }
}
