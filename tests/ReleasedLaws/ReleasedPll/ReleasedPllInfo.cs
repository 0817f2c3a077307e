using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    /// <summary>The stronger PLL's parameters. It is told nothing about the line.</summary>
    internal sealed class ReleasedPllInfo : LawInfo
    {
        private static readonly ParameterTable s_table = new ParameterTable();

        public static readonly Parameter Kp = s_table.Add(Number(212, "released_pll_plus.kp", "1/s", 1, 300, 60,
            "The stronger PLL's proportional gain."));
        public static readonly Parameter Ki = s_table.Add(Number(213, "released_pll_plus.ki", "1/s^2", 0, 1900, 500,
            "The stronger PLL's integral gain."));

        public override string Key => "released_pll_plus";

        public override string Title => "Stronger PLL";

        public override ParameterTable Table => s_table;

        public override bool UsesSupport(ParameterSet set) => true;
    }
}
