using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// Makes the bridge current follow the law's line current plus the filter capacitor's: a PI loop in the controller's
    /// frame, an integrator for the negative sequence, decoupling, and most of the terminal voltage fed forward.
    /// </summary>
    internal sealed class CurrentLoop
    {
        // Bounds for the fixed-point range. None is reached before the modulator is at the edge of its hexagon.
        private const Real ErrorBound = (Real)(2 * Num.Unit);
        private const Real IntegralBound = (Real)(1.5 * Num.Unit);
        private const Real OutputBound = (Real)(4 * Num.Unit);

        /// <summary>How far the share that is fed forward moves in a slow cycle: slowly enough for the integrators.</summary>
        private const Real ShareStep = (Real)(0.0002 * Num.Unit);

        private readonly NegativePhasor _negative = new NegativePhasor();
        private readonly HarmonicDamper _damper = new HarmonicDamper();
        private Complex _integral;
        private Complex _forward;
        private Real _share;

        public Complex Error { get; private set; }

        /// <summary>The bridge voltage to apply, already advanced by the delay until it acts.</summary>
        public Complex Voltage { get; private set; }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>The capacitor's branch draws jB·(u⁺ − u⁻), and G·u⁺ in its damping resistor.</summary>
        public static Complex Capacitor(CurrentLoopSettings k, GridObserver grid) =>
            grid.Positive.Scale(k.FilterG) + (grid.Positive - grid.Negative.Value).Scale(k.FilterB).J;

        /// <summary>Starts at the terminal voltage, so that no current flows when the gates come on.</summary>
        public void Reset(CurrentLoopSettings k, Complex u)
        {
            _negative.Reset();
            _damper.Reset();
            _share = k.FeedForward;
            _forward = _share * u;
            _integral = u - _forward;
            Error = Complex.Zero;
            Voltage = u;
        }

        // Inline: as above.
        /// <summary>From the bridge current that is wanted to <see cref="Voltage"/>.</summary>
        public void Step(CurrentLoopSettings k, Measurement m, GridObserver grid, Complex wanted)
        {
            Complex e = (wanted - m.I).Limit(ErrorBound);
            Error = e;
            _forward += k.ForwardFilter * ((_share * m.U) - _forward);

            // v = K_p·e + ∫K_i·e dt + the voltage fed forward + jX·i
            Complex v = (k.Kp * e) + _integral + _negative.Value + _forward + m.I.Scale(k.FilterX).J;
            if (k.Damper.On)
            {
                v += _damper.Step(k.Damper, grid.Residual);
            }

            v = v.Limit(OutputBound);
            Voltage = v - v.Scale(k.DelayVersine) + v.Scale(k.DelaySine).J;
        }

        // Inline: as above.
        /// <summary>After the duties. Anti-windup: the integrators rest while the modulator is at its edge.</summary>
        public void Integrate(CurrentLoopSettings k, GridObserver grid, bool saturated)
        {
            Complex e = saturated ? Complex.Zero : Error;
            _integral = (_integral + e.Scale(k.Ki)).Limit(IntegralBound);
            _negative.Step(e.Scale(k.NegativeKi), grid.TurnSine, k.TurnVersine);
        }

        // Inline: as above.
        /// <summary>Once a slow cycle: takes up settings that have changed while running, with no step in the voltage.</summary>
        public void Adopt(CurrentLoopSettings k)
        {
            _share += Maths.Limit(k.FeedForward - _share, ShareStep);
            if (!k.Damper.On)
            {
                _damper.Reset();
            }
        }
    }

    internal sealed class CurrentLoopSettings
    {
        public readonly DamperSettings Damper = new DamperSettings();
        public Real Kp;
        public Real Ki;
        public Real NegativeKi;
        public Real FeedForward;
        public Real ForwardFilter;
        public Real FilterX;
        public Real FilterG;
        public Real FilterB;
        public Real DelaySine;
        public Real DelayVersine;
        public Real TurnVersine;
        public Real Stretch;

        public void Load(Design design)
        {
            Tuning tuning = design.Tuning;
            Kp = design.Value(tuning.CurrentKp);
            Ki = design.Gain(tuning.CurrentKi * design.StepS);
            NegativeKi = design.Gain(tuning.NegativeKi * design.StepS);
            FeedForward = design.Value(design[Parameters.FeedForward]);
            ForwardFilter = design.Value(tuning.ForwardFilter);
            FilterX = design.Gain(design[Parameters.FilterL]);
            FilterG = design.Gain(tuning.FilterG);
            FilterB = design.Gain(tuning.FilterB);
            DelaySine = design.Gain(Series.Sin(tuning.Omega * tuning.DelayS));
            DelayVersine = design.Gain(1 - Series.Cos(tuning.Omega * tuning.DelayS));
            TurnVersine = design.Gain(tuning.TurnVersine);
            Stretch = design.Value(tuning.Stretch);
            Damper.Load(design);
        }
    }
}
