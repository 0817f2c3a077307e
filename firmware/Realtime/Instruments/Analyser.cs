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

        private readonly Fixed.Angle _angle = new Fixed.Angle();
        private readonly long[] _sums = new long[2 * Signals];
        private int _phaseStep;
        private int _amplitude;
        private int _measureSteps;
        private int _left;

        /// <summary>It returns to <see cref="Injection.None"/> by itself when the measurement is over.</summary>
        public Injection Target { get; private set; }

        /// <summary>What to add in this step, in Q26: amplitude·sin, and nothing once the measurement is over.</summary>
        public int Value => _left > 0 ? Fixed.Num.Mul(_amplitude, _angle.Sin) : 0;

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
                _sums[index] = 0;
            }

            _angle.Reset();
            _phaseStep = phaseStep;
            _amplitude = amplitude;
            _measureSteps = measure;
            _left = settle + measure;
            Intrinsics.Fence();
            Target = target;
            return Result.Ok;
        }

        public void Cancel()
        {
            Target = Injection.None;
            Intrinsics.Fence();
            _left = 0;
        }

        /// <summary>The signals of the step that <see cref="Value"/> went into, in Q26.</summary>
        public void Correlate(int first, int second, int third, int fourth)
        {
            if (_left <= _measureSteps)
            {
                Add(0, first);
                Add(2, second);
                Add(4, third);
                Add(6, fourth);
            }

            _angle.Advance(_phaseStep);
            _left--;
            if (_left == 0)
            {
                Target = Injection.None;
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
                reply.PutLong(_sums[index]);
            }
        }

        private void Add(int index, int value)
        {
            _sums[index] += Ints.High(value, _angle.Cos * 16);
            _sums[index + 1] += Ints.High(value, _angle.Sin * 16);
        }
    }
}
