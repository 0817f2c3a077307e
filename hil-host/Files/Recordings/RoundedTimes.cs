namespace Dcvoc.Files.Recordings;

/// <summary>Undoes the jitter of an evenly sampled waveform whose times were written with few digits.</summary>
/// <param name="quantumS">The last decimal place of the times, as far as it is known.</param>
/// <param name="digits">Their significant digits, likewise.</param>
internal sealed class RoundedTimes(double quantumS = 1, int digits = 1)
{
    private const int FewestSteps = 100, MostDigits = 9;
    private const double LongestStepS = 0.007;

    private double _quantumS = quantumS;
    private int _digits = digits;

    /// <summary>
    /// Learns the precision from a time as the file has it: to so many places, or to so many significant digits.
    /// </summary>
    public void See(double timeS)
    {
        bool Misses(double placeS) => Math.Abs(timeS / placeS - Math.Round(timeS / placeS)) > 1e-3;

        while (_quantumS > 1e-12 && Misses(_quantumS))
        {
            _quantumS /= 10;
        }

        while (_digits < MostDigits && Misses(LastDigit(timeS, _digits)))
        {
            _digits++;
        }
    }

    /// <summary>Puts the times on a straight line, if rounding explains every departure from it.</summary>
    public void Straighten(Recording recording)
    {
        Series<double> times = recording.Times;
        int last = times.Count - 1, changes = 0;
        if (last < FewestSteps || times[last] / last > LongestStepS || IsStraight(times))
        {
            return;
        }

        (double offsetS, double stepS) = Line(times);
        double Place(int i) => Math.Max(_quantumS, LastDigit(recording.StartS + times[i], _digits));
        double coarsestS = Math.Max(Place(0), Place(last - 1));
        for (int i = 1; i < last; i++)
        {
            // Half a place is the rounding. The rest allows for the line's own error.
            if (Math.Abs(times[i] - offsetS - i * stepS) > Place(i) / 2 + coarsestS / 5)
            {
                return;
            }

            changes += Math.Abs(times[i + 1] - 2 * times[i] + times[i - 1]) > _quantumS / 2 ? 1 : 0;
        }

        // With a quantum as coarse as the step, a rare odd step is a lost row, not rounding.
        bool fine = coarsestS <= stepS / 10;
        if (fine || (20 * changes > last && coarsestS <= 20 * stepS))
        {
            // Where the last time is precise, the duration stays as the file has it.
            stepS = fine ? times[last] / last : stepS;
            for (int i = 1; i <= (fine ? last - 1 : last); i++)
            {
                times[i] = i * stepS;
            }
        }
    }

    private static double LastDigit(double value, int count) => Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(value))) + 1 - count);

    private static bool IsStraight(Series<double> times)
    {
        double stepS = times[times.Count - 1] / (times.Count - 1);
        return Enumerable.Range(0, times.Count).All(i => Math.Abs(times[i] - i * stepS) < 1e-4 * stepS);
    }

    // The least-squares line of time against row number.
    private static (double OffsetS, double StepS) Line(Series<double> times)
    {
        double n = times.Count, middle = (n - 1) / 2, sum = 0, moment = 0;
        for (int i = 0; i < times.Count; i++)
        {
            (sum, moment) = (sum + times[i], moment + (i - middle) * times[i]);
        }

        double stepS = 12 * moment / (n * (n * n - 1));
        return (sum / n - middle * stepS, stepS);
    }
}
