namespace Dcvoc.Firmware
{
    /// <summary>The stability condition that the grid-forming laws share.</summary>
    internal static class FormingInfo
    {
        // nanoCLR: the range of the virtual reactance excludes zero.
        /// <summary>
        /// On a stiff grid a direct current in the virtual inductor decays at ω0·R/X, and a power gain k_p feeds it at
        /// about k_p·X/|Z|². The first must win.
        /// </summary>
        public static string Instability(ParameterSet set, Parameter kp)
        {
            double r = set.Number(Parameters.FormingR);
            double x = set.Number(Parameters.FormingX);
            double highest = Series.Turn * set.Number(Parameters.NominalHz) * r * ((r * r) + (x * x)) / (x * x);
            return set.Number(kp) < highest
                ? null
                : Validation.Named(set, kp) + " would ring with the virtual impedance on a stiff grid: it must be under "
                    + Validation.Figure(highest) + ". Lower it, or raise " + Validation.Named(set, Parameters.FormingR) + ".";
        }
    }
}
