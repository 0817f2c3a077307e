using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The ride-through, a block around a grid-following law whose <c>LawInfo.UsesSupport</c> asks for it. The law calls
    /// <see cref="Plan"/> and delivers that admittance. This block adds the rest of the reactive current that the codes ask
    /// for and the negative-sequence current, keeps each phase within its limit, sets the frame's frequency in a deep sag,
    /// and relieves a DC link that is short of voltage.
    /// </summary>
    internal sealed class GridSupport
    {
        /// <summary>The highest current limit.</summary>
        public const Real CurrentBound = (Real)(2 * Num.Unit);

        /// <summary>
        /// The most susceptance by which the support is asked for. It resonates only with a line of 2 pu, so it has an
        /// equilibrium on any grid. What the codes ask beyond it is <see cref="Missing"/>.
        /// </summary>
        private const Real MostSusceptance = (Real)(0.5 * Num.Unit);

        /// <summary>
        /// Leaning takes the sum of the active and the reactive current no higher than this: the default limit's circle, where
        /// the reactive one is 0.7 to 1 pu. A slip may overshoot the lean that it needs, which would crowd that current out.
        /// </summary>
        private const Real MostSum = (Real)(1.75 * Num.Unit);

        /// <summary>A larger lack of bridge voltage is a fault's edge, which must not wind the relief up.</summary>
        private const Real ExcessBound = (Real)(0.5 * Num.Unit);

        public readonly PhaseBudget Budget = new PhaseBudget();
        public readonly Steering Steering = new Steering();
        public readonly FrequencyMemory Frequency = new FrequencyMemory();

        /// <summary>The reactive current asked for, before it shares the limit with the negative sequence.</summary>
        private Real _wanted;
        private Real _missing;
        private Real _extraReactive;

        /// <summary>The admittance to deliver is G − jB.</summary>
        public Real G { get; private set; }

        public Real B { get; private set; }

        /// <summary>The reactive current that the admittance leaves undelivered. It is zero after a retreat.</summary>
        public Real Missing => Steering.Retreated ? 0 : _missing;

        /// <summary>The most active current that leaning may add to the admittance's.</summary>
        public Real MostLeaning { get; private set; }

        /// <summary>The reactive power taken off the set point, so that the bridge voltage stays within the DC link's.</summary>
        public Real Absorbed { get; set; }

        public void Reset(GridObserver grid)
        {
            Budget.Reset();
            Steering.Reset(grid);
            Frequency.Reset(grid.DeviationHz);
            _wanted = 0;
            _missing = 0;
            _extraReactive = 0;
            MostLeaning = 0;
            G = 0;
            B = 0;
            Absorbed = 0;
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>Once a step, after the duties, with the bridge voltage that they make.</summary>
        public void Run(SlowStage stage, SupportSettings k, Feedback now, Angle frame, Complex bridge, Output output)
        {
            if (stage == SlowStage.Steer)
            {
                Frequency.Update(k, now.Grid.DeviationHz, Steering);
                if (k.Steers)
                {
                    Steer(k, now.Grid, output);
                }
            }
            else if (stage == SlowStage.Negative)
            {
                Budget.Follow(k, now.Grid, frame.Rotor, _wanted);
            }
            else if (stage == SlowStage.Room)
            {
                Budget.Allot(k, output.Current, frame.Rotor);
                output.Confine(Budget.Room);
            }
            else if (stage == SlowStage.Judge)
            {
                // It rises three times as fast as it falls, so on an unbalanced grid it heeds the peaks.
                Real excess = Maths.Limit(bridge.Magnitude - Num.Mul(now.Measured.Dc, k.Reach), ExcessBound);
                Absorbed = Maths.Clamp(Absorbed + Num.Scale(excess > 0 ? excess * 3 : excess, k.Relief), 0, CurrentBound);
                Steering.Judge(k, now.Demand.Sag);
            }

            Budget.Turn(k, now.Grid);
        }

        /// <summary>This much reactive current with the active current that leans it, against the voltage.</summary>
        public Complex Extra(Real reactive) => new Complex(Maths.Min(Num.Mul(Steering.Lean, reactive), MostLeaning), -reactive);

        // Inline: as for Run.
        /// <summary>From the demand. Unless <paramref name="exact"/>, the power goes with the voltage squared.</summary>
        public void Plan(Demand demand, GridObserver grid, bool exact)
        {
            Real perPower = Num.Mul(Num.Mul(exact ? demand.Weight : Maths.One, demand.Fade), grid.Voltage);

            // The codes ask for no more than the rated current.
            Real set = Maths.Limit(Num.Mul(demand.Q - Absorbed, perPower), CurrentBound);
            _wanted = Maths.Clamp(set + demand.Support, -CurrentBound, Maths.Max(set, Maths.One));
            Real reactive = Num.Mul(_wanted, Budget.Share);

            // In a sag, or short of DC voltage, the active current gives way. The circle √(room² − reactive²) would waste
            // less than this straight line, but its infinite slope at the end makes a weak grid ring. It comes in
            // over 0.1 pu, so nothing jumps at the threshold.
            Real active = demand.Firm ? FirmCurrent(demand.P, grid) : Num.Mul(demand.P, perPower);
            Real left = 2 * Maths.Max(Budget.Room - Maths.Abs(reactive), 0);
            active -= Num.Mul(Maths.Min((demand.Sag + Absorbed) * 10, Maths.One), active - Maths.Limit(active, left));

            MostLeaning = Maths.Max(MostSum - reactive - active, 0);

            // Under 1/8 pu the admittance stops growing, to stay in range.
            Real inverse = Maths.Min(grid.InverseVoltage, 8 * Maths.One);
            G = Num.Mul(active, inverse);
            B = Maths.Min(Num.Mul(reactive, inverse), Maths.Max(Num.Mul(set, inverse), MostSusceptance));
            _missing = Maths.Clamp(reactive - Num.Mul(B, grid.Voltage), 0, Maths.One);
        }

        // Inline: as for Run.
        /// <summary>i₀ = (lean − j)·m·exp(jθ), where m is the missing current, filtered, and θ follows the voltage.</summary>
        private void Steer(SupportSettings k, GridObserver grid, Output output)
        {
            Steering.Turn(grid, Steering.Deep ? k.CycleS * Steering.DeepRate : k.Steering);
            _extraReactive += Num.Scale(Missing - _extraReactive, k.ExtraFilter);
            output.Add(Extra(_extraReactive) * Steering.Direction);
            output.Frame.Held = false;
            if (Steering.Deep)
            {
                output.Frame.Hold(Frequency.Hz);
            }
        }

        /// <summary>The current that carries this power at this voltage, up to a conductance of 2 pu.</summary>
        private static Real FirmCurrent(Real power, GridObserver grid) =>
            Maths.Limit(Num.Mul(power, Maths.Min(grid.InverseVoltage, 2 * Maths.One)), 2 * grid.Voltage);
    }

    // nanoCLR: a valid set has a slow cycle above zero.
    internal sealed class SupportSettings
    {
        public bool On;
        public bool Steers;
        public int CalmCycles;
        public Real IMax;
        public Real TurnVersine;
        public Complex NegativeGain;
        public Real NegativeFilter;
        public Real Reach;
        public Real Relief;
        public Real Steering;
        public Real ExtraFilter;
        public Real CycleS;

        public void Load(Design design)
        {
            Tuning tuning = design.Tuning;
            On = design.Flag(tuning.Supports);

            // Longer than the voltage stays up in a slip. 0.05 to 0.2 s work.
            CalmCycles = design.Whole(0.05 / design.CycleS);
            IMax = design.Value(design[Parameters.IMax]);
            TurnVersine = design.Gain(tuning.TurnVersine);
            NegativeGain = new Complex(
                design.Value(design[Parameters.KNegative] * Series.Cos(tuning.NegativeAngle)),
                design.Value(design[Parameters.KNegative] * Series.Sin(tuning.NegativeAngle)));
            NegativeFilter = design.Gain(tuning.NegativeRate * design.CycleS);
            Reach = design.Value(tuning.Reach);
            Relief = design.Gain(Tuning.ReliefRate * design.CycleS);
            double steering = LawInfo.Of(design.Set).SteeringRate(design.Set);
            Steers = design.Flag(0 < steering);
            Steering = design.Gain(steering * design.CycleS);
            ExtraFilter = design.Gain(tuning.SupportRate * design.CycleS);
            CycleS = design.Gain(design.CycleS);
        }
    }
}
