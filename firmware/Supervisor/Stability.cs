namespace Dcvoc.Firmware
{
    /// <summary>
    /// The condition Re(rot·(S − Z)) > 0, at 1 pu of voltage, for every line resistance up to r_max. The controller is
    /// not told the line's reactance, so that is left to the host's check.
    /// </summary>
    internal static class Stability
    {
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
            double scale = set.Number(Parameters.Ks);
            double iMax = set.Number(Parameters.IMax);
            double q = Series.Min(new Tuning(set).SupportMax, 0.9 * set.Number(Parameters.Kl));
            double p = Series.Sqrt((iMax * iMax) - (q * q));
            return Series.Min(MarginAt(set, scale * iMax, 0), MarginAt(set, scale * p, scale * q));
        }

        public static string Refusal(ParameterSet set)
        {
            if (set.Index(Parameters.Law) != (int)ControlLaw.Dcvoc)
            {
                return null;
            }

            double margin = Margin(set);
            if (margin <= 0)
            {
                string cure = set.IsAuto(Parameters.Phi)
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
            var tuning = new Tuning(set);
            double re = set.IsAuto(Parameters.Phi) ? p / size : tuning.RotationRe;
            double im = set.IsAuto(Parameters.Phi) ? -q / size : tuning.RotationIm;
            return (((re * p) - (im * q)) / squared) - (Series.Max(re, 0) * set.Number(Parameters.RMax));
        }
    }
}
