using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    /// <summary>What a law sets in a step: the current to deliver, and the frequency of the controller's frame.</summary>
    internal sealed class Output
    {
        public const int SignalCount = 4;

        public readonly Synchroniser Frame = new Synchroniser();

        /// <summary>Any values of the law's own, for the scope. <c>LawInfo.Signals</c> names them.</summary>
        public readonly Real[] Signals = new Real[SignalCount];

        /// <summary>The line current, which the current loop makes flow.</summary>
        public Complex Current;

        /// <summary>Whether <see cref="Current"/> is held at its limit.</summary>
        public bool Limited;

        /// <summary>A limit of the law's own that is acting, or none.</summary>
        public Limiter Guard;

        public void Reset()
        {
            Current = Complex.Zero;
            Limited = false;
            Guard = Limiter.None;
            for (int index = 0; index < SignalCount; index++)
            {
                Signals[index] = 0;
            }
        }

        // Inline: a call would make the step save and reload every float register.
        /// <summary>Asks for this current, shortened to the limit if it is longer. Returns its direction.</summary>
        public Complex Limit(Complex current, Real limit)
        {
            Real size = current.Magnitude;
            Complex direction = Maths.Reciprocal(size) * current;
            Limited = size > limit;
            Current = Limited ? current - ((size - limit) * direction) : current;
            return direction;
        }
    }
}
