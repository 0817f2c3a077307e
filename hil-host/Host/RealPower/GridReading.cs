using Dcvoc.Firmware;
using Dcvoc.Host.Judging;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.RealPower;

/// <summary>The terminal voltage over a short stretch of a log.</summary>
/// <param name="PositivePu">Its positive sequence.</param>
/// <param name="NegativePu">Its negative sequence.</param>
/// <param name="Hz">Its frequency.</param>
/// <param name="AtS">The time of its largest jump, or else the middle of the window.</param>
/// <param name="JumpPu">The size of that jump, or 0.</param>
internal sealed record GridReading(double PositivePu, double NegativePu, double Hz, double AtS, double JumpPu)
{
    public const double WindowS = 0.3;

    /// <summary>Under the least change of frequency that counts as an event, and over a reading's noise.</summary>
    private const double LeastHz = 0.07;

    private const double SameHz = 0.02;

    /// <summary>Whether this is a source. Behind an open contactor there is at most the charge left in the filter.</summary>
    public bool Live => PositivePu > 0.3 && NegativePu < PositivePu / 2 && Keys.GridFrequency.Allows(Parameter.Millionths(Hz));

    public static GridReading Of(RowLog log, double guessHz) => Of(log, guessHz, Math.Max(0, log.TimeS - WindowS), log.TimeS);

    public static GridReading Of(RowLog log, double guessHz, double fromS, double toS)
    {
        Measurement last = log.Between(fromS, toS);
        var track = new PhasorTrack(last, PhasorTrack.FirstHz(last, guessHz));
        VoltageEdge? edge = VoltageEdges.In(last, track).MaxBy(each => each.SizePu);
        return new GridReading(
            track.Median(0, track.Count, k => track.U[k].Positive.Magnitude),
            track.Median(0, track.Count, k => track.U[k].Negative.Magnitude),
            track.Hz + PhasorTrack.Median(track.SlipsHz),
            fromS + (edge?.TimeS ?? (toS - fromS) / 2), edge?.SizePu ?? 0);
    }

    /// <summary>The mains wander, so the frequency counts only where it is <paramref name="watched"/>.</summary>
    public bool Departs(GridReading from, bool watched) =>
        ChangePu(from) > VoltageEdges.LeastPu || (watched && Math.Abs(Hz - from.Hz) > LeastHz);

    public double ChangePu(GridReading from) =>
        Math.Max(JumpPu, Math.Abs(PositivePu - from.PositivePu) + Math.Abs(NegativePu - from.NegativePu));

    /// <summary>The assignment that gives a scenario this frequency, or the usual one where they cannot be told apart.</summary>
    public string Frequency(double usualHz) =>
        FormattableString.Invariant($"{Keys.GridFrequency.Key}={(Math.Abs(Hz - usualHz) < SameHz ? usualHz : Hz):0.##}");

    public string Text(Bases bases) => $"{PositivePu * bases.VoltageV:0.0} V and {Hz:0.00} Hz";
}
