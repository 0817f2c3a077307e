using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    /// <summary>Droop control's parameters.</summary>
    internal sealed class ReleasedDroopInfo : LawInfo
    {
        private static readonly ParameterTable s_table = new ParameterTable();

        public static readonly Parameter Kp = s_table.Add(Number(210, "released_droop.kp", "1/s", 0.1, 60, 10,
            "The power droop: the frequency falls by kp/2pi Hz for each pu of active power."));
        public static readonly Parameter Kv = s_table.Add(Number(211, "released_droop.kv", "1/s", 0, 300, 50,
            "The voltage gain: the voltage falls by kp/kv for each pu of reactive power."));

        public override string Key => "released_droop";

        public override string Title => "Droop";

        public override ParameterTable Table => s_table;

        public override string[] Signals => new[] { "e" };

        public override string Instability(ParameterSet set) => FormingInfo.Instability(set, Kp);
    }
}
