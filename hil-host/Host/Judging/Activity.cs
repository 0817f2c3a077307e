using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Host.Judging.PhasorTrack;

namespace Dcvoc.Host.Judging;

/// <summary>When a measured converter starts, and when it stops for good. Either is infinite if it does not.</summary>
internal sealed record Activity(double StartS, double StopS)
{
    /// <summary>With its gates off, a converter still draws its capacitor's current, which is reactive and under this.</summary>
    private const double FilterPu = 0.1;

    private const double LeastActivePu = 0.03;

    /// <summary>Whether it delivers nothing on a sound grid, so that its current does not show whether it is on.</summary>
    public bool Idle { get; private init; }

    public static Activity Of(Measurement measurement, PhasorTrack track, List<VoltageEdge> edges, Scenario scenario)
    {
        const double Never = double.PositiveInfinity;
        if (measurement.Flags is { } flags)
        {
            (int on, int off) = (Array.FindIndex(flags, f => f.Switching), Array.FindLastIndex(flags, f => f.Switching) + 1);
            return new Activity(
                on < 0 ? Never : on * measurement.StepS, on < 0 || off == flags.Length ? Never : off * measurement.StepS);
        }

        bool Flows(int k) => track.I[k].LargestPhase > FilterPu
            || Math.Abs(track.Power(k).Real) > LeastActivePu * Math.Max(track.U[k].Positive.Magnitude, 0.1);

        // A capacitor's inrush, or its ringing after a stop, is over in a cycle.
        int[] flowing = [.. track.Points(0, track.Count - Cycle).Where(k => track.Points(k, k + Cycle + 1).All(Flows))];
        ParameterSet last = scenario.ControlAt(double.MaxValue);
        bool asked = Complex.Abs(new Complex(last.Number(Parameters.PRef), last.Number(Parameters.QRef))) > FilterPu;
        bool onlyInEvent = flowing is [> 0 and int first, ..]
            && edges.Exists(edge => edge.SizePu > FilterPu && edge.Point - Cycle <= first && first <= edge.Point + (3 * Cycle));
        return !asked || onlyInEvent ? new Activity(0, Never) { Idle = true }
            : flowing.Length == 0 ? new Activity(Never, Never)
            : new Activity(
                track.TimeS(flowing[0]),
                flowing[^1] + (4 * Cycle) < track.Count && !track.Points(track.Count - Cycle, track.Count).Any(Flows)
                    ? track.TimeS(flowing[^1] + Cycle + 1)
                    : Never);
    }
}
