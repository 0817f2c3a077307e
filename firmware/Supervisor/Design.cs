namespace Dcvoc.Firmware
{
    // nanoCLR: every divisor is a step, a cycle or a full scale, and a valid set has these above zero.
    /// <summary>
    /// What a <c>Load</c> method works its settings out from: a set that has passed <see cref="Validation"/>. Each setting
    /// passes through <see cref="Whole"/> or <see cref="Flag"/>, which note its word. The C of the same method takes the
    /// words back in that order, and leaves the arithmetic out. See docs/subset.md.
    /// </summary>
    internal sealed class Design
    {
        /// <summary>Null unless they are for the translated engine. The managed one takes each setting as it comes.</summary>
        private int[] _words;
        private int _count;

        public Design(ParameterSet set)
        {
            Set = set;
            Tuning = new Tuning(set);
            StepS = set.StepS;
        }

        public ParameterSet Set { get; }

        public Tuning Tuning { get; }

        public double StepS { get; }

        /// <summary>The time of a slow cycle.</summary>
        public double CycleS => StepS * Tuning.CycleSteps;

        /// <summary>Whether the words were exactly those that the load asked for. Only in C can they be otherwise.</summary>
        public bool Complete => _count > 0;

        /// <summary>A parameter's number, or the index of its choice.</summary>
        public double this[Parameter parameter] => Set.Number(parameter);

        /// <summary>The words that make the translated engine run on this set.</summary>
        public static int[] WordsOf(ParameterSet set)
        {
            var design = new Design(set) { _words = new int[128] };
            new SettingsBank().Load(design);
            return design.Resized(design._count);
        }

        /// <summary>Whether every setting of this set can be worked out, and fits its word.</summary>
        public static bool Fits(ParameterSet set)
        {
            var bank = new SettingsBank();
#if OWN_BUFFERS
            bank.Fixed = set.Index(Parameters.Numeric) == (int)NumberType.Float ? null : new Fixed.Settings();
            bank.Float = bank.Fixed == null ? new Float.Settings() : null;
            Heap.MakeRoom();
#endif
            try
            {
                bank.Load(new Design(set));
                return true;
            }
            catch (System.InvalidOperationException)
            {
                return false;
            }
        }

        /// <summary>A setting that is a whole number.</summary>
        public int Whole(double value)
        {
            // A value that is no number fails both comparisons.
            long whole = Series.Round(value);
            if (!(value > int.MinValue - 0.5 && value < int.MaxValue + 0.5))
            {
                throw new System.InvalidOperationException("A setting is outside the range of its word.");
            }

            if (_words != null)
            {
                _words = _count < _words.Length ? _words : Resized(2 * _count);
                _words[_count] = (int)whole;
            }

            _count++;
            return (int)whole;
        }

        /// <summary>A setting that is on or off.</summary>
        public bool Flag(bool value) => Whole(value ? 1 : 0) != 0;

        /// <summary>A level in ADC counts. It stays under the highest count, or no sample could pass it.</summary>
        public double Counts(double perUnit, Parameter fullScale) =>
            Series.Min(perUnit / this[fullScale] * 32768, short.MaxValue - 1);

        private int[] Resized(int length)
        {
            int[] words = new int[length];
            System.Array.Copy(_words, words, _count);
            return words;
        }
    }
}
