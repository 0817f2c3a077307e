namespace Dcvoc.Firmware
{
    // nanoCLR: the range of the virtual reactance excludes zero, and the turns are far from a right angle.
    /// <summary>The conditions and gains that the grid-forming laws share.</summary>
    internal static class FormingInfo
    {
        /// <summary>Quicker than this, a ramp is a step to the filter and to a transformer.</summary>
        public const double ShortestRampS = 0.05;

        public static string Instability(ParameterSet set, Parameter kp) => set.Number(kp) < HighestGain(set)
            ? null
            : Validation.Named(set, kp) + " would ring with the virtual impedance on a stiff grid: it must be under "
                + Validation.Figure(HighestGain(set)) + ". Lower it, or raise "
                + Validation.Named(set, Parameters.FormingR) + ".";

        /// <summary>Why this set may not start a dead bus, or null. Its settings must fit their words.</summary>
        public static string DeadBusRefusal(ParameterSet set)
        {
            double rampS = set.Number(Parameters.DeadBusRamp);
            string fault = rampS == 0 ? null
                : rampS < ShortestRampS ? " is too short: it must be 0 for off, or at least " + Validation.Figure(ShortestRampS)
                : Forms(set) ? null
                : " needs a grid-forming law, and " + Validation.Named(set, Parameters.Law) + " follows a grid. Set it to 0";
            return fault == null ? null : Validation.Named(set, Parameters.DeadBusRamp) + fault + ".";
        }

        /// <summary>The power limit's proportional gain in 1/s: the laws' default, where the virtual impedance allows.</summary>
        public static double PowerLimitGain(ParameterSet set) => Series.Min(10, 0.2 * HighestGain(set));

        /// <summary>
        /// u⁻ meets the virtual impedance as u⁻·(1 + N). This is N's real or imaginary part. It turns the current to lead by
        /// 95°, and shortens it to 2.5·u⁻ with the default impedance, both as the codes ask. Beyond R/X = 0.55 the turn stays
        /// as it is, since more would be a negative resistance beside the negative sequence.
        /// </summary>
        public static double NegativeGain(ParameterSet set, bool imaginary)
        {
            const double Lag = 5 * Series.Pi / 180;
            double loss = Series.Min(set.Number(Parameters.FormingR) / set.Number(Parameters.FormingX), 0.55);
            double tangent = Series.Max((loss - Lag) / (1 + (loss * Lag)), 0);
            double re = -tangent / 2;
            double im = (1 + re) * tangent;

            // The observer's u⁻ is a step ahead.
            double step = 2 * Series.Turn * set.Number(Parameters.NominalHz) * set.StepS;
            return imaginary ? im + (re * step) : re - (im * step);
        }

        /// <summary>
        /// On a stiff grid a direct current in the virtual inductor decays at ω0·R/X, and a power gain k_p feeds it at
        /// about k_p·X/|Z|². The first must win.
        /// </summary>
        private static double HighestGain(ParameterSet set)
        {
            double r = set.Number(Parameters.FormingR);
            double x = set.Number(Parameters.FormingX);
            return Series.Turn * set.Number(Parameters.NominalHz) * r * ((r * r) + (x * x)) / (x * x);
        }

        /// <summary>A law forms the grid if it starts a <c>FormingSource</c>. So a user's law need declare nothing.</summary>
        private static bool Forms(ParameterSet set)
        {
#if OWN_BUFFERS
            Heap.MakeRoom();
#endif
            var settings = new Fixed.LawSettings();
            settings.Load(new Design(set));
            var now = new Fixed.Feedback();
            new Fixed.Laws().Start(settings, now);
            return now.Demand.Forming;
        }
    }
}
