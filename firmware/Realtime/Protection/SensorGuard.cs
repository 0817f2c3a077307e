namespace Dcvoc.Firmware
{
    /// <summary>The trips that need nothing but raw counts. They run before the controller, on every armed step.</summary>
    internal sealed class SensorGuard
    {
        private int _saturatedSteps;
        private int _unbalancedSteps;
        private int _frozenSteps;
        private int _lastUa;
        private int _lastUb;

        /// <summary>The largest phase current of a sample, in counts.</summary>
        public static int PeakCurrent(short[] adc) => Largest(adc, Adc.Ia);

        public void Reset()
        {
            _saturatedSteps = 0;
            _unbalancedSteps = 0;
            _frozenSteps = 0;
        }

        public Trip Check(SensorGuardSettings k, short[] adc, int peakCurrent)
        {
            if (peakCurrent > k.OvercurrentCounts)
            {
                return Trip.Overcurrent;
            }

            if (adc[Adc.Dc] > k.DcMaxCounts)
            {
                return Trip.DcOvervoltage;
            }

            if (adc[Adc.Dc] < k.DcMinCounts)
            {
                return Trip.DcUndervoltage;
            }

            int voltage = Largest(adc, Adc.Ua);
            _saturatedSteps = Leak(_saturatedSteps, voltage >= short.MaxValue);
            if (_saturatedSteps > k.SensorSteps)
            {
                return Trip.SensorSaturated;
            }

            // On three wires each set of three sums to zero, so one stuck sensor shows in the sum.
            // If the whole ADC freezes the sums still hold, but then a live voltage stops moving.
            bool unbalanced = Ints.Abs(Sum(adc, Adc.Ua)) > k.VoltageSumCounts
                || Ints.Abs(Sum(adc, Adc.Ia)) > k.CurrentSumCounts;
            _unbalancedSteps = Leak(_unbalancedSteps, unbalanced);
            bool frozen = adc[Adc.Ua] == _lastUa && adc[Adc.Ua + 1] == _lastUb && voltage > k.VoltageSumCounts;
            _frozenSteps = frozen ? _frozenSteps + 1 : 0;
            _lastUa = adc[Adc.Ua];
            _lastUb = adc[Adc.Ua + 1];
            return _unbalancedSteps > k.SensorSteps || _frozenSteps > k.SensorSteps ? Trip.SensorStuck : Trip.None;
        }

        /// <summary>
        /// Counts up while a fault shows and down while not, so a lone glitch passes and a repeating one does not.
        /// </summary>
        private static int Leak(int steps, bool faulty) => faulty ? steps + 1 : Ints.Max(steps - 1, 0);

        private static int Sum(short[] adc, int first) => adc[first] + adc[first + 1] + adc[first + 2];

        private static int Largest(short[] adc, int first) =>
            Ints.Max(Ints.Abs(adc[first]), Ints.Max(Ints.Abs(adc[first + 1]), Ints.Abs(adc[first + 2])));
    }

    // nanoCLR: a valid set has a step above zero.
    internal sealed class SensorGuardSettings
    {
        public int OvercurrentCounts;
        public int DcMinCounts;
        public int DcMaxCounts;
        public int VoltageSumCounts;
        public int CurrentSumCounts;
        public int SensorSteps;

        public void Load(Design design)
        {
            OvercurrentCounts = design.Whole(design.Counts(design[Parameters.Overcurrent], Parameters.CurrentScale));
            DcMinCounts = design.Whole(design.Counts(design[Parameters.DcMin], Parameters.DcScale));
            DcMaxCounts = design.Whole(design.Counts(design[Parameters.DcMax], Parameters.DcScale));
            VoltageSumCounts = design.Whole(design.Counts(0.25, Parameters.VoltageScale));
            CurrentSumCounts = design.Whole(design.Counts(0.25, Parameters.CurrentScale));
            SensorSteps = design.Whole(0.001 / design.StepS);
        }
    }
}
