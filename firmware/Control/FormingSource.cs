using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// What the grid-forming laws steer: a voltage e, along the frame's d axis, behind a virtual impedance. The current
    /// that would flow through that impedance goes to the same limiter and current loop as any other law's.
    /// <see cref="Start"/> puts <see cref="FormingLimits"/> around the law.
    /// </summary>
    internal sealed class FormingSource
    {
        /// <summary>A frequency is passed in units of this many hertz, to keep it in range.</summary>
        public const int HzUnit = 16;

        // Bounds for the fixed-point range, far beyond what a law asks for within its limits.
        public const Real HighestVoltage = (Real)(2 * Num.Unit);
        public const Real CurrentBound = (Real)(6 * Num.Unit);
        private const Real TurnBound = (Real)(1.5 * Num.Unit);

        private Complex _through;
        private Real _shown;

        /// <summary>|e|.</summary>
        public Real Voltage { get; private set; }

        public void Start(Feedback now)
        {
            now.Demand.Forming = true;
            _through = Complex.Zero;
            _shown = 0;
            Voltage = Maths.Clamp(now.Grid.Voltage, Maths.Small, HighestVoltage);
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>Once a slow cycle: the frequency above nominal in <see cref="HzUnit"/>, and the change of |e|.</summary>
        public void Steer(FormingSettings k, Output output, Real turn, Real rise)
        {
            FormingLimits limits = output.Forming;
            Voltage = Maths.Clamp(Voltage + rise + limits.Rise, Maths.Small, limits.Ceiling);
            turn = Maths.Limit(turn + limits.Turn, TurnBound);

            // Neither law has an integrator on frequency, so what the synchronising PLL left there goes.
            output.Frame.Step(-output.Frame.IntegralHz, turn * HzUnit);

            // |e| is the law's first signal, unless the law puts one of its own there.
            if (output.Signals[0] == _shown)
            {
                output.Signals[0] = Voltage;
                _shown = Voltage;
            }
        }

        // Inline: as for Steer.
        public void Step(FormingSettings k, Feedback now, Output output)
        {
            // L·di/dt = e − u − Z·i, over one step exactly. u⁻ is turned, so that it meets an inductor with little loss.
            FormingLimits limits = output.Forming;
            Complex across = new Complex(Voltage, 0) - now.Measured.U - (k.NegativeGain * now.Grid.Negative.Value);
            _through = ((limits.Decay * _through) + (limits.Drive * across)).Limit(CurrentBound);

            // The current loop's lag would let the virtual inductor ring with the filter capacitor. A conductance for
            // all but the fundamental damps that.
            Complex wanted = _through - (k.Damping * now.Grid.Residual);
            limits.Wanted = wanted;
            output.Limit(limits.Share * wanted, k.IMax);
        }
    }

    internal sealed class FormingSettings
    {
        public Real Damping;
        public Complex NegativeGain;
        public Real IMax;

        public void Load(Design design)
        {
            Damping = design.Value(design[Parameters.FormingDamping]);
            NegativeGain = new Complex(
                design.Value(FormingInfo.NegativeGain(design.Set, false)),
                design.Value(FormingInfo.NegativeGain(design.Set, true)));
            IMax = design.Value(design[Parameters.IMax]);
        }
    }
}
