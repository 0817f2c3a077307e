using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    /// <summary>The stronger PLL's parameters. It is told nothing about the line.</summary>
    internal sealed class PllPlusInfo : LawInfo
    {
        private static readonly ParameterTable s_table = new ParameterTable();

        public static readonly Parameter Kp = s_table.Add(Number(82, "pll_plus.kp", "1/s", 1, 300, 60,
            "The stronger PLL's proportional gain."));
        public static readonly Parameter Ki = s_table.Add(Number(83, "pll_plus.ki", "1/s^2", 0, 1900, 500,
            "The stronger PLL's integral gain."));

        public override string Key => "pll_plus";

        public override string Title => "Stronger PLL";

        public override ParameterTable Table => s_table;

        public override bool IsRival => true;

        public override bool UsesSupport(ParameterSet set) => true;

        /// <summary>The ride-through's steering is this law's PLL.</summary>
        public override double SteeringRate(ParameterSet set) => set.Number(Kp);
    }
}
