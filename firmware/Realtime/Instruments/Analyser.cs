namespace Dcvoc.Firmware
{
    /// <summary>Where the analyser adds its sine.</summary>
    internal enum Injection
    {
        None,

        /// <summary>To the current reference. It correlates the loop's error and the bridge current, d then q of each.</summary>
        CurrentD,
        CurrentQ,

        /// <summary>
        /// To the source voltage, in stream mode. It correlates the terminal voltage and the line current, d then q of
        /// each, in the frame of the undisturbed source.
        /// </summary>
        SourceD,
        SourceQ,
    }

    /// <summary>Injects a sine and correlates four signals with it. It costs one test a step when off.</summary>
    internal sealed class Analyser
    {
        public const int Signals = 4;

        /// <summary>The largest amplitude, in Q26.</summary>
        public const int MaxAmplitude = Ints.Unit / 5;

        private const int Turn = 256;

        /// <summary>The angle from one entry of the table to the next, in Q32.</summary>
        private const int EntryAngle = (int)(2 * 3.141592653589793 / Turn * Fixed.Num.GainUnit);

        private const int Wrap = 1 << 24;

        /// <summary>A turn and a quarter of the sine, in Q15. It costs the step half of what the polynomial does.</summary>
        private readonly short[] _table = new short[Turn + (Turn / 4)];
        private readonly Fixed.Angle _tabulator = new Fixed.Angle();

        /// <summary>A sum is its rest plus its carries times <see cref="Wrap"/>. Each step carries one of the eight.</summary>
        private readonly int[] _rests = new int[2 * Signals];
        private readonly int[] _carries = new int[2 * Signals];
        private int _phase;
        private int _phaseStep;
        private int _measureSteps;
        private int _left;

        // The amplitudes in Q28, and the present cosine and sine in Q30.
        private int _along;
        private int _across;
        private int _cos;
        private int _sin;

        /// <summary>It returns to <see cref="Injection.None"/> by itself when the measurement is over.</summary>
        public Injection Target { get; private set; }

        public bool OnCurrent { get; private set; }

        /// <summary>What to add along d in this step, in Q26: amplitude·sin, and nothing once the measurement is over.</summary>
        public int Along => Ints.High(_along, _sin);

        /// <summary>The same along q.</summary>
        public int Across => Ints.High(_across, _sin);

        /// <summary>The target, the phase step (a turn is 2^32), the amplitude, and the steps to settle and to measure.</summary>
        public Result Start(Frame request, Mode mode)
        {
            var target = (Injection)request.Byte();
            int phaseStep = request.Int();
            int amplitude = request.Int();
            int settle = request.Int();
            int measure = request.Int();
            if (!request.Exhausted || target == Injection.None || target > Injection.SourceQ
                || amplitude < 0 || amplitude > MaxAmplitude
                || settle < 0 || settle > (1 << 24) || measure < 1 || measure > (1 << 24))
            {
                return Result.Malformed;
            }

            if (target >= Injection.SourceD && mode != Mode.Stream)
            {
                return Result.WrongMode;
            }

            Cancel();
            for (int index = 0; index < 2 * Signals; index++)
            {
                _rests[index] = 0;
                _carries[index] = 0;
            }

            if (_table[1] == 0)
            {
                Tabulate();
            }

            bool along = target == Injection.CurrentD || target == Injection.SourceD;
            _along = along ? 4 * amplitude : 0;
            _across = along ? 0 : 4 * amplitude;
            _phaseStep = phaseStep;
            _measureSteps = measure;
            _left = settle + measure;
            Look(0);
            Intrinsics.Fence();
            Target = target;
            OnCurrent = target < Injection.SourceD;
            return Result.Ok;
        }

        public void Cancel()
        {
            OnCurrent = false;
            Target = Injection.None;
            Intrinsics.Fence();
            _left = 0;
            _sin = 0;
        }

        // Inline: it saves the interrupt a call.
        /// <summary>The signals of the step that the sine went into, in Q26.</summary>
        public void Correlate(int first, int second, int third, int fourth)
        {
            if (_left <= _measureSteps)
            {
                Add(0, first);
                Add(2, second);
                Add(4, third);
                Add(6, fourth);
                int index = _left & ((2 * Signals) - 1);
                _carries[index] += _rests[index] >> 24;
                _rests[index] &= Wrap - 1;
            }

            _left--;
            if (_left == 0)
            {
                Cancel();
            }
            else
            {
                Look(Ints.Next(_phase, _phaseStep));
            }
        }

        /// <summary>
        /// The steps left, then Σx·cos and Σx·sin of each signal in Q24. They are whole when no steps are left.
        /// </summary>
        public void Send(Frame reply)
        {
            reply.PutInt(_left);
            Intrinsics.Fence();
            for (int index = 0; index < 2 * Signals; index++)
            {
                reply.PutLong(((long)_carries[index] * Wrap) + _rests[index]);
            }
        }

        /// <summary>A rest wraps only for a signal over 15 pu, which no converter has.</summary>
        private void Add(int index, int value)
        {
            _rests[index] = Ints.Next(_rests[index], Ints.High(value, _cos));
            _rests[index + 1] = Ints.Next(_rests[index + 1], Ints.High(value, _sin));
        }

        // Inline: it saves the interrupt a call.
        /// <summary>sin(a + e) = sin a + e·cos a, from the nearest entry. That is within 1e-4, and 3e-5 on average.</summary>
        private void Look(int phase)
        {
            int entry = (Ints.Next(phase, 1 << 23) >> 24) & (Turn - 1);
            int rest = Ints.High(phase << 8, EntryAngle);
            int sin = _table[entry] << 15;
            int cos = _table[entry + (Turn / 4)] << 15;
            _phase = phase;
            _sin = sin + Ints.High(cos, rest);
            _cos = cos - Ints.High(sin, rest);
        }

        private void Tabulate()
        {
            for (int entry = 0; entry < Turn + (Turn / 4); entry++)
            {
                _table[entry] = (short)Ints.Limit((_tabulator.Sin + (1 << 10)) >> 11, short.MaxValue);
                _tabulator.Advance(1 << 24);
            }
        }
    }
}
