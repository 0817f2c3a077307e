namespace Dcvoc.Firmware
{
    /// <summary>
    /// From the ADC's inputs, however they are wired, to the channels of <see cref="Adc"/>. Nothing after it knows the wiring.
    /// </summary>
    internal sealed class SensorMap
    {
        public const int GainBits = 14;

        public readonly short[] Channels = new short[Adc.Count];

        private int _hotSteps;

        /// <summary>The thermometer has been over its limit for longer than a glitch.</summary>
        public bool Hot => _hotSteps > 63;

        public void Sort(SensorMapSettings k, short[] inputs)
        {
            for (int channel = 0; channel < Adc.Count; channel++)
            {
                Channels[channel] = Ints.Saturate(((inputs[k.Input[channel]] * k.Gain[channel]) + k.Bias[channel]) >> GainBits);
            }

            // On three wires each set sums to zero. A channel with no sensor has read 0.
            if (k.MissingVoltage >= 0)
            {
                Channels[k.MissingVoltage] = Ints.Saturate(-Adc.Sum(Channels, Adc.Ua));
            }

            if (k.MissingCurrent >= 0)
            {
                Channels[k.MissingCurrent] = Ints.Saturate(-Adc.Sum(Channels, Adc.Ia));
            }

            if (k.LineToLine)
            {
                // a = (2·ab + bc)/3 and so on, which keeps the sum that shows a dead sensor. The gains hold the third.
                int ab = Channels[Adc.Ua];
                int bc = Channels[Adc.Ua + 1];
                int ca = Channels[Adc.Ua + 2];
                Channels[Adc.Ua] = Ints.Saturate((2 * ab) + bc);
                Channels[Adc.Ua + 1] = Ints.Saturate((2 * bc) + ca);
                Channels[Adc.Ua + 2] = Ints.Saturate((2 * ca) + ab);
            }

            _hotSteps = inputs[k.HeatInput] * k.HeatSign > k.HeatLimit ? Ints.Min(_hotSteps + 1, 64) : 0;
        }
    }

    internal sealed class SensorMapSettings
    {
        public readonly byte[] Input = new byte[Adc.Count];
        public readonly int[] Gain = new int[Adc.Count];
        public readonly int[] Bias = new int[Adc.Count];

        /// <summary>False with the standard wiring, where the inputs are the channels as they are.</summary>
        public bool Used;
        public bool LineToLine;

        /// <summary>The channel that has no sensor, or −1.</summary>
        public int MissingVoltage;
        public int MissingCurrent;

        public int HeatInput;

        /// <summary>Whether the thermometer's counts rise or fall with the temperature. 0 if there is none.</summary>
        public int HeatSign;
        public int HeatLimit;

        public void Load(Design design)
        {
            Used = design.Flag(!Sensing.IsStandard(design.Set));
            LineToLine = design.Flag(design.Set.Index(Parameters.LineToLine) != 0);
            MissingVoltage = design.Whole(Sensing.Missing(design.Set, Adc.Ua));
            MissingCurrent = design.Whole(Sensing.Missing(design.Set, Adc.Ia));
            for (int channel = 0; channel < Adc.Count; channel++)
            {
                Input[channel] = (byte)design.Whole(Series.Max(design[Parameters.SensorInput[channel]] - 1, 0));
                Gain[channel] = design.Whole(Sensing.Weight(design.Set, channel) * (1 << SensorMap.GainBits));
                Bias[channel] = design.Whole(
                    (1 << (SensorMap.GainBits - 1)) - (design[Parameters.SensorOffset[channel]] * Gain[channel]));
            }

            HeatInput = design.Whole(Series.Max(design[Parameters.TemperatureInput] - 1, 0));
            HeatSign = design.Whole(Sensing.HeatSign(design.Set));
            HeatLimit = design.Whole(HeatSign * Sensing.HeatCounts(design.Set, design[Parameters.TemperatureMax]));
        }
    }
}
