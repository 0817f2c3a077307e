using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// The grid's frequency before a deep sag, at which the frame turns until the sag ends. The value is 50 to 100 ms old,
    /// so the first moments of the fault are not in it.
    /// </summary>
    internal sealed class FrequencyMemory
    {
        /// <summary>The filter's corner, in rad/s.</summary>
        private const int Rate = 10;

        private Real _filtered;
        private Real _recent;
        private int _cycles;

        /// <summary>Less the nominal frequency.</summary>
        public Real Hz { get; private set; }

        public void Reset(Real hz)
        {
            Hz = Maths.Limit(hz, Synchroniser.FrequencyBoundHz);
            _filtered = Hz;
            _recent = Hz;
            _cycles = 0;
        }

        /// <summary>Once a slow cycle.</summary>
        public void Update(SupportSettings k, Real hz, bool deep)
        {
            if (deep)
            {
                Reset(Hz);
                return;
            }

            _filtered += Num.Scale(Maths.Limit(hz, Synchroniser.FrequencyBoundHz) - _filtered, k.CycleS * Rate);
            _cycles++;
            if (_cycles >= k.MemoryCycles)
            {
                Hz = _recent;
                _recent = _filtered;
                _cycles = 0;
            }
        }
    }
}
