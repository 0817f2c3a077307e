using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    internal sealed class DcvocSettings
    {
        public bool Continuous;
        public bool PaperRule;
        public bool ExactDispatch;
        public bool AutoAngle;
        public int MostImpedance;
        public Real Kp;
        public Real KPlli;
        public Real IMax;
        public Real IMaxSquared;
        public Real RMax;
        public Real Ks;
        public Real SupportMax;
        public Complex Rotation;

        public void Load(Design design)
        {
            ParameterSet set = design.Set;
            Continuous = design.Flag(set.Index(Parameters.Lvrt) == (int)LvrtRule.Continuous);
            PaperRule = design.Flag(set.Index(Parameters.Lvrt) == (int)LvrtRule.Paper);
            ExactDispatch = design.Flag(set.Index(DcvocInfo.Dispatch) != 0);
            AutoAngle = design.Flag(set.IsAuto(DcvocInfo.Phi));
            MostImpedance = design.Whole(
                set.IsAuto(DcvocInfo.Phi) || design.Tuning.Supports ? Reference.AutoImpedance : Reference.LargestImpedance);
            Kp = design.Gain(design[DcvocInfo.Kp] * design.StepS);
            KPlli = design.Gain(design[DcvocInfo.KPlli] * design.StepS / Series.Turn);
            IMax = design.Value(design[Parameters.IMax]);
            IMaxSquared = design.Value(design[Parameters.IMax] * design[Parameters.IMax]);
            Ks = design.Value(design[DcvocInfo.Ks]);
            SupportMax = design.Value(design.Tuning.SupportMax);

            // Even on a lossless line S keeps a real part in a sag: with none, the automatic angle has no direction.
            RMax = design.Value(Series.Max(design[Parameters.RMax], 0.0625));

            // rot = exp(j(π/2 − φ))
            double phi = DcvocInfo.PhiRadians(set);
            Rotation = new Complex(design.Value(Series.Sin(phi)), design.Value(Series.Cos(phi)));
        }
    }
}
