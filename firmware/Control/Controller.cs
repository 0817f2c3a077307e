using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// One control step, from ADC counts to compare values. What changes slowly is spread over a cycle of four steps,
    /// which keeps the longest step short. <c>k</c> is indexed by <see cref="Coef"/> and <c>n</c> by <see cref="Word"/>.
    /// </summary>
    internal sealed class Controller
    {
        /// <summary>Under the continuous rule the PLL integrator rests in a sag deeper than this.</summary>
        public const Real HoldSag = (Real)(0.2 * Num.Unit);

        private readonly Angle _frame = new Angle();
        private readonly Measurement _measured = new Measurement();
        private readonly GridObserver _grid = new GridObserver();
        private readonly Synchroniser _frequency = new Synchroniser();
        private readonly Demand _demand = new Demand();
        private readonly Reference _reference = new Reference();
        private readonly Oscillator _oscillator = new Oscillator();
        private readonly PllBaseline _baseline = new PllBaseline();
        private readonly CurrentLoop _loop = new CurrentLoop();
        private int _slot;
        private bool _saturated;
        private Real _id;
        private Real _iq;
        private Real _probeD;
        private Real _probeQ;

        /// <summary>Back to the state after power-up, so that equal tests give equal traces.</summary>
        public void Reset(Real[] k)
        {
            _frame.Reset();
            _measured.Reset();
            _grid.Reset();
            _frequency.Reset();
            _slot = 0;
            Inject(0, 0);
            Start(k);
        }

        /// <summary>Adds to the current reference, in Q26, until the next call.</summary>
        public void Inject(int d, int q)
        {
            _probeD = Num.FromQ26(d);
            _probeQ = Num.FromQ26(q);
        }

        public void Step(short[] adc, Real[] k, int[] n, Converter converter)
        {
            _measured.Step(adc, k, _frame);
            _grid.Step(k, _measured.Ud, _measured.Uq);
            _slot = (_slot + 1) & (Word.SlowCycle - 1);
            if (_slot == 1)
            {
                _grid.Update(k, _frequency.FrameHz);
            }

            if (converter.Switching)
            {
                Drive(k, n, converter);
            }
            else
            {
                Follow(k, n, converter);
            }

            _frame.Advance(n[Word.PhaseStep] + Num.ToQ26(Num.Scale(_frequency.FrameHz, k[Coef.HzToPhase])));
        }

        /// <summary>A signal in Q26, for the instruments.</summary>
        public int Read(Signal signal, Real[] k)
        {
            Measurement m = _measured;
            Real b = k[Coef.FilterB];
            Real value = 0;
            switch (signal)
            {
                case Signal.Ua: value = m.UAlpha; break;
                case Signal.Ub: value = Maths.TimesSin60(m.UBeta) - Num.Half(m.UAlpha); break;
                case Signal.Uc: value = -Maths.TimesSin60(m.UBeta) - Num.Half(m.UAlpha); break;
                case Signal.Ia: value = m.IAlpha; break;
                case Signal.Ib: value = Maths.TimesSin60(m.IBeta) - Num.Half(m.IAlpha); break;
                case Signal.Ic: value = -Maths.TimesSin60(m.IBeta) - Num.Half(m.IAlpha); break;
                case Signal.Ud: value = m.Ud; break;
                case Signal.Uq: value = m.Uq; break;
                case Signal.Id: value = m.Id; break;
                case Signal.Iq: value = m.Iq; break;
                case Signal.IdRef: value = _id; break;
                case Signal.IqRef: value = _iq; break;
                case Signal.ErrorD: value = _loop.ErrorD; break;
                case Signal.ErrorQ: value = _loop.ErrorQ; break;
                case Signal.P: value = Num.Mul(m.Ud, m.Id) + Num.Mul(m.Uq, m.Iq); break;
                case Signal.Q: value = Num.Mul(m.Uq, m.Id + Num.Scale(m.Uq, b)) - Num.Mul(m.Ud, m.Iq - Num.Scale(m.Ud, b)); break;
                case Signal.Voltage: value = _grid.Voltage; break;
                case Signal.Dc: value = m.Dc; break;
                case Signal.Frequency: value = Num.Half(Num.Half(_grid.DeviationHz)); break;
                case Signal.UBeta: value = m.UBeta; break;
                case Signal.LineAlpha: value = m.IAlpha + Num.Scale(m.UBeta, b); break;
                case Signal.LineBeta: value = m.IBeta - Num.Scale(m.UAlpha, b); break;
            }

            return Num.ToQ26(value);
        }

        /// <summary>Gates off: follow the grid, and when armed, calibrate and wait for a lock.</summary>
        private void Follow(Real[] k, int[] n, Converter converter)
        {
            _id = 0;
            _iq = 0;
            _frequency.Align(k, _grid, _measured.Ud - _grid.Negative.D, _measured.Uq - _grid.Negative.Q);
            if (converter.State != ConverterState.Synchronising)
            {
                return;
            }

            if (converter.Calibrating(n))
            {
                Real d = _grid.ResidualD;
                Real q = _grid.ResidualQ;
                _measured.Calibrate(k, _frame.Alpha(d, q), _frame.Beta(d, q));
            }

            if (_slot == 0)
            {
                int negative = Num.ToQ26(Maths.Abs(_grid.Negative.D) + Maths.Abs(_grid.Negative.Q));
                bool plausible = _measured.OffsetsPlausible;
                converter.Synchronise(n, Num.ToQ26(_grid.PositiveD), Num.ToQ26(_grid.PositiveQ), negative, plausible);
                if (converter.Switching)
                {
                    Start(k);
                    Modulate(n, converter, _grid.PositiveD, _grid.PositiveQ);
                }
            }
        }

        private void Start(Real[] k)
        {
            _demand.Reset(_grid.Voltage);
            _reference.Reset();
            _oscillator.Reset();
            _baseline.Reset();
            _loop.Reset(k, _grid.PositiveD, _grid.PositiveQ);
            _saturated = false;
        }

        private void Drive(Real[] k, int[] n, Converter converter)
        {
            // The published law sees the voltage as it is. The continuous one sees no negative sequence, so it drives none.
            Real ud = _measured.Ud;
            Real uq = _measured.Uq;
            bool continuous = n[Word.Lvrt] == (int)LvrtRule.Continuous;
            if (continuous)
            {
                ud -= _grid.Negative.D;
                uq -= _grid.Negative.Q;
            }

            if (_slot == 2)
            {
                _demand.Update(k, n, _grid.Voltage);
            }

            bool limited;
            if (n[Word.Law] == (int)ControlLaw.Dcvoc)
            {
                if (_slot == 3)
                {
                    _reference.UpdateAdmittance(k, n, _demand, _grid);
                }
                else if (_slot == 0)
                {
                    _reference.UpdateCoefficients(k, n, _demand);
                }

                Real change = _oscillator.Step(k, _reference, ud, uq);
                _frequency.Step(continuous && _demand.Sag > HoldSag ? 0 : change, 0);
                _id = _oscillator.Id;
                _iq = _oscillator.Iq;
                limited = _oscillator.Limited;
            }
            else
            {
                if (_slot == 3)
                {
                    _baseline.Update(k, n, _demand);
                }

                _baseline.Step(k, _frequency, ud, uq, _measured);
                _id = _baseline.Id;
                _iq = _baseline.Iq;
                limited = _baseline.Limited;
            }

            _loop.Step(k, _measured, _grid, _id + _probeD, _iq + _probeQ, _saturated);
            _saturated = Modulate(n, converter, _loop.Vd, _loop.Vq);
            if (_slot == 2)
            {
                converter.Watch(n, Num.ToQ26(_grid.Voltage), Num.ToQ26(_grid.DeviationHz));
            }
            else if (_slot == 3)
            {
                converter.Report(_demand.Sag > 0 || _demand.Swell > 0, ActiveLimiter(limited));
            }
        }

        private Limiter ActiveLimiter(bool currentLimited) =>
            _saturated ? Limiter.Voltage
            : currentLimited ? Limiter.Current
            : _frequency.Limited ? Limiter.Frequency
            : _reference.Raised ? Limiter.Resistance
            : _demand.Ramping ? Limiter.Ramp
            : Limiter.None;

        private bool Modulate(int[] n, Converter converter, Real vd, Real vq) =>
            Modulator.Step(_frame.Alpha(vd, vq), _frame.Beta(vd, vq), _measured.Dc, n[Word.PwmPeak], converter);
    }
}
