namespace Dcvoc.Firmware
{
    /// <summary>
    /// What changes slowly is spread over a cycle of steps, one stage in each, after the duties. This list is their order.
    /// Each stage uses what those above it have just worked out.
    /// </summary>
    internal enum SlowStage
    {
        /// <summary>The voltage's magnitude, direction and frequency, and the state that the host sees.</summary>
        Grid = 1,

        /// <summary>The set point, the sag or swell, and the voltage and frequency trips.</summary>
        Demand,

        /// <summary>The law's own slow work.</summary>
        Law,

        /// <summary>What the law could not fit into one step. The cycle ends here, unless it has the ride-through.</summary>
        LawRest,

        /// <summary>The ride-through points its current at the voltage, and remembers the frequency.</summary>
        Steer,

        /// <summary>The negative-sequence current.</summary>
        Negative,

        /// <summary>What that current leaves of each phase's limit.</summary>
        Room,

        /// <summary>Whether the angle slips, and whether the DC link is short of voltage.</summary>
        Judge,
    }

    internal static class SlowCycle
    {
        /// <summary>The steps in a cycle, the unit of every setting named ...Cycles.</summary>
        public const int Steps = (int)SlowStage.LawRest;

        /// <summary>The same for a law that runs with the ride-through.</summary>
        public const int SupportSteps = (int)SlowStage.Judge;
    }
}
