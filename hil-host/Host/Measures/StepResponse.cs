namespace Dcvoc.Host.Measures;

/// <summary>How a signal answered an event. Times are in seconds, and values in the signal's own unit.</summary>
/// <param name="Initial">The mean before the event.</param>
/// <param name="Final">The mean over the last tenth of what follows it.</param>
/// <param name="RiseS">From 10% to 90% of the change. Null, like the next two, unless there is a step and it settles.</param>
/// <param name="ResponseS">From the event to 90% of the change.</param>
/// <param name="OvershootPercent">The furthest past the final value, over the change.</param>
/// <param name="SettlingS">From the event until it stays within the band. Null if it still leaves it in the last quarter.</param>
/// <param name="Band">How far from the final value counts as settled.</param>
internal sealed record StepResponse(
    double Initial, double Final, double? RiseS, double? ResponseS, double? OvershootPercent, double? SettlingS, double Band)
{
    /// <summary>The settling band, as a part of the change.</summary>
    public const double BandPart = 0.05;

    private const int LeastSamples = 8;

    /// <summary>
    /// Measures evenly spaced values, of which <paramref name="eventIndex"/> is the first from the event on. Null if there is
    /// none before the event, too few after it, or a value is missing.
    /// </summary>
    /// <param name="values">The signal.</param>
    /// <param name="stepS">The time between values.</param>
    /// <param name="eventIndex">Where the event is.</param>
    /// <param name="least">A smaller change is no step, and the band is then this wide. No band is under a quarter of it.</param>
    /// <param name="ringS">A visit to 90% that is shorter than this is ringing, and not yet the rise.</param>
    public static StepResponse? Of(ReadOnlySpan<double> values, double stepS, int eventIndex, double least, double ringS = 0)
    {
        if (eventIndex < 1 || values.Length - eventIndex < LeastSamples || !double.IsFinite(Mean(values)))
        {
            return null;
        }

        ReadOnlySpan<double> after = values[eventIndex..];
        double initial = Mean(values[..eventIndex]);
        double final = Mean(after[^Math.Max(1, after.Length / 10)..]);
        double change = final - initial;
        bool isStep = Math.Abs(change) >= least && change != 0;
        double band = isStep ? Math.Max(BandPart * Math.Abs(change), least / 4) : least;
        int settled = after.Length;
        while (settled > 0 && Math.Abs(after[settled - 1] - final) <= band)
        {
            settled--;
        }

        if (settled > after.Length * 3 / 4)
        {
            return new StepResponse(initial, final, null, null, null, null, band);
        }

        double edge = final + Math.CopySign(band, after[Math.Max(0, settled - 1)] - final);
        double settlingS = stepS * Crossing(after, settled, edge);
        if (!isStep || FirstHeld(after, value => Risen(value, initial, final), (int)Math.Round(ringS / stepS)) is not { } risen)
        {
            return new StepResponse(initial, final, null, null, null, settlingS, band);
        }

        int begun = risen;
        while (begun > 0 && (after[begun - 1] - initial) / change > 0.1)
        {
            begun--;
        }

        double furthest = 0;
        foreach (double value in after[risen..])
        {
            furthest = Math.Max(furthest, (value - final) / change);
        }

        double responseS = stepS * Crossing(after, risen, initial + (0.9 * change));
        double riseS = responseS - (stepS * Crossing(after, begun, initial + (0.1 * change)));
        return new StepResponse(initial, final, riseS, responseS, 100 * furthest, settlingS, band);
    }

    /// <summary>Whether the value is at 90% of the change, or beyond.</summary>
    public static bool Risen(double value, double initial, double final) =>
        (value - initial) * Math.Sign(final - initial) >= 0.9 * Math.Abs(final - initial);

    /// <summary>The first index where a condition holds, and does for the next <paramref name="hold"/> values too.</summary>
    public static int? FirstHeld<T>(ReadOnlySpan<T> values, Func<T, bool> condition, int hold)
    {
        int run = 0;
        for (int index = 0; index < values.Length; index++)
        {
            run = condition(values[index]) ? run + 1 : 0;
            if (run > hold)
            {
                return index - hold;
            }
        }

        return null;
    }

    /// <summary>Where the straight line into the value at <paramref name="index"/> passes the level.</summary>
    private static double Crossing(ReadOnlySpan<double> values, int index, double level) =>
        index == 0 ? 0 : index - ((values[index] - level) / (values[index] - values[index - 1]));

    private static double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }
}
