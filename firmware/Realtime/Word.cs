namespace Dcvoc.Firmware
{
    /// <summary>Where each whole-number setting stands in a set of words, after the coefficients.</summary>
    internal static class Word
    {
        /// <summary>The steps in a slow cycle, the unit of every setting named ...Cycles.</summary>
        public const int SlowCycle = 4;

        public const int UndervoltageStages = 4;
        public const int OvervoltageStages = 2;

        public const int Law = Coef.Count + 0;
        public const int Numeric = Coef.Count + 1;
        public const int Lvrt = Coef.Count + 2;
        public const int ExactDispatch = Coef.Count + 3;
        public const int AutoAngle = Coef.Count + 4;
        public const int PhaseStep = Coef.Count + 5;
        public const int PwmPeak = Coef.Count + 6;
        public const int DeadTimeTicks = Coef.Count + 7;
        public const int SettleCycles = Coef.Count + 8;
        public const int SyncCycles = Coef.Count + 9;
        public const int SyncTimeoutCycles = Coef.Count + 10;
        public const int LockCycles = Coef.Count + 11;
        public const int OvercurrentCounts = Coef.Count + 12;
        public const int DcMinCounts = Coef.Count + 13;
        public const int DcMaxCounts = Coef.Count + 14;
        public const int VoltageSumCounts = Coef.Count + 15;
        public const int CurrentSumCounts = Coef.Count + 16;
        public const int SensorSteps = Coef.Count + 17;
        public const int FrozenSteps = Coef.Count + 18;
        public const int LinkTimeoutSteps = Coef.Count + 19;
        public const int GridTrips = Coef.Count + 20;
        public const int FrequencyLimit = Coef.Count + 21;
        public const int FrequencyCycles = Coef.Count + 22;

        /// <summary>A level in Q26 and a time in cycles for each undervoltage stage, then for each overvoltage stage.</summary>
        public const int VoltageStages = FrequencyCycles + 1;

        public const int Count = VoltageStages + (2 * (UndervoltageStages + OvervoltageStages));
    }
}
