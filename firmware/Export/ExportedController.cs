namespace Dcvoc.Firmware
{
    /// <summary>
    /// What <c>dcvoc export</c> gives other simulators and boards: the controller and its protection, with no link and no
    /// instruments. Only its translation is used, by <c>dcvoc.c</c>, and no application for the ESP32 holds it.
    /// </summary>
    internal sealed class ExportedController
    {
        private readonly ControlUnit _unit = new ControlUnit();

        public int CompareA => _unit.Converter.CompareA;

        public int CompareB => _unit.Converter.CompareB;

        public int CompareC => _unit.Converter.CompareC;

        public bool GatesOn => _unit.Converter.Switching;

        public bool ContactorOn => _unit.Converter.Armed && _unit.Converter.Contactor.Closed;

        public ConverterState State => _unit.Converter.State;

        public Trip Trip => _unit.Converter.Trip;

        /// <inheritdoc cref="Fixed.Controller.Frequency"/>
        public int Frequency => _unit.Frequency;

        /// <summary>Loads the settings, and arms from rest. It stays idle if the words are not those of this build.</summary>
        public void Start(Design design)
        {
            if (_unit.Configure(design))
            {
                _unit.Reset();
                _unit.Converter.Arm();
            }
        }

        /// <summary>Both are in Q26, and must be a pair that <see cref="Validation"/> would allow.</summary>
        public void SetPoint(int p, int q)
        {
            SettingsBank settings = _unit.Settings;
            settings.Fixed.Demand.PRef = p;
            settings.Fixed.Demand.QRef = q;
            settings.Float.Demand.PRef = Float.Num.FromQ26(p);
            settings.Float.Demand.QRef = Float.Num.FromQ26(q);
        }

        public void Step(short[] inputs) => _unit.Step(inputs);

        /// <summary>In place of a step for which there is no sample.</summary>
        public void LoseSample() => _unit.Converter.Halt(Trip.SamplesLost);

        public void Stop() => _unit.Converter.StopSoftly();
    }
}
