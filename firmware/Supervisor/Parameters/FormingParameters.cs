using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    // What the grid-forming laws share.
    internal static partial class Parameters
    {
        private static readonly ParameterTable s_forming = new ParameterTable();

        public static readonly Parameter FormingVoltage = s_forming.Add(Number(61, "forming.u_ref_pu", "pu", 0.8, 1.2, 1,
            "The voltage set point of a grid-forming law."));
        public static readonly Parameter FormingR = s_forming.Add(Number(62, "forming.r_pu", "pu", 0.01, 0.6, 0.15,
            "The virtual resistance, behind which a grid-forming law makes its voltage."));
        public static readonly Parameter FormingX = s_forming.Add(Number(63, "forming.x_pu", "pu", 0.1, 1, 0.3,
            "The virtual reactance."));
        public static readonly Parameter FormingDamping = s_forming.Add(Number(64, "forming.damping", "", 0, 1, 0.3,
            "The virtual conductance for all but the fundamental, in per unit."));
        public static readonly Parameter FormingUnwind = s_forming.Add(Number(65, "forming.k_unwind", "1/s", 0, 200, 50,
            "How fast the law's voltage is drawn back while the current limit acts."));
        public static readonly Parameter DeadBusRamp = s_forming.Add(Number(70, "forming.dead_bus_ramp_s", "s", 0, 10, 0,
            "Lets a grid-forming law energise a dead bus, with a ramp to 1 pu in this time. 0: it waits for a grid.")
            .WhileStopped());
    }
}
