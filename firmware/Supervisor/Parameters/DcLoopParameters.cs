using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    // The DC-voltage loop.
    internal static partial class Parameters
    {
        private static readonly ParameterTable s_dcLoop = new ParameterTable();

        public static readonly Parameter DcLoop = s_dcLoop.Add(Switch(66, "dc_loop.enabled", false,
            "Whether a loop on the DC voltage sets the active power, in place of control.p_ref_pu.").WhileStopped());
        public static readonly Parameter DcReference = s_dcLoop.Add(AutoNumber(67, "dc_loop.dc_ref_pu", "pu", 1, 6,
            "The DC voltage to hold. Auto: the one found as the gates come on."));
        public static readonly Parameter DcStorage = s_dcLoop.Add(Number(68, "dc_loop.storage_s", "s", 0.002, 0.2, 0.05,
            "The DC capacitor's energy at that voltage, over the rated power."));
        public static readonly Parameter DcBandwidth = s_dcLoop.Add(Number(69, "dc_loop.bandwidth_hz", "Hz", 0.1, 20, 8.5,
            "The DC loop's bandwidth."));
    }
}
