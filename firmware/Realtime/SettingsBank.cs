namespace Dcvoc.Firmware
{
    // nanoCLR: a valid set has a step above zero.
    /// <summary>One whole set of settings. Of the two number types, only the chosen one's are loaded.</summary>
    internal sealed class SettingsBank
    {
        public readonly GateSettings Gates = new GateSettings();
        public readonly SensorMapSettings Map = new SensorMapSettings();
        public readonly SensorGuardSettings Sensors = new SensorGuardSettings();
        public readonly ConverterSettings Converter = new ConverterSettings();
        public readonly InstrumentSettings Instruments = new InstrumentSettings();
#if OWN_BUFFERS
        public Fixed.Settings Fixed;
        public Float.Settings Float;
#else
        public readonly Fixed.Settings Fixed = new Fixed.Settings();
        public readonly Float.Settings Float = new Float.Settings();
#endif
        public bool UsesFloat;
        public int LinkTimeoutSteps;

        /// <summary>From the carrier's zero to the conversion, at 80 MHz.</summary>
        public int ConversionDelayTicks;

        /// <summary>For <see cref="Adc.PerUnit"/>.</summary>
        public int DcScale;

        public void Load(Design design)
        {
            UsesFloat = design.Flag(design.Set.Index(Parameters.Numeric) == (int)NumberType.Float);
            LinkTimeoutSteps = design.Whole(design[Parameters.LinkTimeout] / design.StepS);
            ConversionDelayTicks = design.Whole(Sensing.ConversionDelayS(design.Set) * ParameterSet.TimerHz);
            DcScale = design.Whole(design[Parameters.DcScale] * Adc.ScaleUnit);
            Instruments.Load(design);
            Map.Load(design);
            Gates.Load(design);
            Sensors.Load(design);
            Converter.Load(design);
            if (UsesFloat)
            {
                Float.Load(design);
            }
            else
            {
                Fixed.Load(design);
            }
        }
    }
}
