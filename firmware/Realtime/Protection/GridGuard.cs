namespace Dcvoc.Firmware
{
    /// <summary>
    /// The voltage-time curves and the frequency window. A stage trips when its limit is passed for its whole time.
    /// </summary>
    internal sealed class GridGuard
    {
        private const int Stages = Word.UndervoltageStages + Word.OvervoltageStages;

        /// <summary>
        /// In a sag below this the frequency is mostly the converter's own, and the undervoltage stages decide.
        /// </summary>
        private const int FrequencyFloor = Ints.Unit / 2;

        private readonly int[] _cycles = new int[Stages];
        private int _frequencyCycles;
        private int _turn;

        public void Reset()
        {
            for (int stage = 0; stage < Stages; stage++)
            {
                _cycles[stage] = 0;
            }

            _frequencyCycles = 0;
            _turn = 0;
        }

        /// <summary>Looks at one stage a call, in turn, which keeps the step short. Times are good to six cycles.</summary>
        public Trip Check(int[] n, int voltage, int deviationHz)
        {
            bool outside = voltage > FrequencyFloor && Ints.Abs(deviationHz) > n[Word.FrequencyLimit];
            _frequencyCycles = outside ? _frequencyCycles + 1 : 0;
            if (_frequencyCycles > n[Word.FrequencyCycles])
            {
                return Trip.Frequency;
            }

            int stage = _turn;
            _turn = stage == Stages - 1 ? 0 : stage + 1;
            bool under = stage < Word.UndervoltageStages;
            int level = n[Word.VoltageStages + (2 * stage)];
            int cycles = (under ? voltage < level : voltage > level) ? _cycles[stage] + Stages : 0;
            _cycles[stage] = cycles;
            if (cycles - Stages < n[Word.VoltageStages + (2 * stage) + 1])
            {
                return Trip.None;
            }

            return under ? Trip.Undervoltage : Trip.Overvoltage;
        }
    }
}
