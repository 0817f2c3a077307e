using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    internal sealed class PllSettings
    {
        public bool Continuous;
        public Real IMax;
        public Real IMaxSquared;
        public Real PllProportional;
        public Real PllIntegral;
        public Real PowerProportional;
        public Real PowerIntegral;
        public Real ReactiveFilter;

        public void Load(Design design)
        {
            ParameterSet set = design.Set;
            Continuous = design.Flag(set.Index(Parameters.Lvrt) == (int)LvrtRule.Continuous);
            IMax = design.Value(design[Parameters.IMax]);
            IMaxSquared = design.Value(design[Parameters.IMax] * design[Parameters.IMax]);
            PllProportional = design.Value(PllInfo.KpOf(set) / Series.Turn / 16);
            PllIntegral = design.Gain(PllInfo.KiOf(set) * design.StepS / Series.Turn);
            PowerProportional = design.Value(design[PllInfo.PowerKp]);
            PowerIntegral = design.Gain(PllInfo.PowerKiOf(set) * design.StepS);
            ReactiveFilter = design.Gain(PllInfo.PowerKiOf(set) * design.CycleS);
        }
    }
}
