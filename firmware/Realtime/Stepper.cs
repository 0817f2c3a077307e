namespace Dcvoc.Firmware
{
    /// <summary>A step in each mode: where its samples come from, and the instruments around it.</summary>
    internal sealed class Stepper
    {
        /// <summary>The step in which the last request came.</summary>
        private int _heardAt;

        /// <summary>A trip of real power stays latched through HIL tests.</summary>
        private Trip _powerTrip;

        /// <summary>A step with real power has given its duties, and the rest of it is still to run.</summary>
        private bool _unfinished;

        public ControlUnit Unit { get; } = new ControlUnit();

        public Telemetry Telemetry { get; } = new Telemetry();

        public Scope Scope { get; } = new Scope();

        public TripRecorder Recorder { get; } = new TripRecorder();

        public Analyser Analyser { get; } = new Analyser();

        public SampleQueue Queue { get; } = new SampleQueue();

        public StreamPlant Plant { get; } = new StreamPlant();

        public Mode Mode { get; private set; }

        /// <summary>The steps since the mode was opened. It wraps.</summary>
        public int Steps { get; private set; }

        /// <summary>Whether <see cref="StreamStep"/> has a sample to use and room for its row.</summary>
        public bool StreamReady => Mode == Mode.Stream && Plant.Loaded && !Queue.Empty && !Telemetry.Full;

        /// <summary>
        /// Starts a mode from rest. Opening real power again changes only the telemetry, so a host can join a running converter.
        /// </summary>
        public void Open(Mode mode, int rowEvery)
        {
            if (mode != Mode.Power || Mode != Mode.Power)
            {
                Unit.Converter.Stop();
                _powerTrip = Mode == Mode.Power ? Unit.Converter.Trip : _powerTrip;
                Mode = Mode.Changing;
                Intrinsics.Fence();
                _unfinished = false;
                Intrinsics.Fence();
                Unit.Reset();
                Unit.Converter.Restore(mode == Mode.Power ? _powerTrip : Trip.None);
                Analyser.Cancel();
                Queue.Reset();
                Plant.Reset();
                Steps = 0;
            }

            Telemetry.Reset(rowEvery);
            Intrinsics.Fence();
            Mode = mode;
        }

        public void HostIsAlive() => _heardAt = Steps;

        // Inline: it saves the interrupt a call, and with it a register window.
        public void PowerDrive(short[] inputs)
        {
            SettingsBank settings = Unit.Settings;
            Unit.Drive(settings, Unit.Sort(settings, inputs));
            _unfinished = true;
        }

        // Inline: as above.
        public void PowerFinish(short[] inputs)
        {
            if (!_unfinished)
            {
                return;
            }

            _unfinished = false;
            SettingsBank settings = Unit.Settings;
            Finish(settings, inputs, Unit.Sorted(settings, inputs));
            if (Ints.Distance(_heardAt, Steps) > settings.LinkTimeoutSteps)
            {
                Unit.Converter.Halt(Trip.LinkLost);
            }

            // Counts to Q13. The peak is a magnitude, so it can be one more than the highest count.
            if (Telemetry.Tick(Ints.High(Unit.PeakCurrent * (InstrumentSettings.Unity / 2), 2 * settings.Instruments.Current)))
            {
                Unit.Report(settings, Telemetry);
            }
        }

        public void StreamStep()
        {
            if (!StreamReady)
            {
                Queue.Miss();
                return;
            }

            int alpha = Queue.Alpha;
            int beta = Queue.Beta;
            Queue.Take();
            if (Analyser.Target >= Injection.SourceD)
            {
                StepWithSourceInjection(alpha, beta);
            }
            else
            {
                Plant.Step(alpha, beta);
            }

            Step(Unit.Settings, Plant.Samples, Plant.Samples);
            Plant.Drive(Unit.Converter);
            if (Telemetry.Tick(Ints.ToShort(Plant.PeakCurrent)))
            {
                Telemetry.Put(
                    Plant.Alpha.Terminal, Plant.Beta.Terminal, Plant.Alpha.Line, Plant.Beta.Line, Unit.Frequency,
                    Unit.Converter.Flags);
            }
        }

        /// <summary>A whole step of a HIL test: the ADC's inputs, and the channels that they are sorted into.</summary>
        public void Step(SettingsBank settings, short[] inputs, short[] adc)
        {
            Unit.Drive(settings, adc);
            Finish(settings, inputs, adc);
        }

        // Inline: as above.
        private void Finish(SettingsBank settings, short[] inputs, short[] adc)
        {
            Unit.Finish(settings, adc);
            Steps = Ints.Next(Steps, 1);
            Recorder.Step(adc, Unit.Converter);
            if (Scope.Recording || Analyser.OnCurrent)
            {
                Unit.Observe(settings, Scope, Analyser, inputs, adc);
            }
        }

        /// <summary>The source becomes g·(1 + x + jy), and a signal's d and q are the parts of s·conj(g).</summary>
        private void StepWithSourceInjection(int alpha, int beta)
        {
            alpha = Ints.Limit(alpha, 2 * Ints.Unit);
            beta = Ints.Limit(beta, 2 * Ints.Unit);
            int x = Analyser.Along;
            int y = Analyser.Across;
            Plant.Step(alpha + Dot(x, y, alpha, -beta), beta + Dot(x, y, beta, alpha));
            PlantAxis a = Plant.Alpha;
            PlantAxis b = Plant.Beta;
            Analyser.Correlate(
                Dot(a.Terminal, b.Terminal, alpha, beta),
                Dot(a.Terminal, b.Terminal, -beta, alpha),
                Dot(a.Line, b.Line, alpha, beta),
                Dot(a.Line, b.Line, -beta, alpha));
        }

        private static int Dot(int x, int y, int alpha, int beta) => Fixed.Num.Mul(x, alpha) + Fixed.Num.Mul(y, beta);
    }
}
