using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    /// <summary>The baseline's parameters. Left on auto, they give it dCVOC's small-signal response on a stiff grid.</summary>
    internal sealed class PllInfo : LawInfo
    {
        private static readonly ParameterTable s_table = new ParameterTable();

        public static readonly Parameter PllKp = s_table.Add(AutoNumber(21, "baseline.pll_kp", "1/s", 0.1, 400,
            "The baseline PLL's proportional gain. Auto: control.kp."));
        public static readonly Parameter PllKi = s_table.Add(AutoNumber(22, "baseline.pll_ki", "1/s^2", 0, 12000,
            "The baseline PLL's integral gain. Auto: control.k_plli."));
        public static readonly Parameter PowerKp = s_table.Add(Number(23, "baseline.power_kp", "", 0, 1, 0.05,
            "The proportional gain of the baseline's power loop."));
        public static readonly Parameter PowerKi = s_table.Add(AutoNumber(24, "baseline.power_ki", "1/s", 0.1, 400,
            "The bandwidth of the baseline's power loop and reactive current. Auto: control.kp."));

        public override string Key => "pll";

        public override string Title => "PLL baseline";

        public override ParameterTable Table => s_table;

        public override bool IsRival => true;

        public static double KpOf(ParameterSet set) => set.NumberOr(PllKp, set.Number(DcvocInfo.Kp));

        public static double KiOf(ParameterSet set) => set.NumberOr(PllKi, set.Number(DcvocInfo.KPlli));

        public static double PowerKiOf(ParameterSet set) => set.NumberOr(PowerKi, set.Number(DcvocInfo.Kp));
    }
}
