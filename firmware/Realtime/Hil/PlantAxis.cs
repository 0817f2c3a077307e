namespace Dcvoc.Firmware
{
    /// <summary>The filter and line along α or β, in Q26. Every result saturates at ±6 pu, whatever the host sent.</summary>
    internal sealed class PlantAxis
    {
        public const int Bound = 6 * Ints.Unit;

        private int _capacitor;
        private int _source;

        public int Bridge { get; private set; }

        public int Line { get; private set; }

        public int Terminal { get; private set; }

        /// <summary>What the ADC sees, a little late.</summary>
        public int SensedVoltage { get; private set; }

        public int SensedCurrent { get; private set; }

        /// <summary>At rest, with the capacitor charged to the source.</summary>
        public void Reset(int source)
        {
            Bridge = 0;
            Line = 0;
            _capacitor = source;
            _source = source;
            Terminal = source;
            SensedVoltage = source;
            SensedCurrent = 0;
        }

        /// <summary>
        /// The bridge voltage that would bring the bridge current to zero by the end of the coming step. It can be far
        /// beyond any real one, so it is in Q20.
        /// </summary>
        public int BlockingVoltage(int[] w, int source)
        {
            int unforced = Row(w, PlantWord.Transition, 0, _source, source);
            return Ints.Limit(-Ints.High(unforced, w[PlantWord.Stiffness]), Bound / 64) * 64;
        }

        /// <summary>One step under the voltage <paramref name="applied"/>, with <paramref name="next"/> to follow it.</summary>
        public void Step(int[] w, int applied, int next, int source)
        {
            int lastCurrent = Bridge;
            int lastVoltage = Terminal;
            int bridge = Row(w, PlantWord.Transition, applied, _source, source);
            int capacitor = Row(w, PlantWord.Transition + PlantWord.RowLength, applied, _source, source);
            Line = Row(w, PlantWord.Transition + (2 * PlantWord.RowLength), applied, _source, source);
            Bridge = bridge;
            _capacitor = capacitor;
            _source = source;
            Terminal = Row(w, PlantWord.Terminal, applied, next, source);
            SensedVoltage = Terminal - Ints.High(Terminal - lastVoltage, w[PlantWord.Delay]);
            SensedCurrent = bridge - Ints.High(bridge - lastCurrent, w[PlantWord.Delay]);
        }

        /// <summary>Each product is cut short by half a count on average, which the 3 puts back.</summary>
        private int Row(int[] w, int row, int a, int b, int c)
        {
            int sum = Ints.High(w[row], Bridge) + Ints.High(w[row + 1], _capacitor) + Ints.High(w[row + 2], Line)
                + Ints.High(w[row + 3], a) + Ints.High(w[row + 4], b) + Ints.High(w[row + 5], c) + 3;
            return Ints.Limit(sum, Bound / 64) * 64;
        }
    }
}
