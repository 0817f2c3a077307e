using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>What a law sets in a step: the current to deliver, and the frequency of the controller's frame.</summary>
    internal sealed class Output
    {
        public const int SignalCount = 4;

        /// <summary>Near the end of the fixed-point range.</summary>
        private const Real NoBound = (Real)(31 * Num.Unit);

        public readonly Synchroniser Frame = new Synchroniser();

        /// <summary>The limits around a grid-forming law.</summary>
        public readonly FormingLimits Forming = new FormingLimits();

        /// <summary>Any values of the law's own, for the scope. <c>LawInfo.Signals</c> names them.</summary>
        public readonly Real[] Signals = new Real[SignalCount];

        /// <summary>The line current, which the current loop makes flow.</summary>
        public Complex Current;

        /// <summary>Whether <see cref="Current"/> is held at its limit.</summary>
        public bool Limited;

        /// <summary>A limit of the law's own that is acting, or none.</summary>
        public Limiter Guard;

        /// <summary>What the ride-through adds to the law's current, and the most that it allows their sum.</summary>
        private Complex _extra;
        private Real _room = NoBound;

        /// <summary>The law's own part of <see cref="Current"/>. To the law, the rest is one more source.</summary>
        public Complex Own => Current - _extra;

        public void Reset()
        {
            Current = Complex.Zero;
            Limited = false;
            Guard = Limiter.None;
            Release();
            for (int index = 0; index < SignalCount; index++)
            {
                Signals[index] = 0;
            }
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>
        /// Asks for this current. With what the ride-through adds, it is shortened to the limit if it is longer. Returns the
        /// direction of that sum.
        /// </summary>
        public Complex Limit(Complex current, Real limit)
        {
            current += _extra;
            limit = Maths.Min(limit, _room);
            Real size = current.Magnitude;
            Complex direction = Maths.Reciprocal(size) * current;
            Limited = size > limit;
            if (Limited)
            {
                current -= (size - limit) * direction;
            }

            Current = current;
            return direction;
        }

        /// <summary>For the ride-through: this current now flows beside the law's own.</summary>
        public void Add(Complex extra)
        {
            Current += extra - _extra;
            _extra = extra;
        }

        /// <summary>For the ride-through: the limit is no higher than this.</summary>
        public void Confine(Real room) => _room = room;

        /// <summary>The ride-through lets go. What it added becomes the law's own, so the current does not jump.</summary>
        public void Release()
        {
            _extra = Complex.Zero;
            _room = NoBound;
            Frame.Held = false;
        }
    }
}
