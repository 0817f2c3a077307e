namespace Dcvoc.Firmware
{
    /// <summary>
    /// The averaged bridge, filter, line and ADC that the device steps in stream mode. It is in fixed point for both
    /// number types, so it needs no FPU in the interrupt.
    /// </summary>
    internal sealed class StreamPlant
    {
        private const int OneThird = (int)(4294967296.0 / 3);

        /// <summary>1/√3 − 1/2, Q32.</summary>
        private const int RootThirdExcess = (int)(0.07735026918962576 * 4294967296.0);

        private readonly int[] _first = new int[PlantWord.Count];
        private readonly int[] _second = new int[PlantWord.Count];
        private bool _secondActive;
        private bool _started;

        // The bridge voltage of the step that is ending, and of the one that follows: one sample of computation delay.
        private bool _switching;
        private int _alpha;
        private int _beta;
        private bool _nextSwitching;
        private int _nextAlpha;
        private int _nextBeta;

        public PlantAxis Alpha { get; } = new PlantAxis();

        public PlantAxis Beta { get; } = new PlantAxis();

        public short[] Samples { get; } = new short[Adc.Inputs];

        public bool Loaded { get; private set; }

        /// <summary>The largest bridge phase current, in Q26.</summary>
        public int PeakCurrent =>
            Ints.Max(Ints.Abs(Alpha.Bridge), Ints.Abs(Alpha.Bridge >> 1) + Ints.Abs(Fixed.Maths.TimesSin60(Beta.Bridge)));

        private int[] Words => _secondActive ? _second : _first;

        public void Reset()
        {
            Loaded = false;
            _started = false;
            _switching = false;
            _nextSwitching = false;
        }

        /// <summary>Changes the circuit between two steps. Its state carries over.</summary>
        public void Load(Frame message)
        {
            int[] spare = _secondActive ? _first : _second;
            for (int index = 0; index < PlantWord.Count; index++)
            {
                spare[index] = message.Int();
            }

            spare[PlantWord.Dc] = Ints.Min(Ints.Max(spare[PlantWord.Dc], 0), PlantAxis.Bound);
            Intrinsics.Fence();
            _secondActive = !_secondActive;
            Loaded = true;
        }

        /// <summary>Advances to the instant at which the source has this voltage, and converts the samples there.</summary>
        public void Step(int sourceAlpha, int sourceBeta)
        {
            int[] w = Words;
            if (_started)
            {
                if (!_switching)
                {
                    Rectify(w, Alpha.BlockingVoltage(w, sourceAlpha), Beta.BlockingVoltage(w, sourceBeta));
                }

                Alpha.Step(w, _alpha, _nextSwitching ? _nextAlpha : _alpha, sourceAlpha);
                Beta.Step(w, _beta, _nextSwitching ? _nextBeta : _beta, sourceBeta);
            }
            else
            {
                Alpha.Reset(sourceAlpha);
                Beta.Reset(sourceBeta);
                _started = true;
            }

            Convert(Adc.Ua, Alpha.SensedVoltage, Beta.SensedVoltage, w[PlantWord.VoltageSensor]);
            Convert(Adc.Ia, Alpha.SensedCurrent, Beta.SensedCurrent, w[PlantWord.CurrentSensor]);
            Samples[Adc.Dc] = Ints.Saturate(w[PlantWord.DcCounts]);
        }

        /// <summary>Takes the controller's output, which acts one step later.</summary>
        public void Drive(Converter converter)
        {
            _switching = _nextSwitching;
            _alpha = _nextAlpha;
            _beta = _nextBeta;
            _nextSwitching = converter.Switching;
            int perTick = Words[PlantWord.VoltsPerTick];
            int a = Leg(converter.CompareA, perTick);
            int b = Leg(converter.CompareB, perTick);
            int c = Leg(converter.CompareC, perTick);
            _nextAlpha = ClarkeAlpha(a, b, c);
            _nextBeta = ClarkeBeta(b, c);
        }

        private static int Leg(int compare, int perTick) =>
            Ints.Limit(Ints.High(compare * 262144, perTick), PlantAxis.Bound / 256) * 256;

        private static int ClarkeAlpha(int a, int b, int c) => Ints.High((2 * a) - b - c, OneThird);

        private static int ClarkeBeta(int b, int c) => ((b - c) >> 1) + Ints.High(b - c, RootThirdExcess);

        /// <summary>
        /// With the gates off, the diodes give the voltage inside the hexagon that is nearest to the blocking one (Q20).
        /// </summary>
        private void Rectify(int[] w, int alpha, int beta)
        {
            int across = Fixed.Maths.TimesSin60(beta);
            int b = across - (alpha >> 1);
            int c = -across - (alpha >> 1);
            int centre = (Ints.Max(alpha, Ints.Max(b, c)) + Ints.Min(alpha, Ints.Min(b, c))) >> 1;
            int rail = w[PlantWord.Dc] >> 7;
            b = Ints.Limit(b - centre, rail) * 64;
            c = Ints.Limit(c - centre, rail) * 64;
            _alpha = ClarkeAlpha(Ints.Limit(alpha - centre, rail) * 64, b, c);
            _beta = ClarkeBeta(b, c);
        }

        private void Convert(int channel, int alpha, int beta, int sensor)
        {
            // Q26 per unit over four full scales is 2^9 to a count.
            int a = Ints.High(alpha, sensor);
            int across = Fixed.Maths.TimesSin60(Ints.High(beta, sensor));
            Samples[channel] = Ints.Saturate((a + 256) >> 9);
            Samples[channel + 1] = Ints.Saturate((across - (a >> 1) + 256) >> 9);
            Samples[channel + 2] = Ints.Saturate((-across - (a >> 1) + 256) >> 9);
        }
    }
}
