namespace Dcvoc.Firmware
{
    /// <summary>The protection and the controller of the chosen number type, on settings that change as one set.</summary>
    internal sealed partial class ControlUnit
    {
        private readonly SettingsBank _first = new SettingsBank();
        private readonly SensorGuard _sensors = new SensorGuard();
        private readonly SensorMap _map = new SensorMap();
#if OWN_BUFFERS
        private Fixed.Controller _fixed;
        private Float.Controller _float;
#else
        private readonly Fixed.Controller _fixed = new Fixed.Controller();
        private readonly Float.Controller _float = new Float.Controller();
        private readonly SettingsBank _second = new SettingsBank();
        private bool _secondActive;
#endif

        public Converter Converter { get; } = new Converter();

        public Probe Probe { get; } = new Probe();

        /// <summary>The largest phase current of the last step, in counts.</summary>
        public int PeakCurrent { get; private set; }

        /// <inheritdoc cref="Fixed.Controller.Strained"/>
        public bool Strained => Settings.UsesFloat ? _float.Strained : _fixed.Strained;

#if OWN_BUFFERS
        // A stock image has little heap, so it holds only the chosen number type. One bank is enough, because it has no
        // interrupt that could find the settings half loaded.
        public SettingsBank Settings => _first;

        public bool Configure(Design design)
        {
            bool usesFloat = design.Set.Index(Parameters.Numeric) == (int)NumberType.Float;
            if (usesFloat ? _float == null : _fixed == null)
            {
                // The old ones go first, so that their memory can be used again.
                _fixed = null;
                _float = null;
                _first.Fixed = null;
                _first.Float = null;
                Heap.MakeRoom();
                _first.Fixed = usesFloat ? null : new Fixed.Settings();
                _first.Float = usesFloat ? new Float.Settings() : null;
                _fixed = usesFloat ? null : new Fixed.Controller();
                _float = usesFloat ? new Float.Controller() : null;
                ResetControllers();
            }

            Heap.MakeRoom();
            _first.Load(design);
            return true;
        }

        public void EndInjection()
        {
            _fixed?.Inject(0, 0);
            _float?.Inject(0, 0);
        }

        private void ResetControllers()
        {
            _fixed?.Reset(Settings.Fixed);
            _float?.Reset(Settings.Float);
        }
#else
        public SettingsBank Settings => _secondActive ? _second : _first;

        /// <summary>Fills the bank that is not in use, then switches over with one store. Returns whether it did.</summary>
        public bool Configure(Design design)
        {
            (_secondActive ? _first : _second).Load(design);
            Intrinsics.Fence();
            _secondActive ^= design.Complete;
            return design.Complete;
        }

        /// <summary>Takes the analyser's sine off the current reference.</summary>
        public void EndInjection()
        {
            _fixed.Inject(0, 0);
            _float.Inject(0, 0);
        }

        private void ResetControllers()
        {
            _fixed.Reset(Settings.Fixed);
            _float.Reset(Settings.Float);
        }
#endif

        /// <summary>Only while no step can run.</summary>
        public void Reset()
        {
            Converter.Clear();
            Converter.CompareA = 0;
            Converter.CompareB = 0;
            Converter.CompareC = 0;
            _sensors.Reset();
            ResetControllers();
        }

        /// <summary>From the ADC's <see cref="Adc.Inputs"/> to the channels that <see cref="Step"/> takes.</summary>
        public short[] Sort(short[] inputs)
        {
            if (!Settings.Map.Used)
            {
                return inputs;
            }

            short[] channels = _map.Sort(Settings.Map, inputs);
            Converter.Halt(_map.Hot ? Trip.Overtemperature : Trip.None);
            return channels;
        }

        public void Step(short[] adc)
        {
#if OWN_BUFFERS
            Heap.MakeRoom();
#endif
            SettingsBank settings = Settings;
            PeakCurrent = Adc.Largest(adc, Adc.Ia);
            if (!Converter.Armed)
            {
                _sensors.Reset();
            }
            else if (Guard(settings, adc))
            {
                Probe.Step(settings, adc, Converter);
                return;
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

        // Inline: it saves the interrupt a call.
        /// <summary>Judges the samples of an armed converter. Returns whether the probe is to run.</summary>
        private bool Guard(SettingsBank settings, short[] adc)
        {
            bool switching = Converter.Switching;
            Trip trip = SensorGuard.CheckLimits(settings.Sensors, adc, PeakCurrent);
            if (trip == Trip.None && !switching)
            {
                Prepare(settings, adc);
            }

            // A probe looks for sensors that may be wired in any way.
            if (trip == Trip.None && !Converter.Probing)
            {
                trip = _sensors.CheckSense(settings.Sensors, adc, this, switching);
            }

            Converter.Halt(trip);
            return Converter.Probing;
        }

        private void Prepare(SettingsBank settings, short[] adc)
        {
            if (!Converter.Contactor.Closed
                && Converter.Contactor.Wait(adc, settings.Sensors.LowVoltageCounts) > settings.Converter.DischargeSteps)
            {
                Converter.Halt(Trip.FilterCharged);
            }

            _sensors.Inductor.Rest(
                settings.Sensors.Inductor,
                adc,
                settings.UsesFloat ? _float.OffsetAlpha : _fixed.OffsetAlpha,
                settings.UsesFloat ? _float.OffsetBeta : _fixed.OffsetBeta);
        }
    }
}
