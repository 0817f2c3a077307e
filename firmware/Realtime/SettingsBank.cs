namespace Dcvoc.Firmware
{
    /// <summary>One whole set of settings, ready for either number type.</summary>
    internal sealed class SettingsBank
    {
        public int[] Words { get; } = new int[Word.Count];

        public Fixed.Settings Fixed { get; } = new Fixed.Settings();

        public Float.Settings Float { get; } = new Float.Settings();

        public bool UsesFloat => Words[Word.Numeric] == (int)NumberType.Float;

        public void Load(int[] words)
        {
            for (int index = 0; index < Word.Count; index++)
            {
                Words[index] = words[index];
            }

            Fixed.Load(words);
            Float.Load(words);
        }
    }
}
