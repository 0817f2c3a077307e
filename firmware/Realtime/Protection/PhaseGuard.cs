namespace Dcvoc.Firmware
{
    /// <summary>
    /// Finds a phase that has opened while the converter runs, from the peaks of each half cycle. The grid then still holds
    /// the voltage between the other two. A law that feeds current drives the open phase high, and one that forms a voltage
    /// runs on with no current in it.
    /// </summary>
    internal sealed class PhaseGuard
    {
        /// <summary>The line currents are smoothed over this many turns, which leaves out the filter's ringing.</summary>
        public const int Smoothing = 1 << SmoothingBits;

        private const int SmoothingBits = 3;

        // A raised voltage trips in its third half cycle in a row: the end of a sag can give two. With a dead phase it is
        // surer, and trips in the second.
        private const int LopsidedWeight = 4;
        private const int DeadWeight = 6;
        private const int RaisedLimit = 9;

        /// <summary>A short circuit clears one pole at a time, which can give two more.</summary>
        private const int ClearingCredit = 2 * LopsidedWeight;

        // A dead phase alone trips after 100 half cycles. In an unbalanced sag, the sequences of a sound converter's current
        // can cancel in one phase, so there it takes four times as long.
        private const int HealthyWeight = 4;
        private const int DeadLimit = 400;

        // Where each three values of the phases are in one array, which takes less of a stock image's heap than fields.
        private const int Sums = 0;
        private const int Currents = 3;
        private const int Spans = 6;

        private readonly int[] _of = new int[9];
        private int _peak;
        private int _raised;
        private int _dead;

        /// <summary>What the last half cycle has decided.</summary>
        private Trip _verdict;

        /// <summary>The calls of <see cref="Check"/> so far in this half cycle.</summary>
        public int Turns { get; private set; }

        public void Reset()
        {
            Forget();
            _of[Sums] = 0;
            _of[Sums + 1] = 0;
            _of[Sums + 2] = 0;
            _raised = 0;
            _dead = 0;
            _verdict = Trip.None;
        }

        // Inline: it saves the interrupt a call.
        public void NoteCurrents(PhaseGuardSettings k, short[] adc)
        {
            NoteCurrent(k, adc, 0);
            NoteCurrent(k, adc, 1);
            NoteCurrent(k, adc, 2);
        }

        // Inline: as above.
        /// <summary>With the largest sample of a phase voltage since the last call.</summary>
        public void NoteVoltages(short[] adc, int peak)
        {
            _peak = Ints.Max(_peak, peak);
            _of[Spans] = Ints.Max(_of[Spans], Ints.Abs(adc[Adc.Ua + 1] - adc[Adc.Ua + 2]));
            _of[Spans + 1] = Ints.Max(_of[Spans + 1], Ints.Abs(adc[Adc.Ua + 2] - adc[Adc.Ua]));
            _of[Spans + 2] = Ints.Max(_of[Spans + 2], Ints.Abs(adc[Adc.Ua] - adc[Adc.Ua + 1]));
        }

        // Inline: as above.
        /// <summary>
        /// Once a cycle of turns. It judges at the end of each half cycle, given the counts of 0.25 pu of voltage.
        /// </summary>
        public Trip Check(PhaseGuardSettings k, short[] adc, int quarter)
        {
            Turns++;
            if (_verdict != Trip.None)
            {
                // The open phase's capacitor keeps the voltage that it has as the gates go off, so this waits for a low one.
                return Adc.Largest(adc, Adc.Ua) < 4 * quarter || Turns >= k.HalfCycleTurns ? _verdict : Trip.None;
            }

            if (Turns < k.HalfCycleTurns)
            {
                return Trip.None;
            }

            int least = Ints.Min(_of[Currents], Ints.Min(_of[Currents + 1], _of[Currents + 2]));
            int most = Ints.Max(_of[Currents], Ints.Max(_of[Currents + 1], _of[Currents + 2]));
            bool dead = least < k.DeadCounts && most > 2 * k.DeadCounts && most > 6 * least;
            int narrowest = Ints.Min(_of[Spans], Ints.Min(_of[Spans + 1], _of[Spans + 2]));
            int weight = dead && _peak > k.RaisedCounts ? DeadWeight
                : _peak > k.HighCounts && narrowest < k.RaisedSpanCounts ? LopsidedWeight
                : 0;

            // Between two phases, 2 quarters are 0.29 of the rated voltage. Under that they are shorted, and on a weak grid the
            // reactive current raises the third. 4 quarters are 0.58, and three spans of 20 together average 0.96.
            // A fault to earth leaves under 5, or 0.72, and the two peaks as it clears can fall into three half cycles. So each
            // four half cycles of that earn one more. The swings of a phase that has just opened are shorter.
            int calm = Ints.Max(_raised + (narrowest > 5 * quarter ? LopsidedWeight : -1), -ClearingCredit);
            _raised = narrowest > 2 * quarter ? (weight == 0 ? Ints.Min(calm, 0) : _raised + weight)
                : weight == 0 ? -ClearingCredit : _raised;
            bool healthy = _of[Spans] + _of[Spans + 1] + _of[Spans + 2] > 20 * quarter;
            _dead = dead && narrowest > 4 * quarter ? _dead + (healthy ? HealthyWeight : 1) : Ints.Max(_dead - HealthyWeight, 0);
            _verdict = _raised < RaisedLimit && _dead < DeadLimit ? Trip.None : dead ? Trip.OpenPhase : Trip.Overvoltage;
            return Trip.None;
        }

        // Inline: as above.
        /// <summary>In the turn after <see cref="Check"/>, which has more time to spare.</summary>
        public void Renew(PhaseGuardSettings k)
        {
            if (Turns >= k.HalfCycleTurns)
            {
                Forget();
            }
        }

        // Inline: the phase is then a constant.
        /// <summary>The line's current is i − C·du/dt. Smoothed, that is the smoothed i + g·u, less g·u.</summary>
        private void NoteCurrent(PhaseGuardSettings k, short[] adc, int phase)
        {
            int charge = Ints.High(adc[Adc.Ua + phase] * 65536, k.Charge);
            int sum = _of[Sums + phase] + adc[Adc.Ia + phase] + charge - (_of[Sums + phase] >> SmoothingBits);
            _of[Sums + phase] = sum;
            _of[Currents + phase] = Ints.Max(_of[Currents + phase], Ints.Abs((sum >> SmoothingBits) - charge));
        }

        // Inline: as for NoteCurrents.
        private void Forget()
        {
            _of[Currents] = 0;
            _of[Currents + 1] = 0;
            _of[Currents + 2] = 0;
            _of[Spans] = 0;
            _of[Spans + 1] = 0;
            _of[Spans + 2] = 0;
            _peak = 0;
            Turns = 0;
        }
    }

    // nanoCLR: a valid set has its step, frequency and full scales above zero.
    internal sealed class PhaseGuardSettings
    {
        public int HalfCycleTurns;

        /// <summary>g, in counts of current for a count of voltage, Q16.</summary>
        public int Charge;

        /// <summary>
        /// A smoothed line current under this may be none: the capacitor and the offsets are known only roughly.
        /// </summary>
        public int DeadCounts;
        public int HighCounts;

        /// <summary>A voltage over this is more than a healthy grid's, in a phase and between two.</summary>
        public int RaisedCounts;
        public int RaisedSpanCounts;

        public void Load(Design design)
        {
            double turn = design.Tuning.Omega * SensorGuard.Turns * design.StepS;
            double c = design[Parameters.FilterC];
            double on = design[Parameters.GridTrips];
            double high = design[Parameters.OpenPhaseVoltage] * 32768 / design[Parameters.VoltageScale];
            HalfCycleTurns = design.Whole((Series.Pi / turn) + 0.49);
            double g = c / ((PhaseGuard.Smoothing - 1) * turn);
            double passed = Series.Sqrt(Sensing.Passed(PhaseGuard.Smoothing, turn));
            Charge = design.Whole(g * design[Parameters.VoltageScale] / design[Parameters.CurrentScale] * 65536);
            DeadCounts = design.Whole(on * passed * design.Counts(0.04 + c, Parameters.CurrentScale));
            HighCounts = design.Whole(high);
            RaisedCounts = design.Whole(high * 8 / 9);
            RaisedSpanCounts = design.Whole(on * high * 8 / 9 * Series.Sqrt(3));
        }
    }
}
