namespace Dcvoc.Firmware
{
    // nanoCLR: a full scale is above zero.
    /// <summary>What a set's sensor parameters mean. Channels are numbered as in <see cref="Adc"/>.</summary>
    internal static class Sensing
    {
        /// <summary>Whether the first seven inputs are the channels as they are, and the eighth is unused.</summary>
        public static bool IsStandard(ParameterSet set)
        {
            bool standard = set.Index(Parameters.LineToLine) == 0 && set.Index(Parameters.TemperatureInput) == 0;
            for (int channel = 0; channel < Adc.Count; channel++)
            {
                standard = standard && set.Index(Parameters.SensorInput[channel]) == channel + 1 && IsPlain(set, channel);
            }

            return standard;
        }

        /// <summary>The channel that has no sensor, of the three from <paramref name="first"/>, or −1.</summary>
        public static int Missing(ParameterSet set, int first)
        {
            for (int channel = first; channel < first + 3; channel++)
            {
                if (!IsFitted(set, channel))
                {
                    return channel;
                }
            }

            return -1;
        }

        /// <summary>What <see cref="SensorMap"/> multiplies a channel's input by.</summary>
        public static double Weight(ParameterSet set, int channel) =>
            !IsFitted(set, channel) ? 0
            : set.Number(Parameters.SensorGain[channel]) / (channel < Adc.Ia && set.Index(Parameters.LineToLine) != 0 ? 3 : 1);

        /// <summary>The phase voltage, in counts, from which some voltage sensor may clip.</summary>
        public static double VoltageRail(ParameterSet set)
        {
            double rail = short.MaxValue;
            for (int channel = Adc.Ua; channel < Adc.Ia; channel++)
            {
                rail = IsFitted(set, channel) ? Series.Min(rail, Reach(set, channel)) : rail;
            }

            return set.Index(Parameters.LineToLine) != 0 ? rail / Series.Sqrt(3) : rail;
        }

        public static int HeatSign(ParameterSet set) =>
            set.Index(Parameters.TemperatureInput) == 0 ? 0
            : set.Get(Parameters.TemperatureScale) > set.Get(Parameters.TemperatureZero) ? 1 : -1;

        /// <summary>What the thermometer reads at this temperature. It may lie beyond the ADC's range.</summary>
        public static double HeatCounts(ParameterSet set, double celsius)
        {
            double span = set.Number(Parameters.TemperatureScale) - set.Number(Parameters.TemperatureZero);
            return span == 0 ? 32768 : 32768 * (celsius - set.Number(Parameters.TemperatureZero)) / span;
        }

        /// <summary>
        /// From the carrier's zero to the conversion. By then the ADC's filter shows the centre of the ripple. After a quarter
        /// of a period the step could not meet its deadline.
        /// </summary>
        public static double ConversionDelayS(ParameterSet set) =>
            Series.Min(set.NumberOr(Parameters.SampleDelay, set.Number(Parameters.SensorDelay)) * 1e-6, set.StepS / 4);

        /// <summary>How much later than the carrier's zero a sample shows the circuit.</summary>
        public static double LagS(ParameterSet set) => (set.Number(Parameters.SensorDelay) * 1e-6) - ConversionDelayS(set);

        /// <summary>Whether the sensors are held to the inductor's law, which needs a bridge that conducts.</summary>
        public static bool IsChecked(ParameterSet set) =>
            set.Index(Parameters.SensorCheck) != 0 && set.Index(Parameters.DriversUnplugged) == 0;

        /// <summary>
        /// The squared gain of y += (x − y)/n, for a sine that turns by this angle from one sample to the next.
        /// </summary>
        public static double Passed(int n, double angle) => 1 / (1 + (2 * n * (n - 1) * (1 - Series.Cos(angle))));

        /// <summary>Why the sensors cannot be as described, or cannot reach their trips. Null if they can.</summary>
        public static string Refusal(ParameterSet set)
        {
            var users = new Parameter[Adc.Inputs + 1];
            for (int channel = 0; channel <= Adc.Count; channel++)
            {
                Parameter key = channel < Adc.Count ? Parameters.SensorInput[channel] : Parameters.TemperatureInput;
                int input = set.Index(key);
                string refusal = input != 0 && users[input] != null
                    ? Validation.Named(set, key) + " is also " + users[input].Key + "."
                    : channel < Adc.Count ? ChannelRefusal(set, channel) : null;
                if (refusal != null)
                {
                    return refusal;
                }

                users[input] = key;
            }

            double limit = HeatCounts(set, set.Number(Parameters.TemperatureMax));
            return HeatSign(set) == 0 || (-short.MaxValue < limit && limit < short.MaxValue - 1)
                ? null
                : Validation.Named(set, Parameters.TemperatureMax) + " is beyond what the temperature sensor can read.";
        }

        private static bool IsFitted(ParameterSet set, int channel) => set.Index(Parameters.SensorInput[channel]) != 0;

        private static bool IsPlain(ParameterSet set, int channel) =>
            set.Get(Parameters.SensorGain[channel]) == Parameter.Scale && set.Get(Parameters.SensorOffset[channel]) == 0;

        /// <summary>The counts that a channel is sure to reach: both ways, or for the DC voltage upwards.</summary>
        private static double Reach(ParameterSet set, int channel)
        {
            double gain = set.Number(Parameters.SensorGain[channel]);
            double offset = set.Number(Parameters.SensorOffset[channel]) * (gain < 0 ? -1 : 1);
            double lost = channel == Adc.Dc ? offset : Series.Max(offset, -offset);
            return IsPlain(set, channel) ? short.MaxValue : ((short.MaxValue - lost) * Series.Max(gain, -gain)) - 4;
        }

        private static string ChannelRefusal(ParameterSet set, int channel)
        {
            if (!IsFitted(set, channel))
            {
                return channel < Adc.Dc && Missing(set, channel / 3 * 3) == channel
                    ? null
                    : Validation.Named(set, Parameters.SensorInput[channel])
                        + ": only one AC voltage and one current may lack a sensor.";
            }

            Parameter gain = Parameters.SensorGain[channel];
            if (-0.5 < set.Number(gain) && set.Number(gain) < 0.5)
            {
                return Validation.Named(set, gain) + " must be 0.5 to 2 in size. Put the rest into the full scale.";
            }

            Parameter trip = channel == Adc.Dc ? Parameters.DcMax : Parameters.Overcurrent;
            double reach = Reach(set, channel) / 32768
                * set.Number(channel == Adc.Dc ? Parameters.DcScale : Parameters.CurrentScale);
            return channel < Adc.Ia || IsPlain(set, channel) || set.Number(trip) < reach
                ? null
                : Validation.Named(set, trip) + " could never trip: with " + Validation.Named(set, gain) + " and "
                    + Validation.Named(set, Parameters.SensorOffset[channel]) + " that sensor reads at most "
                    + Validation.Figure(reach) + " pu.";
        }
    }
}
