namespace Dcvoc.Firmware
{
    /// <summary>The grid voltage that the host has sent ahead. The link task puts, and the interrupt takes.</summary>
    internal sealed class SampleQueue
    {
        public const int Capacity = Buffers.StreamSamples;

        private readonly short[] _values = new short[2 * Capacity];
        private bool _moreToCome;
        private bool _starved;

        public int Received { get; private set; }

        public int Used { get; private set; }

        /// <summary>How often simulated time had to wait for the link. It costs real time, never a sample.</summary>
        public int Underruns { get; private set; }

        public bool Empty => Received == Used;

        /// <summary>The next sample, in Q26.</summary>
        public int Alpha => _values[2 * (Used & (Capacity - 1))] * Ints.ShortUnit;

        public int Beta => _values[(2 * (Used & (Capacity - 1))) + 1] * Ints.ShortUnit;

        public void Reset()
        {
            Received = 0;
            Used = 0;
            Underruns = 0;
            _moreToCome = false;
            _starved = true;
        }

        /// <summary>
        /// Takes the samples that continue the stream, from a block that starts at sample <paramref name="first"/>.
        /// Samples seen before are passed over, so a retry never applies one twice. A block after a gap is dropped.
        /// </summary>
        public void Put(Frame block, int first, bool last)
        {
            int count = block.Remaining / 4;
            for (int index = 0; index < count; index++)
            {
                short alpha = block.Short();
                short beta = block.Short();
                if (Ints.Next(first, index) == Received && Ints.Distance(Used, Received) < Capacity)
                {
                    _values[2 * (Received & (Capacity - 1))] = alpha;
                    _values[(2 * (Received & (Capacity - 1))) + 1] = beta;
                    Intrinsics.Fence();
                    Received = Ints.Next(Received, 1);
                }
            }

            if (Ints.Next(first, count) == Received)
            {
                _moreToCome = !last;
            }
        }

        public void Take()
        {
            Used = Ints.Next(Used, 1);
            _starved = false;
        }

        /// <summary>A step was due and could not run.</summary>
        public void Miss()
        {
            if (!_starved && (_moreToCome || !Empty))
            {
                Underruns = Ints.Next(Underruns, 1);
            }

            _starved = true;
        }
    }
}
