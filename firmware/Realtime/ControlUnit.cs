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
            bool changesType = usesFloat ? _float == null : _fixed == null;
            if (changesType)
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
            }

            Heap.MakeRoom();
            _first.Load(design);
            if (changesType)
            {
                ResetControllers();
            }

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
            Converter.Compares[0] = 0;
            Converter.Compares[1] = 0;
            Converter.Compares[2] = 0;

            // The controllers start again at the first stage, as if the last had just run.
            _sensors.Reset(SlowStage.Judge);
            ResetControllers();
        }

        /// <summary>A whole step, from the ADC's <see cref="Adc.Inputs"/>.</summary>
        public void Step(short[] inputs)
        {
            SettingsBank settings = Settings;
            short[] adc = Sort(settings, inputs);
            Drive(settings, adc);
            Finish(settings, adc);
        }

        // Inline: it saves the interrupt a call.
        /// <summary>From the ADC's inputs to the channels that the step takes.</summary>
        public short[] Sort(SettingsBank settings, short[] inputs)
        {
            if (settings.Map.Used)
            {
                _map.Sort(settings.Map, inputs);
                Converter.Halt(_map.Hot ? Trip.Overtemperature : Trip.None);
            }

            return Sorted(settings, inputs);
        }

        /// <summary>What <see cref="Sort"/> gave for these inputs.</summary>
        public short[] Sorted(SettingsBank settings, short[] inputs) => settings.Map.Used ? _map.Channels : inputs;

        // Inline: as above.
        /// <summary>The first part of a step: the trips that one sample decides, and all that leads to the duties.</summary>
        public void Drive(SettingsBank settings, short[] adc)
        {
#if OWN_BUFFERS
            Heap.MakeRoom();
#endif
            PeakCurrent = Adc.Largest(adc, Adc.Ia);
            Converter.Halt(SensorGuard.CheckLimits(settings.Sensors, adc, PeakCurrent));
            if (Converter.Probing && Converter.Armed)
            {
                Probe.Step(settings, adc, Converter);
            }
            else if (settings.UsesFloat)
            {
                _float.Drive(adc, settings.Float, settings, Converter);
            }
            else
            {
                _fixed.Drive(adc, settings.Fixed, settings, Converter);
            }
        }

        /// <summary>
        /// The rest of the step, on the same samples. A board runs it while the next ones are being read, so a task may have
        /// armed, stopped or changed the settings since <see cref="Drive"/>.
        /// </summary>
        public void Finish(SettingsBank settings, short[] adc)
        {
            bool switching = Converter.Switching;
            if (!Converter.Armed)
            {
                _sensors.Reset(Stage);
            }
            else
            {
                if (!switching)
                {
                    Prepare(settings, adc);
                }

                // A probe looks for sensors that may be wired in any way.
                if (Converter.Probing)
                {
                    return;
                }

                Converter.Halt(_sensors.CheckSense(settings.Sensors, adc, this, switching));
            }

            if (settings.UsesFloat)
            {
                _float.Finish(settings.Float, settings, Converter);
            }
            else
            {
                _fixed.Finish(settings.Fixed, settings, Converter);
            }

            if (!switching)
            {
                // The controller may just have started, with duties of its own.
                _sensors.Inductor.Note(Converter);
            }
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
