using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// What the grid-forming laws steer: a voltage e, along the frame's d axis, behind a virtual impedance. The current
    /// that would flow through that impedance goes to the same limiter and current loop as any other law's.
    /// </summary>
    internal sealed class FormingSource
    {
        /// <summary>A frequency is passed in units of this many hertz, to keep it in range.</summary>
        public const int HzUnit = 16;

        public const Real HighestVoltage = (Real)(2 * Num.Unit);

        private const Real TurnBound = (Real)(1.5 * Num.Unit);
        private const Real CurrentBound = (Real)(6 * Num.Unit);

        private Complex _through;
        private Complex _cut;
        private Real _shown;

        /// <summary>|e|.</summary>
        public Real Voltage { get; private set; }

        public void Start(Feedback now)
        {
            _through = Complex.Zero;
            _cut = Complex.Zero;
            _shown = 0;
            Voltage = Maths.Clamp(now.Grid.Voltage, Maths.Small, HighestVoltage);
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>Once a slow cycle: the frequency above nominal in <see cref="HzUnit"/>, and the change of |e|.</summary>
        public void Steer(FormingSettings k, Output output, Real turn, Real rise)
        {
            // Anti-windup: e is drawn back by the voltage across the impedance of the current that the limit cuts off.
            Complex excess = k.Impedance * _cut;
            Voltage = Maths.Clamp(Voltage + rise - Num.Scale(excess.Re, k.UnwindRise), Maths.Small, HighestVoltage);
            turn = Maths.Limit(turn - Num.Mul(excess.Im, k.UnwindTurn), TurnBound);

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
            // L·di/dt = e − u − Z·i, over one step exactly.
            Complex across = new Complex(Voltage, 0) - now.Measured.U;
            _through = ((k.Decay * _through) + (k.Drive * across)).Limit(CurrentBound);

            // The current loop's lag would let the virtual inductor ring with the filter capacitor. A conductance for
            // all but the fundamental damps that.
            Complex wanted = _through - (k.Damping * now.Grid.Residual);
            output.Limit(wanted, k.IMax);
            _cut = (wanted - output.Current).Limit(CurrentBound);
        }
    }

    // nanoCLR: the range of the virtual reactance excludes zero.
    internal sealed class FormingSettings
    {
        public Complex Impedance;
        public Complex Decay;
        public Complex Drive;
        public Real Damping;
        public Real UnwindRise;
        public Real UnwindTurn;
        public Real IMax;

        public void Load(Design design)
        {
            double r = design[Parameters.FormingR];
            double x = design[Parameters.FormingX];
            Impedance = new Complex(design.Value(r), design.Value(x));

            // Decay = exp(−Z·ω0·Ts/X) and Drive = (1 − Decay)/Z.
            double angle = design.Tuning.Omega * design.StepS;
            double re = Series.Exp(-angle * r / x) * Series.Cos(angle);
            double im = -Series.Exp(-angle * r / x) * Series.Sin(angle);
            double squared = (r * r) + (x * x);
            Decay = new Complex(design.Value(re), design.Value(im));
            Drive = new Complex(
                design.Value((((1 - re) * r) - (im * x)) / squared), design.Value(((-im * r) - ((1 - re) * x)) / squared));
            Damping = design.Value(design[Parameters.FormingDamping]);
            UnwindRise = design.Gain(design[Parameters.FormingUnwind] * design.CycleS);
            UnwindTurn = design.Value(design[Parameters.FormingUnwind] / Series.Turn / FormingSource.HzUnit);
            IMax = design.Value(design[Parameters.IMax]);
        }
    }
}
