namespace Dcvoc.Firmware
{
    /// <summary>
    /// The voltage-time curves and the frequency window. A stage trips when its limit is passed for its whole time.
    /// Overvoltage is judged on the samples too, because the positive sequence misses what is far from the nominal frequency.
    /// </summary>
    internal sealed class GridGuard
    {
        /// <summary>The undervoltage stages come first, then the overvoltage ones.</summary>
        public const int Stages = 6;

        public const int UndervoltageStages = 4;

        /// <summary>
        /// In a sag below this the frequency is mostly the converter's own, and the undervoltage stages decide.
        /// </summary>
        private const int FrequencyFloor = Ints.Unit / 2;

        private readonly int[] _cycles = new int[Stages];

        /// <summary>A stage's count when it was last passed. An unbalanced voltage passes it only at its peaks.</summary>
        private readonly int[] _passedAt = new int[Stages];
        private int _frequencyCycles;
        private int _turn;

        /// <summary>The largest sample of a phase voltage in this round of the stages, in counts.</summary>
        public int Peak { get; set; }

        public void Reset()
        {
            for (int stage = 0; stage < Stages; stage++)
            {
                _cycles[stage] = 0;
            }

            _frequencyCycles = 0;
            _turn = 0;
            Peak = 0;
        }

        /// <summary>Looks at one stage a call, in turn, which keeps the step short. Times are good to six cycles.</summary>
        public Trip Check(GridGuardSettings k, int voltage, int deviationHz)
        {
            bool outside = voltage > FrequencyFloor && Ints.Abs(deviationHz) > k.FrequencyLimit;
            _frequencyCycles = outside ? _frequencyCycles + 1 : 0;
            if (_frequencyCycles > k.FrequencyCycles)
            {
                return Trip.Frequency;
            }

            int stage = _turn;
            bool under = stage < UndervoltageStages;
            int level = k.Levels[stage];
            bool beyond = under ? voltage < level : voltage > level || Peak > k.PeakLevels[stage - UndervoltageStages];
            _turn = stage + 1;
            if (_turn == Stages)
            {
                _turn = 0;
                Peak = 0;
            }

            int cycles = _cycles[stage] + Stages;
            if (!beyond)
            {
                bool between = !under && cycles > Stages && cycles - _passedAt[stage] <= k.GapCycles;
                _cycles[stage] = between ? cycles : 0;
                return Trip.None;
            }

            _cycles[stage] = cycles;
            _passedAt[stage] = cycles;
            return cycles - Stages < k.Cycles[stage] ? Trip.None : under ? Trip.Undervoltage : Trip.Overvoltage;
        }
    }

    // nanoCLR: a valid set has a slow cycle above zero.
    /// <summary>Levels are in Q26.</summary>
    internal sealed class GridGuardSettings
    {
        public readonly int[] Levels = new int[GridGuard.Stages];
        public readonly int[] Cycles = new int[GridGuard.Stages];

        /// <summary>The levels of the overvoltage stages in counts.</summary>
        public readonly int[] PeakLevels = new int[GridGuard.Stages - GridGuard.UndervoltageStages];

        /// <summary>The longest time between two peaks of one overvoltage.</summary>
        public int GapCycles;
        public int FrequencyLimit;
        public int FrequencyCycles;

        public void Load(Design design)
        {
            GapCycles = design.Whole(0.025 / design.CycleS);
            FrequencyLimit = design.Whole(design[Parameters.FrequencyLimit] * Ints.Unit);
            FrequencyCycles = design.Whole(design[Parameters.FrequencyTime] / design.CycleS);
            for (int stage = 0; stage < GridGuard.Stages; stage++)
            {
                Levels[stage] = design.Whole(design[Parameters.VoltageStages[2 * stage]] * Ints.Unit);
                Cycles[stage] = design.Whole(design[Parameters.VoltageStages[(2 * stage) + 1]] / design.CycleS);
            }

            for (int stage = GridGuard.UndervoltageStages; stage < GridGuard.Stages; stage++)
            {
                PeakLevels[stage - GridGuard.UndervoltageStages] =
                    design.Whole(design.Counts(design[Parameters.VoltageStages[2 * stage]], Parameters.VoltageScale));
            }
        }
    }
}
