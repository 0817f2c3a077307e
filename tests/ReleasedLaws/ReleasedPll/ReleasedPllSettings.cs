using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    internal sealed class ReleasedPllSettings
    {
        public Real Kp;
        public Real Ki;
        public Real Filter;
        public Real IMax;

        public void Load(Design design)
        {
            Kp = design.Gain(design[ReleasedPllInfo.Kp] * design.CycleS);
            Ki = design.Gain(design[ReleasedPllInfo.Ki] * design.CycleS / Series.Turn);
            Filter = design.Gain(design.Tuning.SupportRate * design.CycleS);
            IMax = design.Value(design[Parameters.IMax]);
        }
    }
}
