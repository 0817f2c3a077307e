using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// Points a current at the terminal voltage. In a deep sag a line has an equilibrium only if |X·i_p − R·i_q| is under
    /// the source's voltage, and otherwise the angle slips. The grid's frequency turns the angle too, but it changes slowly.
    /// So the frame follows the slow part of the turn. The quick part leans the current towards one that the line can
    /// carry, and if that fails, the law retreats. docs/control-law.md explains it.
    /// </summary>
    /// <remarks>The ranges below are those tried on the standard sweep's weakest lines, with no point left unsettled.</remarks>
    internal sealed class Steering
    {
        /// <summary>A sag is deep from under 0.75 pu. At full power, a healthy line with an SCR of 1 rests at 0.82.</summary>
        public const Real DeepSag = (Real)(0.15 * Num.Unit);

        /// <summary>The bandwidth in a deep sag, in 1/s. 110 to 130 work. Slower, it creeps on weak lines.</summary>
        public const int DeepRate = 120;

        /// <summary>
        /// How fast the frame takes over the slow turn, in 1/s. 7 and 8 work, and from 12 up it rings on weak lines.
        /// <see cref="SlowTurn"/> times this is the steepest ramp that it follows: 5 Hz/s.
        /// </summary>
        public const int FollowRate = 8;

        /// <summary>In rad/s. 3.5 to 5 work.</summary>
        private const Real SlowTurn = (Real)(4 * Num.Unit);

        /// <summary>The frame follows by at most 2.5 Hz, or with no source it would leave the default frequency window.</summary>
        private const Real MostDrift = (Real)(2.5 * Series.Turn / FollowRate * Num.Unit);

        /// <summary>A deep sag lasts until the voltage has been over 0.8 pu for 50 ms, as a slip moves it too.</summary>
        private const Real ShallowSag = (Real)(0.1 * Num.Unit);

        /// <summary>The lean for each radian of travel. 0.4 to 0.5 work.</summary>
        private const Real LeanPerRadian = (Real)(0.45 * Num.GainUnit);

        /// <summary>−0.6 to −0.8 work. At −1 it finds equilibria on the weakest lines about which the current swings.</summary>
        private const Real LeastLean = (Real)(-0.75 * Num.Unit);

        /// <summary>Beyond this many radians of travel, the law retreats. 5 to 6 work: by then it has tried every lean.</summary>
        private const Real MostTravel = (Real)(5 * Num.Unit);

        private Real _turn;
        private int _deepCycles;

        /// <summary>The slow and the quick part of the angle's turn in this deep sag, in radians.</summary>
        private Real _drift;
        private Real _travel;

        /// <summary>A unit vector that follows the positive-sequence voltage.</summary>
        public Complex Direction { get; private set; }

        /// <summary>The sine of the angle by which the voltage is ahead of <see cref="Direction"/>.</summary>
        public Real Error { get; private set; }

        /// <summary>The active current to add for each unit of <see cref="GridSupport.Missing"/>.</summary>
        public Real Lean { get; private set; }

        public bool Deep => _deepCycles > 0;

        /// <summary>Whether leaning found no equilibrium. It lasts until the deep sag ends.</summary>
        public bool Retreated { get; private set; }

        /// <summary>In a deep sag, the change of the grid's frequency that the last slow cycle has found.</summary>
        public Real ShiftHz { get; private set; }

        public void Reset(GridObserver grid)
        {
            Direction = grid.Voltage > Maths.Small ? grid.Direction : new Complex(Maths.One, 0);
            Error = 0;
            _turn = 0;
            _deepCycles = 0;
            Forget();
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>Once a slow cycle. The gain is the bandwidth times the cycle's length.</summary>
        public void Turn(GridObserver grid, Real gain)
        {
            // dθ/dt = k·sin(arg u⁺ − θ), and one step of Newton's method keeps the length at 1.
            Error = Maths.Limit(grid.Direction.TimesConjugate(Direction).Im, Maths.One);
            _turn = Num.Scale(Error, gain);
            Complex next = Direction + (_turn * Direction.J);
            Direction = (Maths.One + Num.Half(Maths.One - next.TimesConjugate(next).Re)) * next;
        }

        /// <summary>Once a slow cycle: in a deep sag, splits the angle's turn into frequency and slip.</summary>
        public void Judge(SupportSettings k, Real sag)
        {
            _deepCycles = sag > (Deep ? ShallowSag : DeepSag) ? k.CalmCycles : Ints.Max(_deepCycles - 1, 0);
            if (!Deep)
            {
                Forget();
                return;
            }

            // A retreat shows that the drift was a slip too. The admittance needs the frame near the grid's frequency.
            bool retreats = !Retreated && Maths.Abs(_travel) >= MostTravel;
            Real drift = retreats ? 0 : Maths.Limit(_drift + Maths.Limit(_turn, Num.Scale(SlowTurn, k.CycleS)), MostDrift);
            Real slow = drift - _drift;
            _drift = drift;
            ShiftHz = Num.Mul(slow, (Real)(FollowRate / Series.Turn * Num.Unit));
            _travel = Maths.Limit(_travel + _turn - slow, MostTravel);
            Retreated = Retreated || retreats;
            Lean = Maths.Max(-Num.Scale(_travel, LeanPerRadian), LeastLean);
        }

        private void Forget()
        {
            _drift = 0;
            _travel = 0;
            ShiftHz = 0;
            Lean = 0;
            Retreated = false;
        }
    }
}
