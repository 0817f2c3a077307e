namespace Dcvoc.Firmware
{
    /// <summary>
    /// The one table of parameters, from the files beside this one and from each law's folder. The link, storage, scenario
    /// reader, bench page and reference all come from it. Ids are stored on devices, so never reuse one. Those from
    /// <see cref="FirstOwnId"/> to 255 are left to users' own laws.
    /// </summary>
    internal static partial class Parameters
    {
        public const int FirstOwnId = 200;

        private static Parameter[] s_all;

        /// <summary>
        /// In the order of their ids. It is gathered on first use: nanoCLR runs static constructors in the order of the
        /// assembly, so none may need another class's.
        /// </summary>
        public static Parameter[] All => s_all ??= Gather();

        /// <summary>The parameter with this id, or null.</summary>
        public static Parameter Find(int id)
        {
            Parameter[] all = All;
            for (int slot = Ints.Min(id, all.Length - 1); slot >= 0 && all[slot].Id >= id; slot--)
            {
                if (all[slot].Id == id)
                {
                    return all[slot];
                }
            }

            return null;
        }

        private static Parameter[] Gather()
        {
            var all = new ParameterTable();
            foreach (ParameterTable table in new[] { s_control, s_hardware, s_gates, s_protection, s_forming, s_dcLoop })
            {
                all.AddAll(table);
            }

            foreach (LawInfo law in LawInfo.All)
            {
                all.AddAll(law.Table);
            }

            for (int slot = 0; slot < all.Rows.Length; slot++)
            {
                all.Rows[slot].Slot = slot;
            }

            return all.Rows;
        }
    }
}
