using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The care at the limits, for any law on a <see cref="FormingSource"/>. The source leaves here the current that it would
    /// drive, and takes back a factor for that current and corrections for its voltage. Within the limits they do nothing.
    /// </summary>
    internal sealed class FormingLimits
    {
        /// <summary>The power limit holds the current at this part of i_max, so that the current limit stays out of it.</summary>
        public const Real PowerShare = (Real)(0.97 * Num.Unit);

        /// <summary>
        /// It leaves this part of i_max to the active current, whatever the reactive one takes. A resistive line in a deep sag
        /// needs some. 0.5 to 0.9 work.
        /// </summary>
        public const Real ActiveShare = (Real)(0.8 * Num.Unit);

        /// <summary>The corner of the power limit's integral, in rad/s. It is damped by 0.7 across 1 pu of reactance.</summary>
        public const int PowerCorner = 20;

        /// <summary>
        /// A bus under this is dead: it is what the sensors' offsets leave. One over <see cref="LiveVoltage"/> has come up.
        /// </summary>
        public const Real DeadVoltage = (Real)(0.1 * Num.Unit);

        /// <summary>Just under the lowest voltage set point.</summary>
        private const Real LiveVoltage = (Real)(0.75 * Num.Unit);

        /// <summary>The power limit moves the frequency by no more than a grid-following law could follow.</summary>
        private const Real MostTurn = (Real)(6.0 / FormingSource.HzUnit * Num.Unit);

        /// <summary>For each slow cycle: 0.4 s at 10 kHz, several times what the laws take to settle.</summary>
        private const Real Glide = (Real)(0.001 * Num.GainUnit);

        /// <summary>The current through the virtual impedance, before any limit.</summary>
        public Complex Wanted;

        /// <summary>The largest size of that current in this half cycle and in the last.</summary>
        private Real _peak;
        private Real _lastPeak;
        private int _cycles;

        /// <summary>Until a dead bus must have come up.</summary>
        private int _cyclesLeft;

        /// <summary>The power limit's integrals: for delivering, never above zero, and for charging, never below.</summary>
        private Real _down;
        private Real _up;

        /// <summary>The virtual impedance over a step. It glides to new settings, so that the law can keep its power.</summary>
        public Complex Decay { get; private set; }

        public Complex Drive { get; private set; }

        /// <summary>What the current is multiplied by. It is held over the cycle, so a sine stays a sine.</summary>
        public Real Share { get; private set; }

        /// <summary>To add to the law's frequency, in <see cref="FormingSource.HzUnit"/>.</summary>
        public Real Turn { get; private set; }

        /// <summary>To add to the law's change of |e|.</summary>
        public Real Rise { get; private set; }

        /// <summary>The most that |e| may be. It ramps up from a dead bus.</summary>
        public Real Ceiling { get; private set; }

        /// <summary>From a start into a dead bus until its voltage has come up.</summary>
        public bool Energising { get; private set; }

        /// <summary>
        /// Whether that start has failed: the bus takes all the current, or its voltage is late. dVOC raises no voltage at all
        /// across an inductive short circuit.
        /// </summary>
        public bool Overloaded => Energising && (Share < Maths.One || _cyclesLeft <= 0);

        public bool Limited => Share < Maths.One || _down < 0 || _up > 0;

        public void Reset(FormingLimitSettings k, Real voltage)
        {
            Decay = k.Decay;
            Drive = k.Drive;
            Wanted = Complex.Zero;
            _peak = 0;
            _lastPeak = 0;
            _cycles = 0;
            _down = 0;
            _up = 0;
            Share = Maths.One;
            Turn = 0;
            Rise = 0;
            Energising = voltage < 2 * DeadVoltage;
            _cyclesLeft = k.StartCycles;
            Ceiling = Energising ? Maths.Small : FormingSource.HighestVoltage;
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>Once a slow cycle, with the current that the limit has let through.</summary>
        public void Update(FormingLimitSettings k, GridObserver grid, Complex current)
        {
            // An unbalanced current's size peaks twice a cycle, and no phase is larger.
            Real size = Wanted.Magnitude;
            _cycles++;
            if (_cycles > k.HalfCycle)
            {
                _cycles = 0;
                _lastPeak = _peak;
                _peak = 0;
            }

            _peak = Maths.Max(_peak, size);
            Real peak = Maths.Max(_peak, _lastPeak);
            Share = peak > k.IMax ? Num.Mul(k.IMax, Maths.Reciprocal(peak)) : Maths.One;

            // The power limit turns the angle, with a PI loop on the current that is to spare in each direction.
            Real active = grid.Direction.TimesConjugate(current).Re;
            Real spare = Num.Mul(PowerShare, k.IMax) - size;
            Real least = Num.Mul(ActiveShare, k.IMax);
            Real above = Num.Scale(Maths.Max(spare, least - active), k.PowerTurn);
            Real below = Num.Scale(Maths.Max(spare, least + active), k.PowerTurn);
            _down = Maths.Clamp(_down + Num.Scale(above, k.PowerCorner), -MostTurn, 0);
            _up = Maths.Clamp(_up - Num.Scale(below, k.PowerCorner), 0, MostTurn);

            // Anti-windup: e is drawn back by the voltage across the impedance of the current that the limit cuts off.
            Complex excess = k.Impedance * (Wanted - current).Limit(FormingSource.CurrentBound);
            Turn = Maths.Min(_down + above, 0) + Maths.Max(_up - below, 0) - Num.Mul(excess.Im, k.UnwindTurn);
            Rise = -Num.Scale(excess.Re, k.UnwindRise);
        }

        // Inline: as above.
        /// <summary>Once a slow cycle, in another step: moves the impedance and a dead bus's ramp on.</summary>
        public void Advance(FormingLimitSettings k, GridObserver grid)
        {
            Decay += (k.Decay - Decay).Scale(Glide);
            Drive += (k.Drive - Drive).Scale(Glide);
            Ceiling = Maths.Min(Ceiling + k.RampStep, FormingSource.HighestVoltage);
            Energising = Energising && grid.Voltage < LiveVoltage;
            _cyclesLeft = Ints.Max(_cyclesLeft - 1, 0);
        }
    }

    // nanoCLR: the nominal frequency, the slow cycle and the reactance are above zero, and so is the ramp's time.
    internal sealed class FormingLimitSettings
    {
        /// <summary>How long a dead bus may take to come up, or 0 if it is not to be started.</summary>
        public int StartCycles;
        public int HalfCycle;
        public Complex Impedance;
        public Complex Decay;
        public Complex Drive;
        public Real IMax;
        public Real PowerTurn;
        public Real PowerCorner;
        public Real UnwindRise;
        public Real UnwindTurn;
        public Real RampStep;

        public void Load(Design design)
        {
            // The law's own voltage loop gets a second beyond the ramp.
            double rampS = design[Parameters.DeadBusRamp];
            StartCycles = design.Whole(0 < rampS ? (rampS + 1) / design.CycleS : 0);

            // A tenth more serves the lowest frequency.
            HalfCycle = design.Whole(0.55 / design[Parameters.NominalHz] / design.CycleS);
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
            IMax = design.Value(design[Parameters.IMax]);
            PowerTurn = design.Gain(FormingInfo.PowerLimitGain(design.Set) / Series.Turn / FormingSource.HzUnit);
            PowerCorner = design.Gain(FormingLimits.PowerCorner * design.CycleS);
            UnwindRise = design.Gain(design[Parameters.FormingUnwind] * design.CycleS);
            UnwindTurn = design.Value(design[Parameters.FormingUnwind] / Series.Turn / FormingSource.HzUnit);
            RampStep = design.Value(design.CycleS / Series.Max(rampS, FormingInfo.ShortestRampS));
        }
    }
}
