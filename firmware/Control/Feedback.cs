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

        /// <summary>
        /// This step's place in the slow cycle. The grid's magnitude is new in slot 1 and the demand in slot 2, so a law
        /// does its own slow work in slots 3 and 0. With <see cref="Support"/> the cycle also has slots 4 to 7.
        /// </summary>
        public int Slot;
    }
}
