using System.Text.Json.Serialization;

namespace Dcvoc.Host.Measures;

/// <summary>What sets a rise time, where the control law does not.</summary>
internal enum RiseLimit
{
    /// <summary>The filter's inrush has the signal there before the law can, so the time is only an upper bound.</summary>
    Inrush,

    /// <summary>The set point's ramp takes a third of the time or more.</summary>
    Ramp,
}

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

    /// <summary>Null where the rise is the law's own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public RiseLimit? LimitedBy { get; init; }

    /// <summary>Measures values that are no means, at an event with no inrush.</summary>
    public static StepResponse? Of(ReadOnlySpan<double> values, double stepS, int eventIndex, double least, double ringS = 0) =>
        Of(values, new Timing(stepS, ringS), eventIndex, least);

    /// <summary>
    /// Measures evenly spaced values, of which <paramref name="eventIndex"/> is the first from the event on. Null if there is
    /// none before the event, too few after it, or a value is missing.
    /// </summary>
    /// <param name="values">The signal.</param>
    /// <param name="timing">How times are read from it.</param>
    /// <param name="eventIndex">Where the event is.</param>
    /// <param name="least">A smaller change is no step, and the band is then this wide. No band is under a quarter of it.</param>
    public static StepResponse? Of(ReadOnlySpan<double> values, Timing timing, int eventIndex, double least)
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
        int settled = Timing.Stays(after, value => Math.Abs(value - final) <= band) ?? after.Length;
        if (settled > after.Length * 3 / 4)
        {
            return new StepResponse(initial, final, null, null, null, null, band);
        }

        double edge = final + Math.CopySign(band, after[Math.Max(0, settled - 1)] - final);
        double settlingS = timing.At(Crossing(after, settled, edge));
        if (!isStep || timing.FirstHeld(after, value => Risen(value, initial, final, timing)) is not { } risen)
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

        double reachedS = timing.At(Crossing(after, risen, RisenAt(initial, final, timing)));
        bool inrush = reachedS < timing.InrushS;
        double responseS = inrush ? timing.InrushS : reachedS;
        double riseS = responseS - (inrush ? 0 : timing.At(Crossing(after, begun, initial + (0.1 * change))));
        return new StepResponse(initial, final, riseS, responseS, 100 * furthest, settlingS, band)
        {
            LimitedBy = inrush ? RiseLimit.Inrush : null,
        };
    }

    /// <summary>Whether a rise is much of the making of a ramp, which takes this long from 0 to 100%.</summary>
    public static bool IsRamps(double? riseS, double rampS) => rampS > 0 && 0.8 * rampS >= riseS / 3;

    public StepResponse Ramped(double rampS) => IsRamps(RiseS, rampS) ? this with { LimitedBy = RiseLimit.Ramp } : this;

    /// <summary>Whether the value is at 90% of the change, or beyond.</summary>
    public static bool Risen(double value, double initial, double final, Timing timing) =>
        (value - RisenAt(initial, final, timing)) * Math.Sign(final - initial) >= 0;

    /// <summary>What is left of an inrush swamps the last tenth of a step under 0.1 pu, so 0.01 pu is near enough.</summary>
    private static double RisenAt(double initial, double final, Timing timing) => final -
        Math.CopySign(Math.Max(0.1 * Math.Abs(final - initial), timing.InrushS > 0 ? Sequences.LeastPu : 0), final - initial);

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
