using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>Grid-forming droop control, the dual of the PLL. p, q and u are those at the terminals.</summary>
    internal sealed class ReleasedDroopLaw
    {
        private readonly FormingSource _source = new FormingSource();

        public void Start(ReleasedDroopSettings k, Feedback now) => _source.Start(now);

        public void Step(ReleasedDroopSettings k, Feedback now, Output output)
        {
            if (now.Slot == 3)
            {
                Complex power = (now.Grid.Voltage * now.Grid.Direction).TimesConjugate(output.Current);
                Complex error = new Complex(now.Demand.P, now.Demand.Q) - power;

                // dθ/dt = ω0 + k_p·(p_ref − p) and du/dt = k_p·(q_ref − q) + k_v·(u_ref − u)
                Real turn = Num.Mul(error.Re, k.Turn);
                Real rise = Num.Scale(error.Im, k.Kp) + Num.Scale(k.URef - now.Grid.Voltage, k.Kv);
                _source.Steer(k.Source, output, turn, rise);
            }

            _source.Step(k.Source, now, output);
        }
    }
}
