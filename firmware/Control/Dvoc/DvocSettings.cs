using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    // nanoCLR: the range of the voltage set point excludes zero.
    internal sealed class DvocSettings
    {
        public readonly FormingSettings Source = new FormingSettings();
        public Complex Rotation;
        public Real Turn;
        public Real Kp;
        public Real Kv;
        public Real PerURefSquared;

        public void Load(Design design)
        {
            Source.Load(design);

            // rot = exp(j(π/2 − φ))
            double phi = design[DvocInfo.Phi] * Series.Pi / 180;
            Rotation = new Complex(design.Value(Series.Sin(phi)), design.Value(Series.Cos(phi)));
            Turn = design.Value(design[DvocInfo.Kp] / Series.Turn / FormingSource.HzUnit);
            Kp = design.Gain(design[DvocInfo.Kp] * design.CycleS);
            Kv = design.Gain(design[DvocInfo.Kv] * design.CycleS);
            PerURefSquared = design.Value(1 / (design[Parameters.FormingVoltage] * design[Parameters.FormingVoltage]));
        }
    }
}
