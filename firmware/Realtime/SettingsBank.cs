namespace Dcvoc.Firmware
{
    // nanoCLR: a valid set has a step above zero.
    /// <summary>One whole set of settings. Of the two number types, only the chosen one's are loaded.</summary>
    internal sealed class SettingsBank
    {
        public readonly GateSettings Gates = new GateSettings();
        public readonly SensorGuardSettings Sensors = new SensorGuardSettings();
        public readonly ConverterSettings Converter = new ConverterSettings();
        public readonly Fixed.Settings Fixed = new Fixed.Settings();
        public readonly Float.Settings Float = new Float.Settings();
        public bool UsesFloat;
        public int LinkTimeoutSteps;

        /// <summary>A twelfth of the current sensors' full scale, in Q32.</summary>
        public int CurrentScale;

        public void Load(Design design)
        {
            UsesFloat = design.Flag(design.Set.Index(Parameters.Numeric) == (int)NumberType.Float);
            LinkTimeoutSteps = design.Whole(design[Parameters.LinkTimeout] / design.StepS);
            CurrentScale = design.Whole(design[Parameters.CurrentScale] / 12 * Firmware.Fixed.Num.GainUnit);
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
