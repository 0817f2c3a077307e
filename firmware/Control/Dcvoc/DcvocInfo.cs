using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Firmware
{
    /// <summary>
    /// dCVOC's parameters, and its condition Re(rot·(S − Z)) > 0 at 1 pu of voltage, for every line resistance up to r_max.
    /// The controller is not told the line's reactance, so that is left to the host's check.
    /// </summary>
    internal sealed class DcvocInfo : LawInfo
    {
        private static readonly ParameterTable s_table = new ParameterTable();

        public static readonly Parameter Kp = s_table.Add(Number(4, "control.kp", "1/s", 0.1, 400, 60,
            "The oscillator's gain, and its bandwidth at 1 pu on a stiff grid."));
        public static readonly Parameter KPlli = s_table.Add(Number(5, "control.k_plli", "1/s^2", 0, 5000, 120,
            "The gain of the PLL integrator. Keep k_plli/kp^2 small."));
        public static readonly Parameter Phi = s_table.Add(AutoNumber(6, "control.phi_deg", "deg", -180, 180,
            "The rotation angle. Auto is stable in all four quadrants."));
        public static readonly Parameter Dispatch = s_table.Add(Choice(9, "control.dispatch", new[] { "paper", "exact" }, 1,
            "Exact delivers the set point. Paper delivers u^2 times it."));
        public static readonly Parameter Ks = s_table.Add(Number(12, "control.k_s", "", 0.2, 2.5, 1,
            "Scales the references of the paper's rule."));

        public override string Key => "dcvoc";

        public override string Title => "dCVOC";

        public override ParameterTable Table => s_table;

        public override bool UsesSupport(ParameterSet set) => set.Index(Parameters.Lvrt) == (int)LvrtRule.Continuous;

        public override double SteeringRate(ParameterSet set) => Fixed.Steering.DeepRate;

        /// <summary>The rotation angle, where it is not automatic.</summary>
        public static double PhiRadians(ParameterSet set) => set.NumberOr(Phi, 90) * Series.Pi / 180;

        /// <summary>The margin at the set point, in per unit. It is 1e6 where the set point is too small to matter.</summary>
        public static double Margin(ParameterSet set)
        {
            double p = set.Number(Parameters.PRef);
            double q = set.Number(Parameters.QRef);
            return Series.Sqrt((p * p) + (q * q)) * Fixed.Reference.LargestImpedance < 1 ? 1e6 : MarginAt(set, p, q);
        }

        /// <summary>The margin of the paper's ride-through rule, at the ends of its range.</summary>
        public static double PaperRuleMargin(ParameterSet set)
        {
            double scale = set.Number(Ks);
            double iMax = set.Number(Parameters.IMax);
            double q = Series.Min(new Tuning(set).SupportMax, 0.9 * set.Number(Parameters.Kl));
            double p = Series.Sqrt((iMax * iMax) - (q * q));
            return Series.Min(MarginAt(set, scale * iMax, 0), MarginAt(set, scale * p, scale * q));
        }

        public override string Instability(ParameterSet set)
        {
            double margin = Margin(set);
            if (margin <= 0)
            {
                string cure = set.IsAuto(Phi)
                    ? "Lower control.p_ref_pu"
                    : "Set control.phi_deg = auto, lower the set point";
                string setPoint = Validation.Named(set, Parameters.PRef) + " with " + Validation.Named(set, Parameters.QRef);
                return Text(set, setPoint, margin, cure);
            }

            margin = set.Index(Parameters.Lvrt) == (int)LvrtRule.Paper ? PaperRuleMargin(set) : 1;
            return 0 < margin
                ? null
                : Text(
                    set, Validation.Named(set, Parameters.PMin) + " in a deep sag", margin,
                    "Raise control.p_min_pu, lower control.k_s");
        }

        private static string Text(ParameterSet set, string what, double margin, string cure) =>
            what + " breaks the stability condition for " + Validation.Named(set, Parameters.RMax) + ": the margin is "
            + Validation.Figure(margin) + " pu and must be above 0. " + cure + ", or lower control.r_max_pu if the line allows.";

        // nanoCLR: no caller passes a point at the origin.
        private static double MarginAt(ParameterSet set, double p, double q)
        {
            // S = (p + jq)/(p² + q²), and the automatic rotation is conj(S)/|S|.
            double squared = (p * p) + (q * q);
            double size = Series.Sqrt(squared);
            double re = set.IsAuto(Phi) ? p / size : Series.Sin(PhiRadians(set));
            double im = set.IsAuto(Phi) ? -q / size : Series.Cos(PhiRadians(set));
            return (((re * p) - (im * q)) / squared) - (Series.Max(re, 0) * set.Number(Parameters.RMax));
        }
    }
}
