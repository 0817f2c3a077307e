namespace Dcvoc.Firmware
{
    /// <summary>The protection and the controller of the chosen number type, on settings that change as one set.</summary>
    internal sealed partial class ControlUnit
    {
        private readonly SettingsBank _first = new SettingsBank();
        private readonly SettingsBank _second = new SettingsBank();
        private readonly Fixed.Controller _fixed = new Fixed.Controller();
        private readonly Float.Controller _float = new Float.Controller();
        private readonly SensorGuard _sensors = new SensorGuard();
        private bool _secondActive;

        public Converter Converter { get; } = new Converter();

        /// <summary>The largest phase current of the last step, in counts.</summary>
        public int PeakCurrent { get; private set; }

        public SettingsBank Settings => _secondActive ? _second : _first;

        /// <summary>Fills the bank that is not in use, then switches over with one store. Returns whether it did.</summary>
        public bool Configure(Design design)
        {
            (_secondActive ? _first : _second).Load(design);
            Intrinsics.Fence();
            _secondActive ^= design.Complete;
            return design.Complete;
        }

        /// <summary>Only while no step can run.</summary>
        public void Reset()
        {
            Converter.Clear();
            Converter.CompareA = 0;
            Converter.CompareB = 0;
            Converter.CompareC = 0;
            _sensors.Reset();
            _fixed.Reset(Settings.Fixed);
            _float.Reset(Settings.Float);
        }

        public void Step(short[] adc)
        {
            SettingsBank settings = Settings;
            PeakCurrent = SensorGuard.PeakCurrent(adc);
            if (Converter.Armed)
            {
                Converter.Halt(_sensors.Check(settings.Sensors, adc, PeakCurrent));
            }
            else
            {
                _sensors.Reset();
            }

            if (settings.UsesFloat)
            {
                _float.Step(adc, settings.Float, settings, Converter);
            }
            else
            {
                _fixed.Step(adc, settings.Fixed, settings, Converter);
            }
        }
    }
}
