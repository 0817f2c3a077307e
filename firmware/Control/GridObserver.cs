using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>Separates the terminal voltage into its two sequences, and estimates its magnitude and frequency.</summary>
    internal sealed class GridObserver
    {
        /// <summary>Below this there is no grid angle worth following.</summary>
        private const Real FrequencyFloor = (Real)(0.3 * Num.Unit);

        public NegativePhasor Negative { get; } = new NegativePhasor();

        public Complex Positive { get; private set; }

        /// <summary>What neither sequence explains.</summary>
        public Complex Residual { get; private set; }

        /// <summary>The positive sequence over its magnitude, as of the last slow cycle.</summary>
        public Complex Direction { get; private set; }

        /// <summary>The magnitude of the positive sequence.</summary>
        public Real Voltage { get; private set; }

        public Real InverseVoltage { get; private set; }

        /// <summary>The voltage's frequency less the nominal one.</summary>
        public Real DeviationHz { get; private set; }

        /// <summary>sin 2ωTs at the present frequency, as a gain.</summary>
        public Real TurnSine { get; private set; }

        public void Reset()
        {
            Negative.Reset();
            Direction = Complex.Zero;
            Positive = Complex.Zero;
            Voltage = 0;
            InverseVoltage = 0;
            DeviationHz = 0;
            TurnSine = 0;
        }

        /// <summary>du⁺/dt = k·r and du⁻/dt = −j2ω·u⁻ + k·r, with r = u − u⁺ − u⁻ and k = ω/√2.</summary>
        public void Step(ObserverSettings k, Complex u)
        {
            Residual = u - Positive - Negative.Value;
            Complex add = Residual.Scale(k.Gain);
            Positive += add;
            Negative.Step(add, TurnSine, k.TurnVersine);
        }

        /// <summary>Once a slow cycle. The frequency is the frame's, plus the turn of u⁺ within the frame.</summary>
        public void Update(ObserverSettings k, Real frameHz)
        {
            frameHz = Maths.Limit(frameHz, Synchroniser.FrequencyBoundHz);
            Voltage = Maths.Min(Positive.Magnitude, Measurement.VoltageBound);
            InverseVoltage = Maths.Reciprocal(Voltage);
            Complex direction = InverseVoltage * Positive;
            if (Voltage > FrequencyFloor)
            {
                Real turn = Maths.Limit(direction.TimesConjugate(Direction).Im, k.TurnBound);
                DeviationHz += Num.Scale(frameHz + Num.Mul(turn * 32, k.TurnToHz) - DeviationHz, k.FrequencyFilter);
            }

            Direction = direction;
            TurnSine = k.TurnSine + Num.AsGain(Num.Scale(frameHz, k.TurnPerHz));
        }
    }

    // nanoCLR: a valid set has a slow cycle above zero.
    internal sealed class ObserverSettings
    {
        public Real Gain;
        public Real TurnSine;
        public Real TurnVersine;
        public Real TurnPerHz;
        public Real TurnBound;
        public Real TurnToHz;
        public Real FrequencyFilter;

        public void Load(Design design)
        {
            double angle = design.Tuning.Omega * design.StepS;
            Gain = design.Gain(design.Tuning.Observer * design.StepS);
            TurnSine = design.Gain(Series.Sin(2 * angle));
            TurnVersine = design.Gain(design.Tuning.TurnVersine);
            TurnPerHz = design.Gain(2 * Series.Turn * design.StepS * Series.Cos(2 * angle));

            // A turn of over 8 Hz within the frame is a phase jump. The 32 keeps the factor to hertz in range.
            TurnBound = design.Value(8 * Series.Turn * design.CycleS);
            TurnToHz = design.Value(1 / (32 * Series.Turn * design.CycleS));

            // Two cycles: it leaves a twenty-fifth of the ripple at twice the grid's frequency.
            FrequencyFilter = design.Gain(design.CycleS / 0.04);
        }
    }
}
