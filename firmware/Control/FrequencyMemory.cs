using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The frequency at which the frame turns in a deep sag: the grid's from before it, and then whatever change the
    /// steering finds.
    /// </summary>
    internal sealed class FrequencyMemory
    {
        /// <summary>The filter's corner, in rad/s: slow enough to keep out the 10 ms in which a sag becomes deep.</summary>
        private const int Rate = 10;

        /// <summary>Less the nominal frequency.</summary>
        public Real Hz { get; private set; }

        public void Reset(Real hz) => Hz = Maths.Limit(hz, Synchroniser.FrequencyBoundHz);

        /// <summary>Once a slow cycle, with the observer's frequency.</summary>
        public void Update(SupportSettings k, Real hz, Steering steering) =>
            Reset(Hz + (steering.Deep ? steering.ShiftHz : Num.Scale(hz - Hz, k.CycleS * Rate)));
    }
}
