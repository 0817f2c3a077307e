using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>What a law knows in a step. Vectors are in the controller's frame, in per unit.</summary>
    internal sealed class Feedback
    {
        /// <summary>The terminal voltage, the bridge current and the DC voltage, as sampled.</summary>
        public readonly Measurement Measured = new Measurement();

        /// <summary>The voltage's two sequences, its magnitude and its frequency.</summary>
        public readonly GridObserver Grid = new GridObserver();

        /// <summary>The set point, and the reactive current that a sag or a swell calls for.</summary>
        public readonly Demand Demand = new Demand();

        /// <summary>The currents by which a grid-following law rides through, if it asks for them.</summary>
        public readonly GridSupport Support = new GridSupport();

        /// <summary>
        /// The terminal voltage for a law to act on. Under the continuous rule it has no negative sequence, so the law
        /// drives none. With <see cref="Support"/> it is the observer's positive sequence, which has no harmonics either.
        /// </summary>
        public Complex U;

        /// <summary>The stage of the slow cycle that this step has.</summary>
        public SlowStage Stage = SlowStage.Grid;

        /// <summary>The same as a number, with the cycle's last stage as 0, for a law that does its slow work in its step.</summary>
        public int Slot;

        public void Enter(SlowStage stage, SlowStage last)
        {
            Stage = stage <= last ? stage : SlowStage.Grid;
            Slot = Stage < last ? (int)Stage : 0;
        }
    }
}
