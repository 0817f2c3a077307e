using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>The settings of every block of the controller, in this number type.</summary>
    internal sealed class Settings
    {
        /// <summary>How long an ordinary stop takes. With a host's request and reply it stays under 0.3 s.</summary>
        public const double StopS = 0.2;

        public readonly MeasurementSettings Measurement = new MeasurementSettings();
        public readonly ObserverSettings Observer = new ObserverSettings();
        public readonly SynchroniserSettings Frame = new SynchroniserSettings();
        public readonly DemandSettings Demand = new DemandSettings();
        public readonly SupportSettings Support = new SupportSettings();
        public readonly FormingLimitSettings Forming = new FormingLimitSettings();
        public readonly DcLoopSettings Dc = new DcLoopSettings();
        public readonly CurrentLoopSettings Loop = new CurrentLoopSettings();
        public readonly LawSettings Law = new LawSettings();
        public SlowStage LastStage;
        public Real StopStep;

        public void Load(Design design)
        {
            LastStage = (SlowStage)design.Whole(design.Tuning.CycleSteps);
            StopStep = design.Value(design.StepS / StopS);
            Measurement.Load(design);
            Observer.Load(design);
            Frame.Load(design);
            Demand.Load(design);
            Dc.Load(design);
            Support.Load(design);
            Forming.Load(design);
            Loop.Load(design);
            Law.Load(design);
        }
    }
}
