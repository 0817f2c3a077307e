using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>Holds the DC voltage by setting the active power: a PI loop on the energy in the DC capacitor.</summary>
    internal sealed class DcLoop
    {
        /// <summary>The largest set point that a law can be given.</summary>
        private const Real PowerBound = (Real)(1.5 * Num.Unit);

        private Real _perFound;
        private Real _integral;

        public void Reset(Real dc)
        {
            _perFound = Maths.Reciprocal(Maths.Max(dc, Maths.One));
            _integral = 0;
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>Once a slow cycle. Returns the power to deliver.</summary>
        public Real Update(DcLoopSettings k, Real dc, Real voltage)
        {
            // The energy's excess is (v/v_ref)² − 1. The ratio stops at 1.4, where the excess is about 1, to stay in range.
            Real ratio = Maths.Min(Num.Mul(dc, k.HoldsFound ? _perFound : k.PerReference), (Real)(1.4 * Num.Unit));
            Real excess = Num.Mul(Maths.Max(ratio, 0), ratio) - Maths.One;

            // Anti-windup: the integral stays within the power that the current limit allows at this voltage.
            _integral = Maths.Limit(_integral + Num.Mul(excess, k.Ki), Maths.Min(Num.Mul(voltage, k.IMax), PowerBound));
            return Maths.Limit(_integral + Num.Mul(excess, k.Kp), PowerBound);
        }
    }

    // nanoCLR: the range of the DC set point excludes zero.
    internal sealed class DcLoopSettings
    {
        public bool HoldsFound;
        public Real PerReference;
        public Real Kp;
        public Real Ki;
        public Real IMax;

        public void Load(Design design)
        {
            HoldsFound = design.Flag(design.Set.IsAuto(Parameters.DcReference));
            PerReference = design.Value(1 / design.Set.NumberOr(Parameters.DcReference, 1));

            // The capacitor is H·d(excess)/dt = −p, so K_p = H·ω crosses over at ω. The integral's corner is an eighth of that.
            double omega = Series.Turn * design[Parameters.DcBandwidth];
            Kp = design.Value(design[Parameters.DcStorage] * omega);
            Ki = design.Value(design[Parameters.DcStorage] * omega * omega / 8 * design.CycleS);
            IMax = design.Value(design[Parameters.IMax]);
        }
    }
}
