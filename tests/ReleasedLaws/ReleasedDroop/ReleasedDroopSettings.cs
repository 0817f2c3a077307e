using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    internal sealed class ReleasedDroopSettings
    {
        public readonly FormingSettings Source = new FormingSettings();
        public Real Turn;
        public Real Kp;
        public Real Kv;
        public Real URef;

        public void Load(Design design)
        {
            Source.Load(design);
            Turn = design.Value(design[ReleasedDroopInfo.Kp] / Series.Turn / FormingSource.HzUnit);
            Kp = design.Gain(design[ReleasedDroopInfo.Kp] * design.CycleS);
            Kv = design.Gain(design[ReleasedDroopInfo.Kv] * design.CycleS);
            URef = design.Value(design[Parameters.FormingVoltage]);
        }
    }
}
