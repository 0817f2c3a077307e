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

        /// <summary>The ride-through around a grid-following law, if it asks for it.</summary>
        public readonly GridSupport Support = new GridSupport();

        /// <summary>
        /// The terminal voltage for a law to act on. Under the continuous rule it has no negative sequence, so the law
        /// drives none. With <see cref="Support"/> it is the observer's positive sequence, which has no harmonics either.
        /// </summary>
        public Complex U;

        /// <summary>
        /// This step's <see cref="SlowStage"/> as a number, with the cycle's last as 0. It is for a law that has no
        /// <c>SlowStep</c>, and does its slow work in slot 3 of its <c>Step</c>.
        /// </summary>
        public int Slot;
    }
}
