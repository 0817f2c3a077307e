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
            bool firstIsWhole = Open(0, out int first);
            bool secondIsWhole = Open(1, out int second);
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

        private byte[] Record(ParameterSet set)
        {
            _record.Open(0, 0);
            _record.PutInt(Magic);
            _record.PutShort(FormatVersion);
            _record.PutInt(Ints.Next(_generation, 1));

            // A table that outgrows the record leaves out some of what is at its default, from the end.
            int spare = Protocol.MaxParameters;
            foreach (Parameter parameter in Parameters.All)
            {
                spare -= set.Get(parameter) == parameter.Default ? 0 : 1;
            }

            foreach (Parameter parameter in Parameters.All)
            {
                if (set.Get(parameter) != parameter.Default || spare-- > 0)
                {
                    set.Write(_record, parameter);
                }
            }

            _record.Seal();
            byte[] data = new byte[_record.Length];
            _record.CopyTo(data);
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

            if (!Open(1 - _slot, out int generation) || generation != Ints.Next(_generation, 1))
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
            if (!Open(slot, out _))
            {
                return null;
            }

            // Parameters that the record lacks keep their defaults, and ids of a later firmware are passed over.
            var set = new ParameterSet();
            set.ReadFrom(_record);
            if (Validation.Refusal(set) != null)
            {
                return set;
            }

            Saved = set;
            _slot = slot;
            return null;
        }

        /// <summary>Returns whether the slot holds a whole record, which then stands at its values.</summary>
        private bool Open(int slot, out int generation)
        {
            generation = 0;
            try
            {
                byte[] data = _slots.Read(slot);
                if (data == null)
                {
                    return false;
                }

                _record.Load(data, data.Length);
            }
            catch (System.Exception)
            {
                _record.Open(0, 0);
            }

            _record.Open(_record.Length, 0);
            bool whole = _record.Unseal() && _record.Int() == Magic && _record.UnsignedShort() == FormatVersion
                && _record.Remaining % 9 == 4;
            generation = whole ? _record.Int() : 0;
            _damaged |= !whole;
            return whole;
        }
    }
}
