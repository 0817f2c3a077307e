using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>One whole set of coefficients in this number type.</summary>
    internal sealed class Settings
    {
        /// <summary>Indexed by <see cref="Coef"/>.</summary>
        public Real[] Values { get; } = new Real[Coef.Count];

        public void Load(int[] words)
        {
            for (int index = 0; index < Coef.Count; index++)
            {
                Values[index] = index < Coef.FirstGain ? Num.FromQ26(words[index]) : Num.FromQ32(words[index]);
            }
        }
    }
}
