using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>
    /// Points a current at the terminal voltage. In a deep sag a line has an equilibrium only if |X·i_p − R·i_q| is under
    /// the source's voltage, and otherwise the angle slips. So the slip leans the current towards one that the line can
    /// carry, and if that fails, the law retreats. docs/control-law.md explains each term.
    /// </summary>
    internal sealed class Steering
    {
        /// <summary>A sag is deep from under 0.75 pu until it is back over 0.8.</summary>
        public const Real DeepSag = (Real)(0.15 * Num.Unit);

        /// <summary>Beyond this many radians of travel, the law retreats.</summary>
        public const Real MostSlip = (Real)(3.5 * Num.Unit);

        private const Real ShallowSag = (Real)(0.1 * Num.Unit);

        /// <summary>A phase jump of 45° and the load angle stay within this many radians.</summary>
        private const Real FreeSlip = (Real)(1.3 * Num.Unit);

        private const Real MostDrift = (Real)(0.3 * Num.Unit);

        /// <summary>Late in a sag, a turn slower than this many rad/s may be the grid's frequency, and counts as drift.</summary>
        private const Real DriftRate = (Real)(4 * Num.Unit);

        /// <summary>The age reaches 1 after 0.4 s.</summary>
        private const Real AgeRate = (Real)(2.5 * Num.Unit);

        private const Real LeastLean = (Real)(-0.45 * Num.Unit);
        private const Real MostLean = (Real)(3 * Num.Unit);

        private Real _turn;
        private Real _age;
        private Real _slip;
        private Real _drift;

        /// <summary>A unit vector that follows the positive-sequence voltage.</summary>
        public Complex Direction { get; private set; }

        /// <summary>The sine of the angle by which the voltage is ahead of <see cref="Direction"/>.</summary>
        public Real Error { get; private set; }

        /// <summary>The active current to add for each unit of <see cref="GridSupport.Missing"/>.</summary>
        public Real Lean { get; private set; }

        public bool Deep { get; private set; }

        /// <summary>Whether leaning found no equilibrium. It lasts until the deep sag ends.</summary>
        public bool Retreated { get; private set; }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>The first term finds an equilibrium. The others stop a creep where one barely exists.</summary>
        public static Real LeanAt(Real travel, Real age, Real drift)
        {
            Real lean = (3 * Maths.Max(-travel - FreeSlip, 0))
                - Num.Scale(Num.Mul(age, travel), (Real)(0.15 * Num.GainUnit)) - Num.Mul(drift, (Real)(0.7 * Num.Unit));
            return Maths.Clamp(lean, LeastLean, MostLean);
        }

        public void Reset(GridObserver grid)
        {
            Direction = grid.Voltage > Maths.Small ? grid.Direction : new Complex(Maths.One, 0);
            Error = 0;
            _turn = 0;
            Deep = false;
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

        /// <summary>Once a slow cycle: adds up how far the angle has turned in this deep sag.</summary>
        public void Judge(SupportSettings k, Real sag)
        {
            Deep = sag > DeepSag || (Deep && sag > ShallowSag);
            if (!Deep)
            {
                Forget();
                return;
            }

            Real slow = _age < Maths.One ? 0 : Maths.Limit(_turn, Num.Scale(DriftRate, k.CycleS));
            _age = Maths.Min(_age + Num.Scale(AgeRate, k.CycleS), Maths.One);
            _drift = Maths.Limit(_drift + slow, MostDrift);
            _slip = Maths.Limit(_slip + _turn - slow, 2 * MostSlip);
            Real travel = _slip + _drift;
            Retreated = Retreated || Maths.Abs(travel) > MostSlip;
            Lean = LeanAt(travel, _age, _drift);
        }

        private void Forget()
        {
            _age = 0;
            _slip = 0;
            _drift = 0;
            Lean = 0;
            Retreated = false;
        }
    }
}
