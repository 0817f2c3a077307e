using System.Runtime.CompilerServices;
using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>One control step: <see cref="Drive"/> leads from the samples to the duties, and the rest follows.</summary>
    internal sealed partial class Controller
    {
        private readonly Angle _angle = new Angle();
        private readonly Feedback _now = new Feedback();
        private readonly Output _output = new Output();
        private readonly CurrentLoop _loop = new CurrentLoop();
        private readonly DcLoop _dc = new DcLoop();
        private readonly Laws _laws = new Laws();
        private SlowStage _stage = SlowStage.Grid;
        private bool _supported;
        private bool _saturated;
        private Complex _probe;

        /// <summary>The part of the current that an ordinary stop has left.</summary>
        private Real _remaining;

        /// <summary>Back to the state after power-up, so that equal tests give equal traces.</summary>
        public void Reset(Settings k)
        {
            _angle.Reset();
            _now.Measured.Reset();
            _now.Grid.Reset();
            Enter(k, SlowStage.Grid);
            _output.Frame.Reset();
            Inject(0, 0);
            Start(k);
        }

        /// <summary>Adds to the current reference, in Q26, until the next call.</summary>
        public void Inject(int d, int q) => _probe = new Complex(Num.FromQ26(d), Num.FromQ26(q));

        [MethodImpl(Intrinsics.DesktopCall)]
        public void Drive(short[] adc, Settings k, SettingsBank bank, Converter converter)
        {
            GridObserver grid = _now.Grid;
            _now.Measured.Step(k.Measurement, adc, _angle);
            grid.Step(k.Observer, _now.Measured.U);
            if (!converter.Switching)
            {
                return;
            }

            // Copied whole, a pair that was just written in halves stalls a desktop's processor.
            if (_supported)
            {
                _now.U = new Complex(grid.Positive.Re, grid.Positive.Im);
            }
            else
            {
                _now.U = k.Demand.Continuous ? _now.Measured.U - grid.Negative.Value : _now.Measured.U;
            }

            bool stopping = converter.Stopping;
            if (!stopping)
            {
                _laws.Step(k.Law, _now, _output);
            }

            // An ordinary stop takes the capacitor's current down too, since cutting even that would ring a weak line.
            Complex bridge = _output.Current + _now.Support.Budget.Negative + _probe + CurrentLoop.Capacitor(k.Loop, grid);
            _loop.Step(k.Loop, _now.Measured, grid, stopping ? _remaining * bridge : bridge);
            _saturated = Modulate(k, bank, converter, _loop.Voltage);
        }

        [MethodImpl(Intrinsics.DesktopCall)]
        public void Finish(Settings k, SettingsBank bank, Converter converter)
        {
            if (_stage == SlowStage.Grid)
            {
                _now.Grid.Update(k.Observer, _output.Frame.FrameHz);
            }

            if (converter.Switching)
            {
                _loop.Integrate(k.Loop, _now.Grid, _saturated);
                RunStage(k, bank, converter);
            }
            else
            {
                Follow(k, bank, converter);
            }

            _angle.Advance(_output.Frame.PhaseStep(k.Frame));
            Enter(k, _stage + 1);
        }

        private void Enter(Settings k, SlowStage stage)
        {
            // A cycle that has just become shorter keeps its place among the guards' turns.
            _stage = stage <= k.LastStage ? stage : (SlowStage)(stage - k.LastStage);
            _now.Slot = _stage < k.LastStage ? (int)_stage : 0;
        }

        // Inline: it has one caller.
        /// <summary>Gates on: this step's share of the slow work, first the shared blocks' and then the law's.</summary>
        private void RunStage(Settings k, SettingsBank bank, Converter converter)
        {
            GridObserver grid = _now.Grid;
            Demand demand = _now.Demand;
            if (_stage == SlowStage.Grid)
            {
                if (k.Demand.Firm)
                {
                    demand.P = _dc.Update(k.Dc, _now.Measured.Dc, grid.Voltage);
                }

                _loop.Adopt(k.Loop);
                converter.Report(demand.Sag > 0 || demand.Swell > 0, converter.Stopping ? Limiter.Ramp : ActiveLimiter());
            }
            else if (_stage == SlowStage.Demand)
            {
                demand.Update(k.Demand, grid.Voltage);

                // A dead bus that is still coming up has no undervoltage.
                Real voltage = _output.Forming.Energising ? Maths.One : grid.Voltage;
                converter.Watch(bank.Converter, Num.ToQ26(voltage), Num.ToQ26(grid.DeviationHz));
                if (_supported != k.Support.On)
                {
                    // The rule has changed while running. The current stays as it is, and nothing of an old fault comes back.
                    _supported = k.Support.On;
                    _now.Support.Reset(grid);
                    _output.Release();
                }
            }
            else if (demand.Forming && !converter.Stopping)
            {
                LimitForming(k, converter);
            }

            if (_supported)
            {
                _now.Support.Run(_stage, k.Support, _now, _angle, _loop.Voltage, _output);
            }

            if (converter.Stopping)
            {
                Fade(k, converter);
            }
            else
            {
                _laws.SlowStep(_stage, k.Law, _now, _output);
            }
        }

        // Inline: as above.
        private void LimitForming(Settings k, Converter converter)
        {
            if (_stage == SlowStage.Law)
            {
                _output.Forming.Advance(k.Forming, _now.Grid);
            }
            else if (_stage == SlowStage.LawRest)
            {
                _output.Forming.Update(k.Forming, _now.Grid, _output.Current);
                converter.Halt(_output.Forming.Overloaded ? Trip.StartOverload : Trip.None);
            }
        }

        /// <summary>An ordinary stop. The law rests, and its last current fades in a frame that follows the voltage.</summary>
        private void Fade(Settings k, Converter converter)
        {
            _output.Frame.Hold(_now.Grid.DeviationHz);
            _remaining -= k.StopStep;
            if (_remaining <= 0)
            {
                converter.Stop();
            }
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

            if (_stage == SlowStage.Grid)
            {
                // To a converter that may start it, a dead bus is as good as a lock.
                Real negative = Maths.Abs(grid.Negative.Value.Re) + Maths.Abs(grid.Negative.Value.Im);
                bool dead = k.Forming.StartCycles > 0 && grid.Voltage + negative < FormingLimits.DeadVoltage;
                Complex found = dead ? new Complex(Maths.One, 0) : grid.Positive;
                bool plausible = _now.Measured.OffsetsPlausible;
                converter.Synchronise(bank.Converter, Num.ToQ26(found.Re), Num.ToQ26(found.Im), Num.ToQ26(negative), plausible);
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
            _output.Forming.Reset(k.Forming, _now.Grid.Voltage);
            _laws.Start(k.Law, _now);
            _loop.Reset(k.Loop, _now.Grid.Positive);
            _supported = k.Support.On;
            _saturated = false;
            _remaining = Maths.One;
        }

        private Limiter ActiveLimiter() =>
            _saturated || _now.Support.Absorbed > 0 ? Limiter.Voltage
            : _now.Support.Steering.Retreated ? Limiter.Retreat
            : _output.Limited || _output.Forming.Limited ? Limiter.Current
            : _output.Frame.Limited ? Limiter.Frequency
            : _output.Guard != Limiter.None ? _output.Guard
            : _now.Demand.Ramping || _output.Forming.Energising ? Limiter.Ramp
            : Limiter.None;

        private bool Modulate(Settings k, SettingsBank bank, Converter converter, Complex voltage) =>
            Modulator.Step(voltage * _angle.Rotor, _now.Measured.Dc, bank.Gates.PwmPeak, converter, k.Loop.Stretch);
    }
}
