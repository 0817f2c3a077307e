namespace Dcvoc.Firmware
{
    internal enum ScopeTrigger
    {
        Now,

        /// <summary>The first channel crosses the level.</summary>
        Rising,
        Falling,

        /// <summary>Of a low voltage only, so that the overshoot after a sag does not take the place of its start.</summary>
        RideThrough,
        Trip,

        /// <summary>The first step with new parameters.</summary>
        Change,
    }

    internal enum ScopeState
    {
        Off,
        Waiting,
        Triggered,
        Done,
    }

    /// <summary>
    /// Records chosen signals at up to the control rate, around a trigger. It costs one test a step when off. Counts of the
    /// ADC and the timer are kept as they are, and scaled when they are read out.
    /// </summary>
    internal sealed class Scope
    {
        public const int Channels = 6;
        public const int Depth = Buffers.ScopeDepth;

        // Where each kind of count starts among the sources.
        public const int FirstInput = -14;
        public const int FirstPhase = -6;
        public const int FirstDuty = 0;

        public readonly short[] Samples = new short[Channels * Depth];

        /// <summary>The controller's signals by their own numbers, and the counts below those, which is quick to tell.</summary>
        public readonly int[] Sources = new int[Channels];

        private readonly int[] _gains = new int[Channels];
        private ScopeTrigger _trigger;
        private int _level;
        private int _before;
        private int _skipped;
        private int _stretch = 1;

        /// <summary>The steps until the next sample, or -1 while it is not recording.</summary>
        private int _countdown = -1;

        /// <summary>While waiting, the samples that the part before the trigger still lacks. Then those still to take.</summary>
        private int _left;
        private bool _edge;
        private bool _wasMet;
        private bool _changed;

        public ScopeState State { get; private set; }

        /// <summary>Where the next row starts in <see cref="Samples"/>.</summary>
        public int Row { get; private set; }

        public bool Recording => _countdown >= 0;

        /// <summary>
        /// Six signals, the trigger, its level in Q13, the samples before it, the steps to a sample, and the depth that the
        /// host expects. One that expects more than there is gets the same time span, with each sample repeated.
        /// </summary>
        public Result Arm(Frame request, InstrumentSettings gains)
        {
            _countdown = -1;
            Intrinsics.Fence();
            State = ScopeState.Off;
            bool known = Choose(request, gains);
            _trigger = (ScopeTrigger)request.Byte();
            _level = request.Short() * InstrumentSettings.Unity / Ints.Max(_gains[0], 1);
            int before = request.UnsignedShort();
            int every = request.UnsignedShort();
            int depth = request.Remaining > 0 ? request.UnsignedShort() : Protocol.PlainScopeDepth;
            if (!request.Exhausted || !known || _trigger > ScopeTrigger.Change
                || before >= depth || every == 0 || (depth != Depth && depth != Protocol.PlainScopeDepth))
            {
                return Result.Malformed;
            }

            _stretch = depth / Depth;
            _before = before / _stretch;
            _left = _before;
            _skipped = (every * _stretch) - 1;
            _changed = false;
            _edge = _trigger != ScopeTrigger.Now;
            _wasMet = _edge && _trigger != ScopeTrigger.Change;
            State = ScopeState.Waiting;
            Intrinsics.Fence();
            _countdown = 0;
            return Result.Ok;
        }

        /// <summary>New parameters have just taken effect.</summary>
        public void NoteChange() => _changed = true;

        /// <summary>Once a step. Returns whether the <see cref="Row"/> is to be filled now.</summary>
        public bool Due()
        {
            if (_countdown != 0)
            {
                _countdown = Ints.Max(_countdown - 1, -1);
                return false;
            }

            _countdown = _skipped;
            return true;
        }

        // Inline: it saves the interrupt a call.
        /// <summary>
        /// The row is filled. An event that comes before the part ahead of the trigger is full still triggers, and that part
        /// is then shorter.
        /// </summary>
        public void Advance(int first, Converter converter, bool low)
        {
            Row = Row == (Depth - 1) * Channels ? 0 : Row + Channels;
            if (State == ScopeState.Waiting)
            {
                if (!Met(first, converter, low))
                {
                    _wasMet = false;
                    _left = Ints.Max(_left - 1, 0);
                    return;
                }

                if (_wasMet || (_trigger <= ScopeTrigger.Falling && _left > 0))
                {
                    _wasMet = _edge;
                    _left = Ints.Max(_left - 1, 0);
                    return;
                }

                _before -= _left;
                _left = Depth - _before;
                State = ScopeState.Triggered;
            }

            _left--;
            if (_left == 0)
            {
                _countdown = -1;
                State = ScopeState.Done;
            }
        }

        /// <summary>The trigger's place, then samples of a finished capture from the <paramref name="first"/>.</summary>
        public void Send(Frame reply, int first)
        {
            reply.PutShort(_before * _stretch);
            int end = Ints.Min(first + (Protocol.MaxValuesPerReply / Channels), Depth * _stretch);
            for (int sample = first; sample < end; sample++)
            {
                int row = (Row + (sample / _stretch * Channels)) % (Depth * Channels);
                for (int channel = 0; channel < Channels; channel++)
                {
                    reply.PutShort(InstrumentSettings.Convert(Samples[row + channel], _gains[channel]));
                }
            }
        }

        /// <summary>Returns whether each is a signal.</summary>
        private bool Choose(Frame request, InstrumentSettings gains)
        {
            bool known = true;
            for (int channel = 0; channel < Channels; channel++)
            {
                var signal = (Signal)request.Byte();
                known &= signal <= Signal.DutyC;
                Sources[channel] = signal >= Signal.DutyA ? FirstDuty + (signal - Signal.DutyA)
                    : signal >= Signal.Adc1 ? FirstInput + (signal - Signal.Adc1)
                    : signal <= Signal.Ic ? FirstPhase + (int)signal
                    : (int)signal;
                _gains[channel] = signal <= Signal.Uc ? gains.Voltage
                    : signal <= Signal.Ic ? gains.Current
                    : signal >= Signal.DutyA ? gains.Duty
                    : InstrumentSettings.Unity;
            }

            return known;
        }

        // Inline: it has one caller.
        private bool Met(int first, Converter converter, bool low)
        {
            switch (_trigger)
            {
                case ScopeTrigger.Rising: return first >= _level;
                case ScopeTrigger.Falling: return first <= _level;
                case ScopeTrigger.RideThrough: return low && converter.State == ConverterState.RidingThrough;
                case ScopeTrigger.Trip: return converter.Trip != Trip.None;
                case ScopeTrigger.Change: return _changed;
                default: return true;
            }
        }
    }
}
