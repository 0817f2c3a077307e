namespace Dcvoc.Firmware
{
    /// <summary>
    /// Decimated rows for the host. A row stays until the host acknowledges it, so a damaged frame loses nothing. With
    /// real power a full queue drops rows and counts them: the step never waits. The interrupt puts, and the link task takes.
    /// </summary>
    internal sealed class Telemetry
    {
        public const int Capacity = Buffers.TelemetryRows;

        /// <summary>uα, uβ, iα, iβ, the peak bridge current, the frequency, the flags and the row's number.</summary>
        public const int RowLength = 8;

        private readonly short[] _rows = new short[Capacity * RowLength];
        private int _every;
        private int _countdown;
        private int _peak;
        private int _number;
        private int _written;
        private int _acknowledged;
        private int _sent;

        public int Lost { get; private set; }

        public bool Full => Ints.Distance(_acknowledged, _written) == Capacity;

        /// <summary>Starts afresh with a row every so many steps, or with none for 0.</summary>
        public void Reset(int every)
        {
            _every = 0;
            Intrinsics.Fence();
            _countdown = 0;
            _peak = 0;
            _number = 0;
            _written = 0;
            _acknowledged = 0;
            _sent = 0;
            Lost = 0;
            Intrinsics.Fence();
            _every = every;
        }

        /// <summary>Once a step, with the largest bridge phase current in Q13. Returns true when a row is due.</summary>
        public bool Tick(int peakCurrent)
        {
            if (_every == 0)
            {
                return false;
            }

            _peak = Ints.Max(_peak, peakCurrent);
            int countdown = _countdown;
            _countdown = (countdown == 0 ? _every : countdown) - 1;
            return countdown == 0;
        }

        // Inline: its caller has already looked up the settings and the converter's state.
        /// <summary>The terminal voltage, the line current and the frequency, in Q26.</summary>
        public void Put(int uAlpha, int uBeta, int iAlpha, int iBeta, int frequency, int flags)
        {
            if (Full)
            {
                Lost = Ints.Next(Lost, 1);
            }
            else
            {
                int at = (_written & (Capacity - 1)) * RowLength;
                _rows[at] = Ints.ToShort(uAlpha);
                _rows[at + 1] = Ints.ToShort(uBeta);
                _rows[at + 2] = Ints.ToShort(iAlpha);
                _rows[at + 3] = Ints.ToShort(iBeta);
                _rows[at + 4] = Ints.Saturate(_peak);
                _rows[at + 5] = Ints.ToShort(frequency);
                _rows[at + 6] = (short)flags;
                _rows[at + 7] = unchecked((short)_number);
                Intrinsics.Fence();
                _written = Ints.Next(_written, 1);
            }

            _number = Ints.Next(_number, 1);
            _peak = 0;
        }

        /// <summary>
        /// Frees the rows before <paramref name="wanted"/>, and writes a position and the next rows into the reply.
        /// </summary>
        public void Send(Frame reply, int wanted, bool rewind)
        {
            int written = _written;
            Intrinsics.Fence();
            int freed = Ints.Distance(_acknowledged, wanted);
            if (freed >= 0 && freed <= Ints.Distance(_acknowledged, written))
            {
                _acknowledged = wanted;
            }

            if (rewind || Ints.Distance(_acknowledged, _sent) < 0)
            {
                _sent = _acknowledged;
            }

            reply.PutInt(_sent);
            int count = Ints.Min(Ints.Distance(_sent, written), Protocol.MaxRowsPerReply);
            int start = (_sent & (Capacity - 1)) * RowLength;
            for (int index = 0; index < count * RowLength; index++)
            {
                reply.PutShort(_rows[(start + index) & ((Capacity * RowLength) - 1)]);
            }

            _sent = Ints.Next(_sent, count);
        }
    }
}
