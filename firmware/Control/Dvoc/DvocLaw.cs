using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// Grid-forming dispatchable virtual oscillator control, the dual of dCVOC. p, q and u are those at the terminals.
    /// </summary>
    internal sealed class DvocLaw
    {
        /// <summary>The law divides by u², and by no smaller a u than one over this.</summary>
        public const int LargestInverse = 8;

        private readonly FormingSource _source = new FormingSource();

        public void Start(DvocSettings k, Feedback now) => _source.Start(now);

        public void Step(DvocSettings k, Feedback now, Output output) => _source.Step(k.Source, now, output);

        // Inline: it saves the interrupt a call.
        public void SlowStep(SlowStage stage, DvocSettings k, Feedback now, Output output)
        {
            if (stage == SlowStage.Law)
            {
                // The error is rot·((p_ref + j·q_ref)/u_ref² − (p + jq)/u²).
                GridObserver grid = now.Grid;
                Real inverse = Maths.Min(grid.InverseVoltage, LargestInverse * Maths.One);
                Complex admittance = inverse * grid.Direction.TimesConjugate(output.Current);
                Complex error = k.Rotation * ((k.PerURefSquared * new Complex(now.Demand.P, now.Demand.Q)) - admittance);

                // (1): dθ/dt = ω0 + k_p·Re(error) and (du/dt)/u = k_p·Im(error) + k_v·(u_ref² − u²)/u_ref²
                Real lack = Maths.One - Num.Mul(Num.Mul(grid.Voltage, grid.Voltage), k.PerURefSquared);
                Real growth = Num.Scale(error.Im, k.Kp) + Num.Scale(lack, k.Kv);
                _source.Steer(k.Source, output, Num.Mul(error.Re, k.Turn), Num.Mul(growth, _source.Voltage));
            }
        }
    }
}
