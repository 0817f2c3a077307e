namespace Dcvoc.Firmware
{
    /// <summary>Decides whether a set of parameters may run. The device and the host both ask here.</summary>
    internal static class Validation
    {
        /// <summary>Why the set is refused, or null. The reason starts with the key most likely to need changing.</summary>
        public static string Refusal(ParameterSet set)
        {
            foreach (Parameter parameter in Parameters.All)
            {
                if (!parameter.Allows(set.Get(parameter)))
                {
                    return Named(set, parameter) + " is out of range: it must be " + parameter.Range() + ".";
                }
            }

            return NotBelow(set, Parameters.IMax, Parameters.Overcurrent)
                ?? NotBelow(set, Parameters.Overcurrent, Parameters.CurrentScale)
                ?? NotBelow(set, Parameters.DcMin, Parameters.DcMax)
                ?? NotBelow(set, Parameters.DcMax, Parameters.DcScale)
                ?? DcLoop(set)
                ?? Sensing.Refusal(set)
                ?? (set.Index(Parameters.Lvrt) == (int)LvrtRule.Paper ? NotBelow(set, Parameters.PMin, Parameters.IMax) : null)
                ?? CurrentLoop(set)
                ?? (set.Index(Parameters.StabilityCheck) != 0 ? LawInfo.Of(set).Instability(set) : null)
                ?? Misfit(set)
                ?? FormingInfo.DeadBusRefusal(set);
        }

        /// <summary>Why an armed converter may not go from one set to the other, or null.</summary>
        public static string RefusalWhileArmed(ParameterSet before, ParameterSet after)
        {
            foreach (Parameter parameter in Parameters.All)
            {
                if (!parameter.Live && before.Get(parameter) != after.Get(parameter))
                {
                    return parameter.Key + " can change only while the converter is stopped.";
                }
            }

            return null;
        }

        public static string Named(ParameterSet set, Parameter parameter) =>
            parameter.Key + " = " + parameter.Format(set.Get(parameter));

        /// <summary>A computed figure, to three decimals.</summary>
        public static string Figure(double value) => Parameter.Decimal(Series.Round(value * 1000) * 1000);

        /// <summary>
        /// Values inside their ranges can still make a setting that no word holds, above all in a user's own law. To blame is
        /// a parameter whose default would mend that. The search starts at the end of the table, where the laws are.
        /// </summary>
        private static string Misfit(ParameterSet set)
        {
            const string Fault = " makes a setting too large for its word: a gain must be within 0.5, and a value within 32.";
            if (Design.Fits(set))
            {
                return null;
            }

            ParameterSet trial = set.Copy();
            for (int slot = Parameters.All.Length - 1; slot >= 0; slot--)
            {
                // One that mends nothing alone keeps its default, since several may be too large.
                Parameter parameter = Parameters.All[slot];
                trial.Set(parameter, parameter.Default);
                if (set.Get(parameter) != parameter.Default && Design.Fits(trial))
                {
                    return Named(set, parameter) + Fault;
                }
            }

            return Named(set, Parameters.Law) + Fault;
        }

        private static string NotBelow(ParameterSet set, Parameter lower, Parameter upper) =>
            set.Get(lower) < set.Get(upper) ? null : Named(set, lower) + " must be below " + Named(set, upper) + ".";

        private static string DcLoop(ParameterSet set) => set.Index(Parameters.DcLoop) == 0 || set.IsAuto(Parameters.DcReference)
            ? null
            : NotBelow(set, Parameters.DcReference, Parameters.DcMax) ?? NotBelow(set, Parameters.DcMin, Parameters.DcReference);

        // nanoCLR: the inductor has passed its range, which excludes zero.
        private static string CurrentLoop(ParameterSet set)
        {
            double highest = Series.Min(
                set.Number(Parameters.SampleRate) / 10,
                Tuning.LargestCurrentKp * set.Number(Parameters.NominalHz) / set.Number(Parameters.FilterL));
            return set.NumberOr(Parameters.Bandwidth, 0) <= highest
                ? null
                : Named(set, Parameters.Bandwidth) + " is too high for this sample rate and filter: at most "
                    + Figure(highest) + " Hz.";
        }
    }
}
