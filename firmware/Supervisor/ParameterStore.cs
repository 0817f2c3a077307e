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
        private int _slot = 1;

        /// <summary>Of the newest whole record, valid or not.</summary>
        private int _generation;
        private int _savedGeneration;
        private bool _damaged;

        public ParameterStore(ISlots slots)
        {
            _slots = slots;
            Scan();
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

        /// <summary>Returns whether the set reads back. A bad record may be in either slot, so then it writes both.</summary>
        public bool Save(ParameterSet set)
        {
            bool saved = Write(set);
            if (saved && _damaged)
            {
                Write(set);
            }

            return saved;
        }

        private static byte[] Record(ParameterSet set, int generation)
        {
            var record = new Frame();
            record.PutInt(Magic);
            record.PutShort(FormatVersion);
            record.PutInt(generation);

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
                    set.Write(record, parameter);
                }
            }

            record.Seal();
            byte[] data = new byte[record.Length];
            record.CopyTo(data);
            return data;
        }

        private bool Write(ParameterSet set)
        {
            int generation = Ints.Next(_generation, 1);
            try
            {
                _slots.Write(1 - _slot, Record(set, generation));
            }
            catch (System.Exception)
            {
                // What the slot now holds decides.
            }

            Scan();
            return Saved != null && _savedGeneration == generation;
        }

        private void Scan()
        {
            Saved = null;
            Rejected = null;
            _damaged = false;
            _slot = 1;
            for (int slot = 0; slot < 2; slot++)
            {
                try
                {
                    byte[] data = _slots.Read(slot);
                    _damaged |= data != null && !Load(slot, data);
                }
                catch (System.Exception)
                {
                    _damaged = true;
                }
            }
        }

        /// <summary>Returns whether the record is whole.</summary>
        private bool Load(int slot, byte[] data)
        {
            var record = new Frame();
            record.Load(data, data.Length);
            record.Open(record.Length, 0);
            if (!record.Unseal() || record.Int() != Magic || record.UnsignedShort() != FormatVersion)
            {
                return false;
            }

            // Parameters that the record lacks keep their defaults, and ids of a later firmware are passed over.
            int generation = record.Int();
            var set = new ParameterSet();
            set.ReadFrom(record);
            if (!record.Exhausted)
            {
                return false;
            }

            bool valid = Validation.Refusal(set) == null;
            if ((Saved == null && Rejected == null) || Ints.Distance(_generation, generation) > 0)
            {
                _generation = generation;
                Rejected = valid ? null : set;
            }

            if (valid && (Saved == null || Ints.Distance(_savedGeneration, generation) > 0))
            {
                Saved = set;
                _slot = slot;
                _savedGeneration = generation;
            }

            return true;
        }
    }
}
