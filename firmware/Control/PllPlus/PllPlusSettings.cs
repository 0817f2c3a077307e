using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    internal sealed class PllPlusSettings
    {
        public Real Ki;
        public Real Filter;
        public Real IMax;

        public void Load(Design design)
        {
            Ki = design.Gain(design[PllPlusInfo.Ki] * design.CycleS / Series.Turn);
            Filter = design.Gain(design.Tuning.SupportRate * design.CycleS);
            IMax = design.Value(design[Parameters.IMax]);
        }
    }
}
