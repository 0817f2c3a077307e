namespace Dcvoc.Firmware
{
    /// <summary>
    /// Uses the filter inductor as a second current sensor. Its voltage at right angles to the current is X·i, and what the
    /// voltages show beyond what the current sensors tell is the <i>excess</i>. Sound hardware has one too, from its inductor,
    /// its dead time and its sensors' gains, but that changes only as the operating point does. So the guard remembers one point
    /// with its excess, and allows for the distance from it. Each term is a voltage times the current, so nothing divides.
    /// </summary>
    internal sealed class DriftGuard
    {
        /// <summary>The remembered point waits this many half cycles for a converter that has jumped away, as in a sag.</summary>
        private const int Patience = 40;

        // The last turn's terms. The excess is smoothed, which takes the edge off the dead time's ripple.
        private int _excess;
        private int _told;

        // This half cycle: two peaks, and two means as the excess that they may explain. One sensor of two shows in the peak.
        private int _peakExcess;
        private int _current;
        private int _inductive;
        private int _reactive;

        /// <summary>The least that the largest phase current has been, which shows an unbalance.</summary>
        private int _trough;

        // What the last judgement has worked out, for the turn after it.
        private int _allowed;
        private int _unbalance;
        private int _distance;

        // The first four at the remembered point.
        private int _knownExcess;
        private int _knownCurrent;
        private int _knownInductive;
        private int _knownReactive;
        private int _waited;

        // The half cycle before. Alone, a sag's first or last can have too much.
        private int _lastExcess;
        private bool _suspect;

        public void Reset()
        {
            Forget();
            _excess = 0;
            _told = 0;
            _allowed = 0;
            _unbalance = 0;
            _distance = 0;
            _knownExcess = 0;
            _knownCurrent = 0;
            _knownInductive = 0;
            _knownReactive = 0;
            _waited = 0;
            _lastExcess = 0;
            _suspect = false;
        }

        // Inline: it saves the interrupt a call.
        public void Measure(DriftGuardSettings k, InductorAxis alpha, InductorAxis beta)
        {
            int iAlpha = Ints.High(alpha.Flux * 64, k.FluxToCurrent) * 32768;
            int iBeta = Ints.High(beta.Flux * 64, k.FluxToCurrent) * 32768;
            int shown = Ints.High(iAlpha, beta.Voltage * 16) - Ints.High(iBeta, alpha.Voltage * 16);
            _told = Ints.High(iAlpha, beta.Change * 16) - Ints.High(iBeta, alpha.Change * 16);

            // 3/4 of the axes' oversized inductor is the middle of what a real one may be, with its saturation.
            _excess = (_excess + shown - _told + (_told >> 2)) >> 1;
        }

        // Inline: as above.
        /// <summary>The turn after <see cref="HasDrifted"/> has more time to spare, and ends the half cycle.</summary>
        public void Note(DriftGuardSettings k, short[] adc, int peakCurrent, bool judged)
        {
            if (judged)
            {
                Learn(k);
                _lastExcess = _peakExcess;
                Forget();
            }

            int reactive = ((adc[Adc.Ua] * adc[Adc.Ia + 1]) >> 1) - ((adc[Adc.Ua + 1] * adc[Adc.Ia]) >> 1);
            _reactive += Ints.High(reactive, k.PerReactive);
            _inductive += Ints.High(_told, k.PerTold);
            _current = Ints.Max(_current, peakCurrent * 32768);
            _trough = Ints.Min(_trough, peakCurrent * 32768);
            _peakExcess = Ints.Max(_peakExcess, _excess);
        }

        // Inline: as above.
        /// <summary>Once a half cycle: whether the inductor has shown too much current in this one and the last.</summary>
        public bool HasDrifted(DriftGuardSettings k)
        {
            int rise = Ints.High(_current - _knownCurrent, k.PerRise);
            int moved = Ints.Abs(_inductive - _knownInductive) + Ints.Abs(_reactive - _knownReactive);

            // No current has no excess, so that is a known point too. It bounds what many small moves can add up to.
            int fromRest = Ints.Abs(_inductive) + Ints.Abs(_reactive) + (Ints.High(_current, k.PerRise) >> 1);
            _distance = moved + Ints.Abs(rise);

            // A jump can also change the current's shape, which the three figures do not show.
            _allowed = Ints.Min(_knownExcess + moved + Ints.Max(rise, 0), fromRest) + Ints.Max(_distance - k.Near, 0);

            // The largest phase of a balanced current dips only to 0.87 of its peak.
            _unbalance = Ints.High(Ints.Max(_current - (_current >> 2) - _trough, 0), k.PerUnbalance);

            // Three times the inductive term gives back what the excess leaves out of the inductor's voltage.
            int harmless = Ints.High(_current, k.Harmless) - (3 * _inductive);
            bool suspected = _suspect;
            _suspect = _peakExcess > k.Floor + Ints.Max(_allowed + _unbalance + Ints.High(_current, k.Margin), harmless);
            return suspected && _suspect;
        }

        // Inline: as above.
        private void Learn(DriftGuardSettings k)
        {
            _waited = _distance < k.Near || _waited >= Patience ? 0 : _waited + 1;
            if (_waited > 0)
            {
                return;
            }

            // Noise must not walk the point about, since each of its moves forgives some drift.
            if (_distance > Ints.High(_current, k.Still))
            {
                _knownExcess = _allowed;
                _knownCurrent = _current;
                _knownInductive = _inductive;
                _knownReactive = _reactive;
            }

            // At one point the excess can only fall. It takes a whole cycle's peak, since offsets make the halves differ.
            _knownExcess += Ints.Min(Ints.Max(_peakExcess, _lastExcess) + _unbalance - _knownExcess, 0) >> 3;
        }

        // Inline: as above.
        private void Forget()
        {
            _peakExcess = -DriftGuardSettings.Never;
            _current = 0;
            _trough = DriftGuardSettings.Never;
            _inductive = 0;
            _reactive = 0;
        }
    }

    // nanoCLR: a valid set has its step, frequency, inductor and full scales above zero.
    /// <summary>
    /// The voltages here, in per unit, are the ones that best part the surveys' sound converters from their drifting ones.
    /// </summary>
    internal sealed class DriftGuardSettings
    {
        public const int Never = 1 << 30;

        /// <summary>How far the real inductor may be from the middle one. More would hide a drift as the current falls.</summary>
        private const double InductorError = 1.0 / 3;

        /// <summary>
        /// How far the gains of the AC and DC voltage sensors may differ. That looks like an inductor to a reactive current.
        /// </summary>
        private const double GainError = 0.04;

        /// <summary>From a flux times 64 to a current in Q12, Q32.</summary>
        public int FluxToCurrent;

        /// <summary>The excess that a turn's terms may explain, Q32.</summary>
        public int PerTold;
        public int PerReactive;

        /// <summary>Voltages for a count of current, Q17: what a rise and an unbalance may explain, and the margin.</summary>
        public int PerRise;
        public int PerUnbalance;
        public int Margin;

        /// <summary>Likewise: the inductor's voltage up to which the current is no danger, and a move that is noise.</summary>
        public int Harmless;
        public int Still;

        /// <summary>The excess that is allowed at no current, and the distance over which the remembered point follows.</summary>
        public int Floor;
        public int Near;

        public void Load(Design design)
        {
            double x = design[Parameters.FilterL];
            double step = design.Tuning.Omega * design.StepS;
            double voltageScale = design[Parameters.VoltageScale];
            FluxToCurrent = design.Whole(step / (InductorGuardSettings.Oversize * x) * voltageScale * (1 << 23));

            // What 1 pu of voltage and a count of current give: the axes count 3 and √3 to one, and smooth both factors.
            double unit = 3 * Series.Sqrt(3) * InductorAxis.Memory / 2 * design[Parameters.CurrentScale] / voltageScale
                * Sensing.Passed(InductorAxis.Memory / SensorGuard.Turns, SensorGuard.Turns * step);
            double rated = unit * 32768 / design[Parameters.CurrentScale];
            double share = SensorGuard.Turns * step / Series.Pi * 65536 * 65536;
            PerTold = design.Whole(share * InductorError / InductorGuardSettings.Oversize);
            PerReactive = design.Whole(share * unit * GainError * 4 / Series.Sqrt(3) * voltageScale / 32768);

            // The square wave of the dead time has a part at right angles to the current, and an unbalanced current dwells at
            // its crest. Voltage sensors that differ from each other add a ripple.
            double lost = (design[Parameters.DcMax] * design[Parameters.DeadTime] * 1e-9 / design.StepS)
                + design[Parameters.DeviceDrop];
            PerRise = design.Whole(unit * (0.016 + (0.625 * lost)) * (1 << 17));
            PerUnbalance = design.Whole(unit * 0.55 * lost * (1 << 17));

            // While the current rises fast, a large inductor's peak runs ahead of the means.
            Margin = design.Whole(unit * Series.Max(0.0125, 0.1 * x) * (1 << 17));

            // Across an inductor under 0.1 pu, the errors are as large as what a dangerous current would show.
            Harmless = design.Whole(unit * 0.4 * design[Parameters.Overcurrent] * Series.Max(x, 0.1) * (1 << 17));
            Still = design.Whole(unit * 0.007 * (1 << 17));
            Floor = design.Whole(Sensing.IsChecked(design.Set) ? rated * 0.0015 : Never);
            Near = design.Whole(rated * 0.02);
        }
    }
}
