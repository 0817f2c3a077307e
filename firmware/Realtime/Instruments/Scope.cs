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
    }

    internal enum ScopeState
    {
        Off,
        Waiting,
        Triggered,
        Done,
    }

    /// <summary>Records chosen signals at up to the control rate, around a trigger. It costs one test a step when off.</summary>
    internal sealed class Scope
    {
        public const int Channels = 6;
        public const int Depth = Buffers.ScopeDepth;

        private readonly short[] _samples = new short[Channels * Depth];
        private readonly int[] _signals = new int[Channels];
        private ScopeTrigger _trigger;
        private int _level;
        private int _before;
        private int _every;
        private int _stretch = 1;
        private int _countdown;
        private int _at;
        private int _filled;
        private int _left;
        private bool _wasMet;

        public ScopeState State { get; private set; }

        public bool Recording => State == ScopeState.Waiting || State == ScopeState.Triggered;

        /// <summary>
        /// Six signals, the trigger, its level in Q13, the samples before it, the steps to a sample, and the depth that the
        /// host expects. One that expects more than there is gets the same time span, with each sample repeated.
        /// </summary>
        public Result Arm(Frame request)
        {
            State = ScopeState.Off;
            Intrinsics.Fence();
            int highest = 0;
            for (int channel = 0; channel < Channels; channel++)
            {
                _signals[channel] = request.Byte();
                highest = Ints.Max(highest, _signals[channel]);
            }

            _trigger = (ScopeTrigger)request.Byte();
            _level = request.Short();
            int before = request.UnsignedShort();
            int every = request.UnsignedShort();
            int depth = request.Remaining > 0 ? request.UnsignedShort() : Protocol.PlainScopeDepth;
            if (!request.Exhausted || highest > (int)Signal.LineBeta || _trigger > ScopeTrigger.Trip
                || before >= depth || every == 0 || (depth != Depth && depth != Protocol.PlainScopeDepth))
            {
                return Result.Malformed;
            }

            _stretch = depth / Depth;
            _before = before / _stretch;
            _every = every * _stretch;
            _countdown = 0;
            _filled = 0;
            _wasMet = _trigger != ScopeTrigger.Now;
            Intrinsics.Fence();
            State = ScopeState.Waiting;
            return Result.Ok;
        }

        public void Step(ControlUnit unit)
        {
            if (_countdown > 0)
            {
                _countdown--;
                return;
            }

            _countdown = _every - 1;
            int row = _at * Channels;
            for (int channel = 0; channel < Channels; channel++)
            {
                _samples[row + channel] = Ints.ToShort(unit.Read((Signal)_signals[channel]));
            }

            _at = (_at + 1) & (Depth - 1);
            _filled = Ints.Min(_filled + 1, Depth);
            if (State == ScopeState.Waiting)
            {
                // An event that comes before the pre-trigger part is full still triggers: that part is then shorter.
                bool met = Met(_samples[row], unit);
                bool level = _trigger <= ScopeTrigger.Falling;
                if (met && !_wasMet && (_filled > _before || !level))
                {
                    _before = Ints.Min(_before, _filled - 1);
                    _left = Depth - _before;
                    State = ScopeState.Triggered;
                }

                _wasMet = met && _trigger != ScopeTrigger.Now;
            }

            if (State == ScopeState.Triggered)
            {
                _left--;
                State = _left == 0 ? ScopeState.Done : ScopeState.Triggered;
            }
        }

        /// <summary>The trigger's place, then samples of a finished capture from the <paramref name="first"/>.</summary>
        public void Send(Frame reply, int first)
        {
            reply.PutShort(_before * _stretch);
            int end = Ints.Min(first + (Protocol.MaxValuesPerReply / Channels), Depth * _stretch);
            for (int sample = first; sample < end; sample++)
            {
                for (int channel = 0; channel < Channels; channel++)
                {
                    reply.PutShort(_samples[(((_at + (sample / _stretch)) & (Depth - 1)) * Channels) + channel]);
                }
            }
        }

        private bool Met(int value, ControlUnit unit)
        {
            ConverterState state = unit.Converter.State;
            switch (_trigger)
            {
                case ScopeTrigger.Rising: return value >= _level;
                case ScopeTrigger.Falling: return value <= _level;
                case ScopeTrigger.RideThrough:
                    return state == ConverterState.RidingThrough && unit.Read(Signal.Voltage) < Ints.Unit;
                case ScopeTrigger.Trip: return state == ConverterState.Tripped;
                default: return true;
            }
        }
    }
}
