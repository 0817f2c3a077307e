namespace Dcvoc.Firmware
{
    /// <summary>Always records the raw samples, and keeps those around the last trip while it goes on in a second bank.</summary>
    internal sealed class TripRecorder
    {
        public const int Depth = Buffers.TripDepth;

        /// <summary>The samples kept from the trip on.</summary>
        public const int After = Depth / 4;

        /// <summary>The ADC's channels, and a spare that makes the row a power of two.</summary>
        private const int Stride = 8;

        private readonly short[] _samples = new short[2 * Depth * Stride];
        private int _bank;

        /// <summary>Where the next sample goes, plus <see cref="Depth"/> once the bank is full.</summary>
        private int _at;
        private int _seenTrips;
        private int _left;
        private int _keptBank;
        private int _keptAt;
        private Trip _cause;

        public void Step(short[] adc, Converter converter)
        {
            Notice(converter);
            int row = (_bank + (_at & (Depth - 1))) * Stride;
            for (int channel = 0; channel < Adc.Count; channel++)
            {
                _samples[row + channel] = adc[channel];
            }

            _at = _at == (2 * Depth) - 1 ? Depth : _at + 1;
            if (_left > 0)
            {
                _left--;
                Keep();
                if (_left == 0)
                {
                    _bank ^= Depth;
                    _at = 0;
                }
            }
        }

        /// <summary>Starts keeping if there is a new trip. Also for trips after which no more samples come.</summary>
        public void Notice(Converter converter)
        {
            if (converter.Trips != _seenTrips)
            {
                _seenTrips = converter.Trips;
                _cause = converter.Trip;
                _left = After;
                Keep();
            }
        }

        /// <summary>
        /// The cause, the samples kept, how many of them precede the trip, then samples from the <paramref name="first"/>.
        /// </summary>
        public void Send(Frame reply, int first)
        {
            int count = Ints.Min(_keptAt, Depth);
            reply.PutByte((int)_cause);
            reply.PutShort(count);
            reply.PutShort(Ints.Max(count - (After - _left), 0));
            int end = Ints.Min(first + (Protocol.MaxValuesPerReply / Stride), count);
            for (int sample = first; sample < end; sample++)
            {
                int row = (_keptBank + ((_keptAt - count + sample) & (Depth - 1))) * Stride;
                for (int channel = 0; channel < Adc.Count; channel++)
                {
                    reply.PutShort(_samples[row + channel]);
                }
            }
        }

        private void Keep()
        {
            _keptBank = _bank;
            _keptAt = _at;
        }
    }
}
