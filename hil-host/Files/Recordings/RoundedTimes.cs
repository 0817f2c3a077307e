namespace Dcvoc.Files.Recordings;

/// <summary>Undoes the jitter of even sampling whose times were written with few digits.</summary>
internal static class RoundedTimes
{
    /// <summary>Puts the times on a straight line, if rounding to <paramref name="quantumS"/> explains every departure.</summary>
    public static void Straighten(Series<double> times, double quantumS)
    {
        int last = times.Count - 1, changes = 0;
        if (last < 8)
        {
            return;
        }

        double stepS = times[last] / last;
        for (int i = 1; i < last; i++)
        {
            if (Math.Abs(times[i] - i * stepS) > 1.001 * quantumS)
            {
                return;
            }

            changes += Math.Abs(times[i + 1] - 2 * times[i] + times[i - 1]) > quantumS / 2 ? 1 : 0;
        }

        // With a quantum as coarse as the step, a rare odd step is a lost row, not rounding.
        if (quantumS <= stepS / 3 || (10 * changes > last && quantumS <= 10 * stepS && last >= 100))
        {
            for (int i = 1; i < last; i++)
            {
                times[i] = i * stepS;
            }
        }
    }
}
