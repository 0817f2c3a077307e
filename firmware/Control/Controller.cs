namespace Dcvoc.Firmware.Fixed
{
    /// <summary>One control step: <see cref="Drive"/> leads from ADC counts to compare values, and then the rest follows.</summary>
    internal sealed partial class Controller
    {
        private readonly Angle _angle = new Angle();
        private readonly Feedback _now = new Feedback();
        private readonly Output _output = new Output();
        private readonly CurrentLoop _loop = new CurrentLoop();
        private readonly DcLoop _dc = new DcLoop();
        private readonly Laws _laws = new Laws();
        private bool _saturated;
        private Complex _probe;

        /// <summary>Back to the state after power-up, so that equal tests give equal traces.</summary>
        public void Reset(Settings k)
        {
            _angle.Reset();
            _now.Measured.Reset();
            _now.Grid.Reset();
            _now.Enter(SlowStage.Grid, k.LastStage);
            _output.Frame.Reset();
            Inject(0, 0);
            Start(k);
        }

        /// <summary>Adds to the current reference, in Q26, until the next call.</summary>
        public void Inject(int d, int q) => _probe = new Complex(Num.FromQ26(d), Num.FromQ26(q));

        public void Drive(short[] adc, Settings k, SettingsBank bank, Converter converter)
        {
            _now.Measured.Step(k.Measurement, adc, _angle);
            _now.Grid.Step(k.Observer, _now.Measured.U);
            if (_now.Stage == SlowStage.Grid)
            {
                _now.Grid.Update(k.Observer, _output.Frame.FrameHz);
            }

            if (converter.Switching)
            {
                Control(k, bank, converter);
            }
        }

        public void Finish(Settings k, SettingsBank bank, Converter converter)
        {
            if (!converter.Switching)
            {
                Follow(k, bank, converter);
            }
            else if (_now.Stage == SlowStage.Demand)
            {
                converter.Watch(bank.Converter, Num.ToQ26(_now.Grid.Voltage), Num.ToQ26(_now.Grid.DeviationHz));
            }
            else if (_now.Stage == SlowStage.Grid)
            {
                converter.Report(_now.Demand.Sag > 0 || _now.Demand.Swell > 0, ActiveLimiter(k.Support.On));
            }

            _angle.Advance(_output.Frame.PhaseStep(k.Frame));
            _now.Enter(_now.Stage + 1, k.LastStage);
        }

        /// <summary>Gates off: follow the grid, and when armed, calibrate and wait for a lock.</summary>
        private void Follow(Settings k, SettingsBank bank, Converter converter)
        {
            GridObserver grid = _now.Grid;
            _output.Current = Complex.Zero;
            _output.Frame.Align(k.Frame, grid, _now.Measured.U - grid.Negative.Value);
            if (converter.State != ConverterState.Synchronising)
            {
                return;
            }

            if (converter.Calibrating(bank.Converter))
            {
                _now.Measured.Calibrate(k.Measurement, grid.Residual * _angle.Rotor);
            }

            if (_now.Stage == k.LastStage)
            {
                int negative = Num.ToQ26(Maths.Abs(grid.Negative.Value.Re) + Maths.Abs(grid.Negative.Value.Im));
                bool plausible = _now.Measured.OffsetsPlausible;
                converter.Synchronise(
                    bank.Converter, Num.ToQ26(grid.Positive.Re), Num.ToQ26(grid.Positive.Im), negative, plausible);
                if (converter.Switching)
                {
                    Start(k);
                    Modulate(k, bank, converter, grid.Positive);
                }
            }
        }

        private void Start(Settings k)
        {
            _now.Demand.Reset(_now.Grid.Voltage);
            _now.Support.Reset(_now.Grid);
            _dc.Reset(_now.Measured.Dc);
            _output.Reset();
            _laws.Start(k.Law, _now);
            _loop.Reset(k.Loop, _now.Grid.Positive);
            _saturated = false;
        }

        private void Control(Settings k, SettingsBank bank, Converter converter)
        {
            GridObserver grid = _now.Grid;
            Demand demand = _now.Demand;
            Complex added = _probe;
            if (k.Support.On)
            {
                _now.U = grid.Positive;
                _now.Support.Step(k.Support, _now, _angle, _loop.Voltage, _output);
                added += _now.Support.Budget.Negative;
            }
            else
            {
                _now.U = k.Demand.Continuous ? _now.Measured.U - grid.Negative.Value : _now.Measured.U;
            }

            if (_now.Stage == SlowStage.Demand)
            {
                demand.Update(k.Demand, grid.Voltage);
            }
            else if (_now.Stage == SlowStage.Grid && k.Demand.Firm)
            {
                demand.P = _dc.Update(k.Dc, _now.Measured.Dc, grid.Voltage);
            }

            _laws.Step(k.Law, _now, _output);
            _loop.Step(k.Loop, _now.Measured, grid, _output.Current + added, _saturated);
            _saturated = Modulate(k, bank, converter, _loop.Voltage);
        }

        private Limiter ActiveLimiter(bool supports) =>
            _saturated || (supports && _now.Support.Absorbed > 0) ? Limiter.Voltage
            : supports && _now.Support.Steering.Retreated ? Limiter.Retreat
            : _output.Limited ? Limiter.Current
            : _output.Frame.Limited ? Limiter.Frequency
            : _output.Guard != Limiter.None ? _output.Guard
            : _now.Demand.Ramping ? Limiter.Ramp
            : Limiter.None;

        private bool Modulate(Settings k, SettingsBank bank, Converter converter, Complex voltage) =>
            Modulator.Step(voltage * _angle.Rotor, _now.Measured.Dc, bank.Gates.PwmPeak, converter, k.Loop.Stretch);
    }
}
