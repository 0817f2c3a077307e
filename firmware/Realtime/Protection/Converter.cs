namespace Dcvoc.Firmware
{
    /// <summary>
    /// The converter's state, its latched trip and its outputs. A task may arm, stop or clear at any time: the interrupt
    /// sets the trip and never arms, and each has a field of its own, so neither can undo the other's write.
    /// </summary>
    internal sealed class Converter
    {
        private const int LowestLock = (int)(0.5 * Ints.Unit);
        private const int HighestLock = (int)(1.3 * Ints.Unit);
        private const int LockError = (int)(0.05 * Ints.Unit);

        /// <summary>
        /// A start needs less negative sequence than this. As it turns, its |d| + |q| reaches √2 times its size.
        /// </summary>
        private const int MostNegative = (int)(0.1 * Ints.Unit);
        private const int MostNegativeSum = (int)(1.4142 * MostNegative);

        private readonly GridGuard _grid = new GridGuard();
        private bool _armed;
        private ConverterState _stage;
        private Limiter _limiter;
        private int _cycles;
        private int _lockedCycles;

        public Contactor Contactor { get; } = new Contactor();

        /// <summary>Whether the <see cref="Probe"/> has the bridge, until the next stop.</summary>
        public bool Probing { get; set; }

        /// <summary>While switching: an ordinary stop is taking the current down.</summary>
        public bool Stopping { get; private set; }

        /// <summary>While synchronising: all is ready, and the gates would come on but for <see cref="Held"/>.</summary>
        public bool Locked { get; private set; }

        /// <summary>The board keeps the converter synchronising, while it prepares its gate drivers.</summary>
        public bool Held { get; set; }

        public Trip Trip { get; private set; }

        /// <summary>Counts the trips since power-up.</summary>
        public int Trips { get; private set; }

        /// <summary>For each leg: its high side is on for this fraction of the PWM peak.</summary>
        public int[] Compares { get; } = new int[3];

        public int CompareA => Compares[0];

        public int CompareB => Compares[1];

        public int CompareC => Compares[2];

        public ConverterState State => Trip != Trip.None ? ConverterState.Tripped : _armed ? _stage : ConverterState.Idle;

        public bool Armed => _armed && Trip == Trip.None;

        /// <summary>Whether the bridge, real or simulated, is to switch.</summary>
        public bool Switching => Armed && _stage != ConverterState.Synchronising;

        public Limiter Limiter => Switching ? _limiter : Limiter.None;

        /// <summary>The state in bits 0 to 3, the limiter in 4 to 7 and the trip from 8.</summary>
        public int Flags => (int)State | ((int)Limiter << 4) | ((int)Trip << 8);

        public void Arm()
        {
            if (_armed)
            {
                return;
            }

            _stage = ConverterState.Synchronising;
            _limiter = Limiter.None;
            _cycles = 0;
            _lockedCycles = 0;
            Locked = false;
            Stopping = false;
            Contactor.Open();
            _grid.Reset();
            Intrinsics.Fence();
            _armed = true;
        }

        public void Stop()
        {
            _armed = false;
            Intrinsics.Fence();
            Probing = false;
        }

        /// <summary>The controller takes the current down, and then stops. Where it drives none, this stops at once.</summary>
        public void StopSoftly()
        {
            Stopping = true;
            if (!Switching || Probing)
            {
                Stop();
            }
        }

        /// <summary>Forgets the trip. The converter stays off until it is armed again.</summary>
        public void Clear()
        {
            Stop();
            Trip = Trip.None;
        }

        /// <summary>Latches a trip that has been counted before.</summary>
        public void Restore(Trip cause) => Trip = cause;

        /// <summary>Latches the first cause. An idle converter has nothing to trip.</summary>
        public void Halt(Trip cause)
        {
            if (Armed && cause != Trip.None)
            {
                Trip = cause;
                Trips = Ints.Next(Trips, 1);
            }
        }

        /// <summary>Offsets are measured once the aligning PLL has had time to lock.</summary>
        public bool Calibrating(ConverterSettings k) => _cycles > k.SyncCycles / 3;

        /// <summary>
        /// Once a slow cycle while synchronising: the positive sequence, and |d| + |q| of the negative, in Q26.
        /// </summary>
        public void Synchronise(ConverterSettings k, int positiveD, int positiveQ, int negative, bool offsetsPlausible)
        {
            // The time starts anew if the contactor has had to wait.
            _cycles = Contactor.Closed ? Ints.Min(_cycles + 1, k.SyncTimeoutCycles) : Ints.Min(_cycles + 1, k.SyncCycles / 20);
            bool locked = positiveD > LowestLock && positiveD < HighestLock && Ints.Abs(positiveQ) < LockError
                && negative < MostNegativeSum;
            _lockedCycles = locked ? Ints.Min(_lockedCycles + 1, k.LockCycles) : 0;
            Locked = false;
            if (_cycles < k.SyncCycles)
            {
                return;
            }

            if (negative > LowestLock && negative > 2 * (Ints.Abs(positiveD) + Ints.Abs(positiveQ)))
            {
                Halt(Trip.PhaseOrder);
            }
            else if (_lockedCycles >= k.LockCycles)
            {
                Halt(offsetsPlausible ? Trip.None : Trip.SensorOffset);
                Start(true);
            }
            else if (_cycles >= k.SyncTimeoutCycles)
            {
                Halt(negative > MostNegative ? Trip.Unbalance : Trip.NoGrid);
            }
        }

        /// <summary>The one way from synchronising to switching.</summary>
        public void Start(bool ready)
        {
            Locked = ready;
            _stage = ready && !Held ? ConverterState.Running : _stage;
        }

        /// <summary>The largest sample of a phase voltage since the last call, in counts.</summary>
        public void NotePeakVoltage(int counts) => _grid.Peak = Ints.Max(_grid.Peak, counts);

        /// <summary>Once a slow cycle while switching, with both arguments in Q26.</summary>
        public void Watch(ConverterSettings k, int voltage, int deviationHz)
        {
            if (k.GridTrips)
            {
                Halt(_grid.Check(k.Grid, voltage, deviationHz));
            }
        }

        public void Report(bool ridingThrough, Limiter limiter)
        {
            _stage = ridingThrough ? ConverterState.RidingThrough : ConverterState.Running;
            _limiter = limiter;
        }
    }

    // nanoCLR: a valid set has a slow cycle above zero.
    internal sealed class ConverterSettings
    {
        public readonly GridGuardSettings Grid = new GridGuardSettings();
        public bool GridTrips;
        public int SyncCycles;
        public int LockCycles;
        public int SyncTimeoutCycles;
        public int DischargeSteps;
        public int ClosingSteps;

        public void Load(Design design)
        {
            GridTrips = design.Flag(design.Set.Index(Parameters.GridTrips) != 0);
            SyncCycles = design.Whole(0.25 / design.CycleS);
            LockCycles = design.Whole(0.05 / design.CycleS);
            SyncTimeoutCycles = design.Whole(3 / design.CycleS);
            DischargeSteps = design.Whole(10 / design.StepS);
            ClosingSteps = design.Whole(0.2 / design.StepS);
            Grid.Load(design);
        }
    }
}
