using Dcvoc.Host.Judging;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.RealPower;

/// <summary>The terminal voltage in the last moments of a log.</summary>
/// <param name="PositivePu">Its positive sequence.</param>
/// <param name="NegativePu">Its negative sequence.</param>
/// <param name="Hz">Its frequency.</param>
/// <param name="AtS">The time of its first jump, or else the middle of the window.</param>
/// <param name="Jumps">Whether there is a jump.</param>
internal sealed record GridReading(double PositivePu, double NegativePu, double Hz, double AtS, bool Jumps)
{
    public const double WindowS = 0.3;

    /// <summary>Under the least change of frequency that counts as an event, and over a reading's noise.</summary>
    private const double LeastHz = 0.07;

    public static GridReading Of(RowLog log, double guessHz)
    {
        double fromS = Math.Max(0, log.TimeS - WindowS);
        Measurement last = log.Between(fromS, log.TimeS);
        var track = new PhasorTrack(last, PhasorTrack.FirstHz(last, guessHz));
        VoltageEdge? edge = VoltageEdges.In(last, track).FirstOrDefault();
        return new GridReading(
            track.Median(0, track.Count, k => track.U[k].Positive.Magnitude),
            track.Median(0, track.Count, k => track.U[k].Negative.Magnitude),
            track.Hz + PhasorTrack.Median(track.SlipsHz), fromS + (edge?.TimeS ?? WindowS / 2), edge is not null);
    }

    /// <summary>The mains wander, so the frequency counts only where it is <paramref name="watched"/>.</summary>
    public bool Departs(GridReading from, bool watched) =>
        Jumps || Math.Abs(PositivePu - from.PositivePu) + Math.Abs(NegativePu - from.NegativePu) > VoltageEdges.LeastPu
        || (watched && Math.Abs(Hz - from.Hz) > LeastHz);

    public string Text(Bases bases) => $"{PositivePu * bases.VoltageV:0.0} V and {Hz:0.00} Hz";
}
