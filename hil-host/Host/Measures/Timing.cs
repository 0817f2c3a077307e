namespace Dcvoc.Host.Measures;

/// <summary>How times are read from evenly spaced values, of which the first is at an event.</summary>
/// <param name="GapS">The time between values.</param>
/// <param name="RingS">A condition that holds for less than this is met only by ringing.</param>
/// <param name="LagS">By how much the values are late, because they are means. It is taken off every time.</param>
/// <param name="CycleS">The grid's cycle if the event is abrupt, and so has an inrush. Otherwise 0.</param>
internal readonly record struct Timing(double GapS, double RingS = 0, double LagS = 0, double CycleS = 0)
{
    public const double FilterRingS = 0.005;

    /// <summary>
    /// When the voltage jumps, the filter lets a current through before any law can act, and in a sag that current is reactive.
    /// So nothing counts as reached in less than this time.
    /// </summary>
    public double InrushS => CycleS / 2;

    /// <summary>The time of an index, which need not be whole.</summary>
    public double At(double index) => Math.Max(0, (index * GapS) - LagS);

    /// <summary>
    /// The first index from which a condition holds for <see cref="RingS"/>. What the inrush meets must also hold until the
    /// inrush has died away, two cycles after the event. Where it fails before, the control has yet to bring it about.
    /// </summary>
    public int? FirstHeld<T>(ReadOnlySpan<T> values, Func<T, bool> condition)
    {
        int hold = (int)Math.Ceiling((RingS / GapS) - 1e-6);
        int diedAway = Math.Min(values.Length - 1, (int)(((PhasePeaks.AfterCycles * CycleS) + LagS) / GapS));
        for (int index = 0, first = 0; index < values.Length; index++)
        {
            if (!condition(values[index]))
            {
                first = index + 1;
            }
            else if (index >= first + hold && (At(first) >= InrushS || index >= diedAway))
            {
                return first;
            }
        }

        return null;
    }

    /// <summary>The first index from which a condition holds to the end, or null if the last value fails it.</summary>
    public static int? Stays<T>(ReadOnlySpan<T> values, Func<T, bool> condition)
    {
        int first = values.Length;
        while (first > 0 && condition(values[first - 1]))
        {
            first--;
        }

        return first < values.Length ? first : null;
    }
}
