namespace Dcvoc.Firmware
{
    // nanoCLR: every divisor is a step, a cycle, a full scale or √3, and a valid set has these above zero.
    /// <summary>Works out the words that the step runs on, from a set that has passed <see cref="Validation"/>.</summary>
    internal sealed class Coefficients
    {
        private const double Turn = 2 * Series.Pi;

        private readonly int[] _words = new int[Word.Count];
        private readonly ParameterSet _set;
        private readonly Tuning _tuning;
        private readonly double _stepS;
        private readonly double _cycleS;

        private Coefficients(ParameterSet set)
        {
            _set = set;
            _tuning = new Tuning(set);
            _stepS = set.StepS;
            _cycleS = _stepS * Word.SlowCycle;
        }

        public static int[] Of(ParameterSet set)
        {
            var work = new Coefficients(set);
            work.Sensing();
            work.Observer();
            work.Laws();
            work.CurrentLoop();
            work.Protection();
            return work._words;
        }

        private void Sensing()
        {
            // Measurement shifts 2a − b − c up by 13 bits, b − c by 14 and the DC count by 15.
            double root3 = Series.Sqrt(3);
            Put(Coef.VoltageAlpha, _set.Number(Parameters.VoltageScale) / 12);
            Put(Coef.VoltageBeta, _set.Number(Parameters.VoltageScale) / (8 * root3));
            Put(Coef.CurrentAlpha, _set.Number(Parameters.CurrentScale) / 12);
            Put(Coef.CurrentBeta, _set.Number(Parameters.CurrentScale) / (8 * root3));
            Put(Coef.DcScale, _set.Number(Parameters.DcScale) / 16);
            Put(Coef.Calibration, _stepS / 0.03);
            _words[Word.Numeric] = _set.Index(Parameters.Numeric);
            _words[Word.PwmPeak] = _set.PwmPeak;
            _words[Word.DeadTimeTicks] = Whole(_set.Number(Parameters.DeadTime) * 1e-9 * ParameterSet.TimerHz);
        }

        private void Observer()
        {
            double angle = _tuning.Omega * _stepS;
            _words[Word.PhaseStep] = Whole(angle / Turn * Fixed.Num.GainUnit);
            Put(Coef.HzToPhase, _stepS * Fixed.Num.GainUnit / Fixed.Num.Unit);
            Put(Coef.Observer, _tuning.Observer * _stepS);
            Put(Coef.TurnSine, Series.Sin(2 * angle));
            Put(Coef.TurnVersine, 1 - Series.Cos(2 * angle));
            Put(Coef.TurnPerHz, 2 * Turn * _stepS * Series.Cos(2 * angle));
            Put(Coef.TurnBound, 8 * Turn * _cycleS);
            Put(Coef.TurnToHz, 1 / (32 * Turn * _cycleS));
            Put(Coef.FrequencyFilter, _cycleS / 0.04);
            Put(Coef.AlignIntegral, 70 * 70 * _stepS / Turn);
            _words[Word.SyncCycles] = Cycles(0.25);
            _words[Word.LockCycles] = Cycles(0.05);
            _words[Word.SyncTimeoutCycles] = Cycles(3);
        }

        private void Laws()
        {
            _words[Word.Law] = _set.Index(Parameters.Law);
            _words[Word.Lvrt] = _set.Index(Parameters.Lvrt);
            _words[Word.ExactDispatch] = _set.Index(Parameters.Dispatch);
            _words[Word.AutoAngle] = _set.IsAuto(Parameters.Phi) ? 1 : 0;
            _words[Word.SettleCycles] = Cycles(0.3);
            Copy(Coef.PRef, Parameters.PRef);
            Copy(Coef.QRef, Parameters.QRef);
            Copy(Coef.IMax, Parameters.IMax);
            Copy(Coef.Kl, Parameters.Kl);
            Copy(Coef.Ks, Parameters.Ks);
            Copy(Coef.SwellThreshold, Parameters.Swell);
            Copy(Coef.PowerProportional, Parameters.PowerKp);

            // Even on a lossless line S keeps a real part in a sag: with none, the automatic angle has no direction.
            Put(Coef.RMax, Series.Max(_set.Number(Parameters.RMax), 0.0625));
            Put(Coef.IMaxSquared, _set.Number(Parameters.IMax) * _set.Number(Parameters.IMax));
            Put(Coef.RampStep, _set.Number(Parameters.Ramp) * _cycleS);
            Put(Coef.SupportMax, _tuning.SupportMax);
            Put(Coef.RotationRe, _tuning.RotationRe);
            Put(Coef.RotationIm, _tuning.RotationIm);
            Put(Coef.SlowVoltageFilter, _cycleS / Tuning.SlowVoltageS);
            Put(Coef.SettlingFilter, _cycleS / 0.1);
            Put(Coef.UsualFilter, _cycleS / 120);
            Put(Coef.Kp, _set.Number(Parameters.Kp) * _stepS);
            Put(Coef.KPlli, _set.Number(Parameters.KPlli) * _stepS / Turn);
            Put(Coef.PllProportional, _tuning.PllKp / Turn / 16);
            Put(Coef.PllIntegral, _tuning.PllKi * _stepS / Turn);
            Put(Coef.PowerIntegral, _tuning.PowerKi * _stepS);
            Put(Coef.ReactiveFilter, _tuning.PowerKi * _cycleS);
        }

        private void CurrentLoop()
        {
            Copy(Coef.FeedForward, Parameters.FeedForward);
            Copy(Coef.FilterX, Parameters.FilterL);
            Put(Coef.CurrentKp, _tuning.CurrentKp);
            Put(Coef.CurrentKi, _tuning.CurrentKi * _stepS);
            Put(Coef.NegativeKi, _tuning.NegativeKi * _stepS);
            Put(Coef.ForwardFilter, _tuning.ForwardFilter);
            Put(Coef.FilterG, _tuning.FilterG);
            Put(Coef.FilterB, _tuning.FilterB);
            Put(Coef.DelaySine, Series.Sin(_tuning.Omega * _tuning.DelayS));
            Put(Coef.DelayVersine, 1 - Series.Cos(_tuning.Omega * _tuning.DelayS));
        }

        private void Protection()
        {
            _words[Word.OvercurrentCounts] = Counts(_set.Number(Parameters.Overcurrent), Parameters.CurrentScale);
            _words[Word.DcMinCounts] = Counts(_set.Number(Parameters.DcMin), Parameters.DcScale);
            _words[Word.DcMaxCounts] = Counts(_set.Number(Parameters.DcMax), Parameters.DcScale);
            _words[Word.VoltageSumCounts] = Counts(0.25, Parameters.VoltageScale);
            _words[Word.CurrentSumCounts] = Counts(0.25, Parameters.CurrentScale);
            _words[Word.SensorSteps] = Whole(0.001 / _stepS);
            _words[Word.FrozenSteps] = Whole(0.001 / _stepS);
            _words[Word.LinkTimeoutSteps] = Whole(_set.Number(Parameters.LinkTimeout) / _stepS);
            _words[Word.GridTrips] = _set.Index(Parameters.GridTrips);
            _words[Word.FrequencyLimit] = Whole(_set.Number(Parameters.FrequencyLimit) * Ints.Unit);
            _words[Word.FrequencyCycles] = Cycles(_set.Number(Parameters.FrequencyTime));
            for (int at = 0; at < Word.Count - Word.VoltageStages; at += 2)
            {
                double level = _set.Number(Parameters.All[Parameters.FirstVoltageStage + at]);
                _words[Word.VoltageStages + at] = Whole(level * Ints.Unit);
                _words[Word.VoltageStages + at + 1] = Cycles(_set.Number(Parameters.All[Parameters.FirstVoltageStage + at + 1]));
            }
        }

        private static int Whole(double value)
        {
            long whole = Series.Round(value);
            if (whole < int.MinValue || whole > int.MaxValue)
            {
                throw new System.InvalidOperationException("A coefficient is outside the range of its word.");
            }

            return (int)whole;
        }

        private int Cycles(double seconds) => Whole(seconds / _cycleS);

        /// <summary>A threshold stays under the ADC's highest count, or no sample could pass it.</summary>
        private int Counts(double perUnit, Parameter fullScale) =>
            Ints.Min(Whole(perUnit / _set.Number(fullScale) * 32768), short.MaxValue - 1);

        private void Copy(int index, Parameter parameter) => Put(index, _set.Number(parameter));

        private void Put(int index, double value) =>
            _words[index] = Whole(value * (index < Coef.FirstGain ? Fixed.Num.Unit : Fixed.Num.GainUnit));
    }
}
