namespace Dcvoc.Firmware
{
    /// <summary>What changes slowly is spread over a cycle of steps, which keeps the longest step short.</summary>
    internal static class SlowCycle
    {
        /// <summary>The steps in a cycle, the unit of every setting named ...Cycles.</summary>
        public const int Steps = 4;

        /// <summary>The same for a law that runs on the grid support, which has more slow work.</summary>
        public const int SupportSteps = 8;
    }
}
