namespace Dcvoc.Firmware
{
    /// <summary>Two places that keep bytes without power. A write may be cut short at any byte.</summary>
    internal interface ISlots
    {
        /// <summary>What slot 0 or 1 holds, or null.</summary>
        byte[] Read(int slot);

        void Write(int slot, byte[] data);
    }

    /// <summary>Saves parameters to the slot that does not hold the newest set, so a cut save leaves the old set whole.</summary>
    internal sealed class ParameterStore
    {
        /// <summary>"DCVP"</summary>
        private const int Magic = 0x50564344;

        private const int FormatVersion = 1;

        /// <summary>The version of a full page that another follows. Firmware that knows of no pages reports a fault.</summary>
        private const int ContinuedVersion = 2;

        private const int PairBytes = 9;

        /// <summary>The magic, the version, the generation and the CRC.</summary>
        private const int FramingBytes = 14;

        private const int PageBytes = FramingBytes + (PairBytes * Protocol.MaxParameters);

        private readonly ISlots _slots;
        private readonly Frame _record;

        /// <summary>The slot that holds <see cref="Saved"/>.</summary>
        private int _slot = 1;

        /// <summary>Of the newest whole record, valid or not.</summary>
        private int _generation;
        private bool _damaged;

        /// <summary>A board with little heap lends a frame, which is written over here and in every save.</summary>
        public ParameterStore(ISlots slots, Frame scratch = null)
        {
            _slots = slots;
            _record = scratch ?? new Frame();
            bool firstIsWhole = Open(0, null, out int first);
            bool secondIsWhole = Open(1, null, out int second);
            int newest = secondIsWhole && (!firstIsWhole || Ints.Distance(first, second) > 0) ? 1 : 0;
            _generation = newest == 0 ? first : second;
            Rejected = Load(newest);
            if (Saved == null)
            {
                Load(1 - newest);
            }
        }

        /// <summary>The newest set that is whole and valid, or null.</summary>
        public ParameterSet Saved { get; private set; }

        /// <summary>A whole set, newer than <see cref="Saved"/>, that this firmware refuses. Usually null.</summary>
        public ParameterSet Rejected { get; private set; }

        /// <summary>Why <see cref="Saved"/> may not be the set that was saved last, or null.</summary>
        public string Fault =>
            Rejected == null && !_damaged ? null
            : (Rejected != null
                ? "The saved parameters are refused: " + Validation.Refusal(Rejected)
                : "A record of saved parameters is damaged, cut short, or of a later firmware.")
            + (Saved == null ? " The device started with the defaults." : " The device started with its other saved set.");

        /// <summary>
        /// Returns whether the set reads back, and then keeps it, so it must not change. A damaged record may be in either
        /// slot, so after one it writes both.
        /// </summary>
        public bool Save(ParameterSet set)
        {
            bool saved = Write(set);
            if (saved && _damaged)
            {
                _damaged = !Write(set);
            }

            return saved;
        }

        /// <summary>One page if it can be: a table that outgrows it leaves out what is at its default, from the end.</summary>
        private byte[] Record(ParameterSet set)
        {
            int changed = 0;
            foreach (Parameter parameter in Parameters.All)
            {
                changed += set.Get(parameter) == parameter.Default ? 0 : 1;
            }

            int left = Ints.Max(changed, Ints.Min(Parameters.All.Length, Protocol.MaxParameters));
            int spare = left - changed;
            byte[] data = new byte[(PairBytes * left) + (FramingBytes * (((left - 1) / Protocol.MaxParameters) + 1))];
            for (int at = 0, slot = 0; left > 0; at += PageBytes)
            {
                _record.Open(0, 0);
                _record.PutInt(Magic);
                _record.PutShort(left > Protocol.MaxParameters ? ContinuedVersion : FormatVersion);
                _record.PutInt(Ints.Next(_generation, 1));
                for (; left > 0 && _record.Length < PageBytes - Protocol.CrcSize; slot++)
                {
                    Parameter parameter = Parameters.All[slot];
                    if (set.Get(parameter) != parameter.Default || spare-- > 0)
                    {
                        set.Write(_record, parameter);
                        left--;
                    }
                }

                _record.Seal();
                System.Array.Copy(_record.Bytes, 0, data, at, _record.Length);
            }

            return data;
        }

        private bool Write(ParameterSet set)
        {
            try
            {
                _slots.Write(1 - _slot, Record(set));
            }
            catch (System.Exception)
            {
                // What the slot now holds decides.
            }

            if (!Open(1 - _slot, null, out int generation) || generation != Ints.Next(_generation, 1))
            {
                return false;
            }

            Saved = set;
            Rejected = null;
            _slot = 1 - _slot;
            _generation = generation;
            return true;
        }

        /// <summary>Takes the slot's set if it is valid. Returns one that is whole and not valid, or null.</summary>
        private ParameterSet Load(int slot)
        {
            // Parameters that the record lacks keep their defaults, and ids of a later firmware are passed over.
            var set = new ParameterSet();
            if (!Open(slot, set, out _))
            {
                return null;
            }

            if (Validation.Refusal(set) != null)
            {
                return set;
            }

            Saved = set;
            _slot = slot;
            return null;
        }

        /// <summary>Returns whether the slot holds a whole record. Its values go into the set, if there is one.</summary>
        private bool Open(int slot, ParameterSet set, out int generation)
        {
            generation = 0;
            byte[] data;
            try
            {
                data = _slots.Read(slot);
            }
            catch (System.Exception)
            {
                data = new byte[0];
            }

            if (data == null)
            {
                return false;
            }

            bool whole = data.Length > 0;
            for (int at = 0; whole && at < data.Length; at += PageBytes)
            {
                int length = Ints.Min(data.Length - at, PageBytes);
                System.Array.Copy(data, at, _record.Bytes, 0, length);
                _record.Open(length, 0);
                whole = _record.Unseal() && _record.Int() == Magic
                    && _record.UnsignedShort() == (at + length < data.Length ? ContinuedVersion : FormatVersion);
                int stated = _record.Int();
                whole = whole && length % PairBytes == FramingBytes % PairBytes && (at == 0 || stated == generation);
                generation = whole ? stated : 0;
                if (whole && set != null)
                {
                    set.ReadFrom(_record);
                }
            }

            _damaged |= !whole;
            return whole;
        }
    }
}
