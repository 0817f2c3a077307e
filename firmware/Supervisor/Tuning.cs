namespace Dcvoc.Firmware
{
    /// <summary>The gains that all laws share, with every "auto" resolved. Times are in seconds.</summary>
    internal sealed class Tuning
    {
        /// <summary>The largest proportional gain that the current loop's fixed-point range allows.</summary>
        public const double LargestCurrentKp = 8;

        /// <summary>The time constant of the voltage by which exact dispatch divides.</summary>
        public const double SlowVoltageS = 0.1;

        // nanoCLR: the ranges of the inductor and the nominal frequency exclude zero.
        public Tuning(ParameterSet set)
        {
            double rate = set.Number(Parameters.SampleRate);
            double nominalHz = set.Number(Parameters.NominalHz);
            double inductor = set.Number(Parameters.FilterL);
            StepS = set.StepS;
            Omega = 2 * Series.Pi * nominalHz;
            double bandwidth = Series.Min(rate / 14, Series.Max(500, rate / 20));
            double highest = 0.99 * LargestCurrentKp * nominalHz / inductor;
            BandwidthHz = set.NumberOr(Parameters.Bandwidth, Series.Min(bandwidth, highest));
            CurrentKp = inductor * BandwidthHz / nominalHz;
            CurrentKi = CurrentKp * Series.Min(2 * Series.Pi * BandwidthHz / 30, 100);
            NegativeKi = CurrentKi / 2;
            double cornerHz = set.NumberOr(Parameters.ForwardHz, Series.Max(1500, 0.15 * rate));
            ForwardFilter = 1 - Series.Exp(-2 * Series.Pi * cornerHz * StepS);
            Observer = Omega / Series.Sqrt(2);
            DelayS = (1.5 * StepS) + (set.Number(Parameters.SensorDelay) * 1e-6);

            // The capacitor's branch: 1/(R + 1/(jC)).
            double c = set.Number(Parameters.FilterC);
            double rc = c * set.Number(Parameters.FilterDamping);
            FilterB = c / (1 + (rc * rc));
            FilterG = FilterB * rc;

            double iMax = set.Number(Parameters.IMax);
            double pMin = set.Number(Parameters.PMin);
            var rule = (LvrtRule)set.Index(Parameters.Lvrt);
            SupportMax = rule == LvrtRule.Off ? 0 : rule == LvrtRule.Paper ? Series.Sqrt((iMax * iMax) - (pMin * pMin)) : iMax;
        }

        public double StepS { get; }

        /// <summary>The steps in a slow cycle.</summary>
        public int CycleSteps => SlowCycle.Steps;

        /// <summary>The nominal frequency in rad/s.</summary>
        public double Omega { get; }

        public double BandwidthHz { get; }

        public double CurrentKp { get; }

        public double CurrentKi { get; }

        public double NegativeKi { get; }

        /// <summary>The part of the gap that the feed-forward filter closes in a step.</summary>
        public double ForwardFilter { get; }

        /// <summary>The gain of the sequence observer, in 1/s.</summary>
        public double Observer { get; }

        /// <summary>From the instant that a sample shows to the middle of the period in which its answer acts.</summary>
        public double DelayS { get; }

        public double FilterG { get; }

        public double FilterB { get; }

        /// <summary>The most reactive current that the ride-through rule demands.</summary>
        public double SupportMax { get; }
    }
}
