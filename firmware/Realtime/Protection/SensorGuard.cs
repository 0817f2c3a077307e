namespace Dcvoc.Firmware
{
    /// <summary>
    /// The checks that must wait out a glitch anyway. They take turns in this order, each beside every fourth
    /// <see cref="SlowStage"/>, so that the longest of each never meet. <see cref="Voltage"/> goes with the first stage.
    /// </summary>
    internal enum GuardTurn
    {
        InductorAlpha,
        Voltage,
        InductorBeta,
        Sums,
    }

    /// <summary>
    /// The trips that judge the samples. The limits come before the duties, and the other checks after them.
    /// </summary>
    internal sealed class SensorGuard
    {
        /// <summary>The steps in a cycle of turns.</summary>
        public const int Turns = (int)GuardTurn.Sums + 1;

        private readonly PhaseGuard _phases = new PhaseGuard();
        private readonly DriftGuard _drift = new DriftGuard();
        private GuardTurn _turn;
        private int _peakVoltage;
        private int _saturatedCycles;
        private int _unbalancedCycles;
        private int _frozenCycles;
        private int _aloneCycles;
        private int _lastUa;
        private int _lastUb;

        public InductorGuard Inductor { get; } = new InductorGuard();

        /// <summary>Makes the last turn the one that goes with this stage.</summary>
        public void Reset(SlowStage stage)
        {
            _turn = (GuardTurn)((int)stage & (Turns - 1));
            _peakVoltage = 0;
            _saturatedCycles = 0;
            _unbalancedCycles = 0;
            _frozenCycles = 0;
            _aloneCycles = 0;
        }

        /// <summary>The trips that one sample decides.</summary>
        public static Trip CheckLimits(SensorGuardSettings k, short[] adc, int peakCurrent) =>
            peakCurrent > k.OvercurrentCounts ? k.OvercurrentTrip
            : adc[Adc.Dc] > k.DcMaxCounts ? Trip.DcOvervoltage
            : adc[Adc.Dc] < k.DcMinCounts ? Trip.DcUndervoltage
            : Trip.None;

        // Inline: it saves the interrupt a call.
        /// <summary>Whether the samples make sense. They have passed <see cref="CheckLimits"/>.</summary>
        public Trip CheckSense(SensorGuardSettings k, short[] adc, ControlUnit unit, bool switching)
        {
            Converter converter = unit.Converter;
            _turn = (GuardTurn)(((int)_turn + 1) & (Turns - 1));
            _peakVoltage = Ints.Max(_peakVoltage, Adc.Largest(adc, Adc.Ua));
            if (!switching)
            {
                _phases.Reset();
                _drift.Reset();
            }
            else if (!Inductor.Step(k.Inductor, adc, converter, _turn))
            {
                return Trip.SensorMismatch;
            }

            switch (_turn)
            {
                case GuardTurn.InductorAlpha:
                    _phases.NoteCurrents(k.Phases, adc);
                    return Trip.None;
                case GuardTurn.Voltage:
                    _phases.NoteVoltages(adc, _peakVoltage);
                    _drift.Measure(k.Drift, Inductor.Alpha, Inductor.Beta);
                    return CheckVoltage(k, unit, switching);
                case GuardTurn.InductorBeta:
                    // Both judge once a half cycle, in turns that follow each other.
                    return _phases.Turns == 0 && _drift.HasDrifted(k.Drift)
                        ? Trip.SensorDrift
                        : _phases.Check(k.Phases, adc, k.LowVoltageCounts);
                default:
                    _phases.Renew(k.Phases);
                    _drift.Note(k.Drift, adc, unit.PeakCurrent, _phases.Turns == 1);
                    return CheckSums(k, adc, converter);
            }
        }

        /// <summary>
        /// Counts up while a fault shows and down while not, so a lone glitch passes and a repeating one does not.
        /// </summary>
        private static int Leak(int cycles, bool faulty) => faulty ? cycles + 1 : Ints.Max(cycles - 1, 0);

        // Inline: as above.
        /// <summary>In an island, a law that needs a grid strains against a filter that takes next to no current.</summary>
        private Trip CheckVoltage(SensorGuardSettings k, ControlUnit unit, bool switching)
        {
            unit.Converter.NotePeakVoltage(_peakVoltage);
            _saturatedCycles = Leak(_saturatedCycles, _peakVoltage >= k.CeilingCounts);
            _peakVoltage = 0;
            _aloneCycles = Leak(_aloneCycles, unit.PeakCurrent < k.FilterCounts && switching && unit.Strained);
            return _saturatedCycles > 2 * k.GlitchCycles ? k.CeilingTrip
                : _aloneCycles > k.IslandCycles ? Trip.Island : Trip.None;
        }

        // Inline: as above.
        /// <summary>
        /// On three wires each set of three sums to zero, so one stuck sensor shows in the sum. If the whole ADC freezes the
        /// sums still hold, but then a live voltage stops moving. So does the charge of a filter that is off the line.
        /// </summary>
        private Trip CheckSums(SensorGuardSettings k, short[] adc, Converter converter)
        {
            int ua = adc[Adc.Ua];
            int ub = adc[Adc.Ua + 1];
            bool unbalanced = Ints.Abs(Adc.Sum(adc, Adc.Ua)) > k.LowVoltageCounts
                || Ints.Abs(Adc.Sum(adc, Adc.Ia)) > k.CurrentSumCounts;
            bool frozen = ua == _lastUa && ub == _lastUb && _peakVoltage > k.LowVoltageCounts && converter.Contactor.Closed;
            _unbalancedCycles = Leak(_unbalancedCycles, unbalanced);
            _frozenCycles = frozen ? _frozenCycles + 1 : 0;
            _lastUa = ua;
            _lastUb = ub;
            return Ints.Max(_unbalancedCycles, _frozenCycles) > k.GlitchCycles ? Trip.SensorStuck : Trip.None;
        }
    }

    // nanoCLR: a valid set has a step above zero.
    internal sealed class SensorGuardSettings
    {
        public readonly InductorGuardSettings Inductor = new InductorGuardSettings();
        public readonly PhaseGuardSettings Phases = new PhaseGuardSettings();
        public readonly DriftGuardSettings Drift = new DriftGuardSettings();
        public int OvercurrentCounts;
        public Trip OvercurrentTrip;
        public int DcMinCounts;
        public int DcMaxCounts;

        /// <summary>A voltage under this is as good as none.</summary>
        public int LowVoltageCounts;
        public int CurrentSumCounts;
        public int GlitchCycles;

        /// <summary>The voltage at which a sensor clips, or else the controller does.</summary>
        public int CeilingCounts;
        public Trip CeilingTrip;

        /// <summary>A current under this may be the filter's own. 0 if an island is not to trip.</summary>
        public int FilterCounts;
        public int IslandCycles;

        public void Load(Design design)
        {
            // With the drivers unplugged, any current that is more than an offset shows that they are not.
            OvercurrentTrip = design.Flag(design[Parameters.DriversUnplugged] != 0) ? Trip.DriversLive : Trip.Overcurrent;
            double most = design[Parameters.DriversUnplugged] != 0 ? 0.2 : design[Parameters.Overcurrent];
            OvercurrentCounts = design.Whole(design.Counts(most, Parameters.CurrentScale));
            DcMinCounts = design.Whole(design.Counts(design[Parameters.DcMin], Parameters.DcScale));
            DcMaxCounts = design.Whole(design.Counts(design[Parameters.DcMax], Parameters.DcScale));
            LowVoltageCounts = design.Whole(design.Counts(0.25, Parameters.VoltageScale));
            CurrentSumCounts = design.Whole(design.Counts(0.25, Parameters.CurrentScale));
            GlitchCycles = design.Whole(0.0009 / (SensorGuard.Turns * design.StepS));
            double rail = Sensing.VoltageRail(design.Set);
            double bound = design[Parameters.SensorCheck] != 0 ? 2.5 * 32768 / design[Parameters.VoltageScale] : rail;
            CeilingCounts = design.Whole(Series.Min(rail, bound));
            CeilingTrip = design.Flag(bound < rail) ? Trip.Overvoltage : Trip.SensorSaturated;
            FilterCounts = design.Whole(design[Parameters.GridTrips] != 0 && design[Parameters.DriversUnplugged] == 0
                ? design.Counts(0.08 + (2 * design[Parameters.FilterC]), Parameters.CurrentScale)
                : 0);
            IslandCycles = design.Whole(0.1 / (SensorGuard.Turns * design.StepS));
            Inductor.Load(design);
            Phases.Load(design);
            Drift.Load(design);
        }
    }
}
