using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    /// <summary>dVOC's parameters. Near 1 pu the defaults give it droop's slopes.</summary>
    internal sealed class DvocInfo : LawInfo
    {
        private static readonly ParameterTable s_table = new ParameterTable();

        public static readonly Parameter Kp = s_table.Add(Number(56, "dvoc.kp", "1/s", 0.1, 60, 10,
            "dVOC's power gain: the frequency falls by kp/2pi Hz for each pu of active power."));
        public static readonly Parameter Kv = s_table.Add(Number(57, "dvoc.kv", "1/s", 0, 150, 25,
            "dVOC's voltage gain."));
        public static readonly Parameter Phi = s_table.Add(Number(58, "dvoc.phi_deg", "deg", 0, 90, 90,
            "dVOC's rotation angle: 90 for an inductive line, less for a resistive one."));

        public override string Key => "dvoc";

        public override string Title => "dVOC";

        public override ParameterTable Table => s_table;

        public override string[] Signals => new[] { "e" };

        public override string Instability(ParameterSet set) => FormingInfo.Instability(set, Kp);
    }
}
