namespace Dcvoc.Firmware
{
    /// <summary>The gains that all laws share, with every "auto" resolved. Times are in seconds.</summary>
    internal sealed class Tuning
    {
        /// <summary>The largest proportional gain that the current loop's fixed-point range allows.</summary>
        public const double LargestCurrentKp = 8;

        /// <summary>
        /// The time constant of the voltage by which exact dispatch divides. A quick one would be a constant-power load to a
        /// weak line, so it is several times the law's own 1/k_p.
        /// </summary>
        public const double SlowVoltageS = 0.1;

        /// <summary>
        /// How fast absorbed reactive power is given back, in 1/s, for the bridge voltage that is to spare. The loop crosses
        /// over at this times the reactance of filter and line, which is under the law's k_p down to an SCR of 1.
        /// </summary>
        public const double ReliefRate = 30;

        // nanoCLR: the ranges of the inductor and the nominal frequency exclude zero, and a pulse is under half a period.
        public Tuning(ParameterSet set)
        {
            double rate = set.Number(Parameters.SampleRate);
            double nominalHz = set.Number(Parameters.NominalHz);
            double inductor = set.Number(Parameters.FilterL);
            StepS = set.StepS;
            Omega = 2 * Series.Pi * nominalHz;

            // The delay of 1.5 steps costs 27° at a twentieth of the rate. Low rates give up to 39°, since a fault's edge
            // needs the bandwidth.
            double bandwidth = Series.Min(rate / 14, Series.Max(500, rate / 20));
            double highest = 0.99 * LargestCurrentKp * nominalHz / inductor;
            BandwidthHz = set.NumberOr(Parameters.Bandwidth, Series.Min(bandwidth, highest));
            CurrentKp = inductor * BandwidthHz / nominalHz;

            // The integrals have only the part that is not fed forward to make up, so their corners stay far below the
            // bandwidth. They also stay well under 2ω, or each would answer the other's sequence.
            CurrentKi = CurrentKp * Series.Min(2 * Series.Pi * BandwidthHz / 30, 100);
            NegativeKi = CurrentKi / 2;

            // Quick enough to meet a fault's edge, and still under the carrier's ripple.
            double cornerHz = set.NumberOr(Parameters.ForwardHz, Series.Max(1500, 0.15 * rate));
            ForwardFilter = 1 - Series.Exp(-2 * Series.Pi * cornerHz * StepS);

            // The two sequences' poles are then damped by 0.7.
            Observer = Omega / Series.Sqrt(2);
            DelayS = (1.5 * StepS) + Sensing.LagS(set);

            // The capacitor's branch: 1/(R + 1/(jC)).
            double c = set.Number(Parameters.FilterC);
            double rc = c * set.Number(Parameters.FilterDamping);
            FilterB = c / (1 + (rc * rc));
            FilterG = FilterB * rc;

            double iMax = set.Number(Parameters.IMax);
            double pMin = set.Number(Parameters.PMin);
            var rule = (LvrtRule)set.Index(Parameters.Lvrt);
            SupportMax = rule == LvrtRule.Off ? 0 : rule == LvrtRule.Paper ? Series.Sqrt((iMax * iMax) - (pMin * pMin)) : iMax;

            // On a line X, each support loop is quicker than its filter by 1 + gain·X. So a higher gain gets a slower filter.
            // At the gain of 2 they give 90% in 29 and 38 ms even on a stiff grid. A long slow cycle allows less.
            Supports = LawInfo.Of(set).UsesSupport(set);
            SupportRate = 240 / (1 + Series.Max(set.Number(Parameters.Kl), 2));
            NegativeRate = Series.Min(60, rate / 120) * 2 / Series.Max(set.Number(Parameters.KNegative), 2);
            Stretch = set.PwmPeak / (set.PwmPeak - (2.0 * Parameters.CompareMargin(set)));
            Damper = new DamperTuning(set, this);
        }

        public double StepS { get; }

        /// <summary>The steps in a slow cycle.</summary>
        public int CycleSteps => Supports ? SlowCycle.SupportSteps : SlowCycle.Steps;

        /// <summary>The nominal frequency in rad/s.</summary>
        public double Omega { get; }

        /// <summary>1 − cos 2ωTs: part of a step's turn of the negative sequence in the controller's frame.</summary>
        public double TurnVersine => 1 - Series.Cos(2 * (Omega * StepS));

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

        /// <summary>Whether the law runs on the grid support.</summary>
        public bool Supports { get; }

        /// <summary>The bandwidth of a current that is set directly from the demand, in 1/s.</summary>
        public double SupportRate { get; }

        /// <summary>The bandwidth of the negative-sequence current, in 1/s.</summary>
        public double NegativeRate { get; }

        /// <summary>
        /// From the observer's u⁻, which is a step ahead, to i⁻. As phasors the current then leads by 94°: past 90°, it
        /// absorbs a little power, which damps.
        /// </summary>
        public double NegativeAngle => (2 * Omega * StepS) - (94 * Series.Pi / 180);

        /// <summary>The carrier's period over the part of it that the gates' shortest pulse leaves.</summary>
        public double Stretch { get; }

        // nanoCLR: the stretch is at least 1.
        /// <summary>The bridge voltage to stay under, over the DC voltage: 2% inside the circle within the hexagon.</summary>
        public double Reach => 0.98 / 1.7320508075688772 / Stretch;

        public DamperTuning Damper { get; }
    }
}
