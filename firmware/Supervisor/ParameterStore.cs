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
        private int _generation;

        public ParameterStore(ISlots slots)
        {
            _slots = slots;
            Load(0);
            Load(1);
        }

        /// <summary>The newest set that is whole and valid, or null.</summary>
        public ParameterSet Saved { get; private set; }

        /// <summary>Returns whether the set reads back.</summary>
        public bool Save(ParameterSet set)
        {
            var record = new Frame();
            record.PutInt(Magic);
            record.PutShort(FormatVersion);
            record.PutInt(Ints.Next(_generation, 1));
            set.WriteTo(record);
            record.Seal();
            byte[] data = new byte[record.Length];
            record.CopyTo(data);
            _slots.Write(1 - _slot, data);
            return Load(1 - _slot);
        }

        private bool Load(int slot)
        {
            byte[] data = _slots.Read(slot);
            if (data == null)
            {
                return false;
            }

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
            bool newer = Saved == null || Ints.Distance(_generation, generation) > 0;
            if (!record.Exhausted || Validation.Refusal(set) != null || !newer)
            {
                return false;
            }

            Saved = set;
            _slot = slot;
            _generation = generation;
            return true;
        }
    }
}
