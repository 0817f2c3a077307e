using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The negative-sequence current, and what it leaves of each phase's limit for the positive sequence. Where both
    /// reactive currents do not fit, they are scaled alike.
    /// </summary>
    internal sealed class PhaseBudget
    {
        /// <summary>For the fixed-point range, as is the 12 below. The limit of the current always comes first.</summary>
        private const Real WantedBound = (Real)(3.5 * Num.Unit);

        /// <summary>The negative-sequence current to deliver. In the controller's frame it turns backwards at 2ω.</summary>
        public Complex Negative { get; private set; }

        /// <summary>The part of both reactive currents that the limit allows.</summary>
        public Real Share { get; private set; }

        /// <summary>The largest positive-sequence current, at its present angle, that keeps every phase within i_max.</summary>
        public Real Room { get; private set; }

        public void Reset()
        {
            Negative = Complex.Zero;
            Share = Maths.One;
            Room = GridSupport.CurrentBound;
        }

        public void Turn(SupportSettings k, GridObserver grid) =>
            Negative = NegativePhasor.Turned(Negative, grid.TurnSine, k.TurnVersine);

        /// <summary>Once a slow cycle: i⁻ heads for −j·k·u⁻, as the current of an inductor would.</summary>
        public void Follow(SupportSettings k, GridObserver grid, Complex rotor, Real reactive)
        {
            Complex wanted = (k.NegativeGain * grid.Negative.Value).Limit(WantedBound);
            Complex lagging = Complex.Zero - grid.Direction.J;
            Complex worst = InWorstPhase(reactive < 0 ? grid.Direction.J : lagging, wanted, rotor);
            Real peak = Maths.Magnitude(Maths.Abs(reactive) + worst.Re, worst.Im);
            Share = Maths.Min(Num.Mul(k.IMax, Maths.Min(Maths.Reciprocal(peak), 12 * Maths.One)), Maths.One);
            Negative = (Negative + ((Share * wanted) - Negative).Scale(k.NegativeFilter)).Limit(GridSupport.CurrentBound);
        }

        /// <summary>Once a slow cycle: solves |room + i⁻| = i_max in the phase that peaks highest.</summary>
        public void Allot(SupportSettings k, Complex positive, Complex rotor)
        {
            Complex worst = InWorstPhase(Maths.Reciprocal(positive.Magnitude) * positive, Negative, rotor);
            Room = Maths.Max(Maths.Sqrt(Num.Mul(k.IMax, k.IMax) - Num.Mul(worst.Im, worst.Im)) - worst.Re, 0);
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>
        /// The negative sequence's phasor, along and across the positive's, in the phase where they are nearest. In phase
        /// a that is the product of the two still vectors, and in the others it is 120° to either side.
        /// </summary>
        private static Complex InWorstPhase(Complex direction, Complex negative, Complex rotor)
        {
            Complex a = direction * rotor * (negative * rotor);
            Real side = Maths.Abs(a.Im);
            Real along = Maths.TimesSin60(side) - Num.Half(a.Re);
            return a.Re > along ? a : new Complex(along, Maths.TimesSin60(a.Re) + Num.Half(side));
        }
    }
}
