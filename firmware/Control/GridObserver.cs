using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>Separates the terminal voltage into its two sequences, and estimates its magnitude and frequency.</summary>
    internal sealed class GridObserver
    {
        /// <summary>Below this there is no grid angle worth following.</summary>
        private const Real FrequencyFloor = (Real)(0.3 * Num.Unit);

        private Real _unitD;
        private Real _unitQ;

        public NegativePhasor Negative { get; } = new NegativePhasor();

        public Real PositiveD { get; private set; }

        public Real PositiveQ { get; private set; }

        /// <summary>What neither sequence explains.</summary>
        public Real ResidualD { get; private set; }

        public Real ResidualQ { get; private set; }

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
            _unitD = 0;
            _unitQ = 0;
            PositiveD = 0;
            PositiveQ = 0;
            Voltage = 0;
            InverseVoltage = 0;
            DeviationHz = 0;
            TurnSine = 0;
        }

        /// <summary>du⁺/dt = k·r and du⁻/dt = −j2ω·u⁻ + k·r, with r = u − u⁺ − u⁻ and k = ω/√2.</summary>
        public void Step(Real[] k, Real ud, Real uq)
        {
            ResidualD = ud - PositiveD - Negative.D;
            ResidualQ = uq - PositiveQ - Negative.Q;
            Real addD = Num.Scale(ResidualD, k[Coef.Observer]);
            Real addQ = Num.Scale(ResidualQ, k[Coef.Observer]);
            PositiveD += addD;
            PositiveQ += addQ;
            Negative.Step(addD, addQ, TurnSine, k[Coef.TurnVersine]);
        }

        /// <summary>Once a slow cycle. The frequency is the frame's, plus the turn of u⁺ within the frame.</summary>
        public void Update(Real[] k, Real frameHz)
        {
            frameHz = Maths.Limit(frameHz, Synchroniser.FrequencyBoundHz);
            Voltage = Maths.Min(Maths.Magnitude(PositiveD, PositiveQ), Measurement.VoltageBound);
            InverseVoltage = Maths.Reciprocal(Voltage);
            Real unitD = Num.Mul(PositiveD, InverseVoltage);
            Real unitQ = Num.Mul(PositiveQ, InverseVoltage);
            if (Voltage > FrequencyFloor)
            {
                Real turn = Maths.Limit(Num.Mul(_unitD, unitQ) - Num.Mul(_unitQ, unitD), k[Coef.TurnBound]);
                DeviationHz += Num.Scale(frameHz + Num.Mul(turn * 32, k[Coef.TurnToHz]) - DeviationHz, k[Coef.FrequencyFilter]);
            }

            _unitD = unitD;
            _unitQ = unitQ;
            TurnSine = k[Coef.TurnSine] + Num.AsGain(Num.Scale(frameHz, k[Coef.TurnPerHz]));
        }
    }
}
