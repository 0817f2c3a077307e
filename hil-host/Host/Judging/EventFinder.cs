using System.Numerics;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Host.Judging.PhasorTrack;
using static Dcvoc.Host.Judging.VoltageEdges;

namespace Dcvoc.Host.Judging;

/// <summary>
/// Finds the events in a measurement. The converter supports its terminal, so a sag is a departure from the voltage before it,
/// and need not pass 0.9 pu. What the converter does to the voltage by starting, stopping or swinging is no event.
/// </summary>
/// <param name="track">The measurement's phasors.</param>
/// <param name="edges">Where its voltage jumps.</param>
/// <param name="activity">When the converter is on.</param>
/// <param name="line">The impedance between the terminal and the source.</param>
internal sealed class EventFinder(PhasorTrack track, List<VoltageEdge> edges, Activity activity, Complex line)
{
    /// <summary>A converter's start or stop moves its terminal by less, unless the grid is very weak.</summary>
    private const double OwnDoingPu = 0.15;

    /// <summary>By this time after its start, a converter has ramped up.</summary>
    private const double StartingS = 0.4;

    private const double LeastJumpDeg = 3;
    private const double LeastHz = 0.1;
    private const double LeastPowerPu = 0.05;

    /// <summary>What follows an edge is judged over this many points, of which the answer to a jump takes under half.</summary>
    private const int Following = 10 * Cycle;

    private const int MostEvents = 50;

    /// <summary>The first point at which the converter is at rest.</summary>
    private readonly int _calm = activity.StartS is > 0 and < double.PositiveInfinity
        ? track.Point(activity.StartS + StartingS) : 0;

    private readonly int _stop = Math.Min(track.Count, track.Point(activity.StopS) - Cycle);

    public List<FoundEvent> Find()
    {
        List<FoundEvent> levels = Levels(edges) is [_, ..] sudden ? sudden : Levels([.. Creeping()]);
        FoundEvent? frequency = Frequency(levels);
        IEnumerable<FoundEvent> others = frequency is not null ? [frequency]
            : levels.Count > 0 ? [] : PowerStep() is { } step ? [step] : PhaseJumps();
        return [.. levels.Concat(others).OrderBy(e => e.StartS).Take(MostEvents)];
    }

    /// <summary>Sags and swells that start at one of these edges.</summary>
    private List<FoundEvent> Levels(List<VoltageEdge> starts)
    {
        List<FoundEvent> found = [];
        (int free, Func<int, double>? earlier) = (0, null);
        foreach (VoltageEdge edge in starts)
        {
            // A voltage that comes back in stages is not a swell at its last.
            Func<int, double> away = Departure(edge.Point);
            double depth = Math.Min(After(edge, away), earlier is null ? double.MaxValue : After(edge, earlier));
            bool starting = edge.Point < _calm && edge.Point > track.Point(activity.StartS) - Cycle && edge.SizePu < OwnDoingPu;
            if (edge.Point >= free && depth > (starting || edge.Point >= _stop ? OwnDoingPu : LeastPu))
            {
                (FoundEvent e, free) = Level(edge, away);
                found.Add(e);
                earlier = away;
            }
        }

        return found;
    }

    /// <summary>The sag or swell from this edge on, and the first point after it.</summary>
    private (FoundEvent Event, int Free) Level(VoltageEdge edge, Func<int, double> away)
    {
        int back = track.Points(edge.Point + HalfCycle, track.Count - Cycle)
            .FirstOrDefault(k => track.Points(k, k + (2 * Cycle)).All(n => away(n) < LeastPu), track.Count);

        // The voltage need not be back once it has cleared: the line may be weaker, or the converter out of step.
        List<(VoltageEdge Edge, double Before, double After)> later =
        [
            .. edges.Where(e => e.Point > edge.Point && e.Point <= back + Cycle)
                .Select(e => (e, Before(e, away), After(e, away))),
        ];
        VoltageEdge? cleared = later.Find(e => e.After < Math.Min(e.Before * 2 / 3, Math.Max(OwnDoingPu, e.Before / 3))).Edge
            ?? later.FindLast(e => e.After < e.Before * 2 / 3).Edge
            ?? later.Find(e => e.Edge.SizePu > edge.SizePu / 2 && e.After < e.Before + OwnDoingPu && e.Edge.Point < _stop).Edge;

        // With no edge, it ends where the straight line of its return leaves its depth.
        double depth = track.Median(edge.Point, (edge.Point + back) / 2, away);
        int knee = track.Points(edge.Point, back).LastOrDefault(k => away(k) > 0.9 * depth, edge.Point);
        double returning = cleared is null && back < track.Count
            ? (back - knee) * depth / Math.Max(0.9 * depth - LeastPu, depth / 2) : 0;
        int end = cleared?.Point ?? (back < track.Count ? Math.Max(edge.Point + 1, knee - (int)(0.1 * returning)) : back);
        FoundEvent found = Voltages(EventKind.Sag, edge, end) with
        {
            EndS = cleared?.TimeS ?? (back < track.Count ? Math.Max(track.TimeS(end), edge.TimeS + track.TimeS(1)) : null),
        };
        double rise = found.Terminal!.PositivePu - Before(edge, k => track.U[k].Positive.Magnitude);
        return (
            rise > Math.Abs(found.Terminal.NegativePu) / 2 ? found with { Kind = EventKind.Swell }
                : found with { ReturnS = returning > 2 * Cycle ? track.TimeS(returning) : null },
            (cleared?.Point ?? back) + 1);
    }

    /// <summary>Where a voltage leaves the dead band with no jump.</summary>
    private IEnumerable<VoltageEdge> Creeping()
    {
        bool Inside(int k) => track.U[k].Positive.Magnitude is >= ReactiveBand.SagPu and <= ReactiveBand.SwellPu;
        Func<int, double> away = Departure(_calm + (3 * Cycle));
        return track.Points(_calm + (3 * Cycle), _stop).Where(k => Inside(_calm) && !track.Points(k, k + Following).Any(Inside))
            .Take(1)
            .Select(k => track.Points(_calm + (3 * Cycle), k + 1).LastOrDefault(n => away(n) < LeastPu / 3, k))
            .Select(k => new VoltageEdge(k, track.TimeS(k), 0));
    }

    /// <summary>A jump lasts until the angle jumps back.</summary>
    private List<FoundEvent> PhaseJumps()
    {
        List<FoundEvent> found = [];
        foreach (FoundEvent jump in edges.Where(edge => edge.Point >= _calm && edge.Point < _stop)
            .Select(edge => Voltages(EventKind.PhaseJump, edge, Next(edge)))
            .Where(e => Math.Abs(e.Terminal!.JumpDeg) > LeastJumpDeg))
        {
            if (found is [.., { EndS: null } open] && Math.Abs(open.Terminal!.JumpDeg + jump.Terminal!.JumpDeg) < LeastJumpDeg)
            {
                found[^1] = open with { EndS = jump.StartS };
            }
            else
            {
                found.Add(jump);
            }
        }

        return found;
    }

    /// <summary>Beside a sag, in which a converter may slip, only a change that stays counts.</summary>
    private FoundEvent? Frequency(List<FoundEvent> levels) =>
        Ramp(k => track.SlipsHz[k], LeastHz, mayReturn: levels.Count == 0) is var (startS, endS, change, rate)
            ? new FoundEvent(EventKind.Frequency, startS, endS) { DeltaHz = change, RateHzPerS = rate }
            : null;

    private FoundEvent? PowerStep()
    {
        Func<int, double>[] parts = [k => track.Power(k).Real, k => track.Power(k).Imaginary];
        if (parts.Select(part => Ramp(part, LeastPowerPu, mayReturn: true)).MaxBy(ramp => Math.Abs(ramp?.Change ?? 0))
            is not var (startS, endS, _, _))
        {
            return null;
        }

        int end = endS is null ? _stop : track.Point(endS.Value);
        return new FoundEvent(EventKind.Setpoint, startS, endS)
        {
            PPu = track.Median(end - Following, end, parts[0]),
            QPu = track.Median(end - Following, end, parts[1]),
        };
    }

    /// <summary>
    /// The straight line through 10% and 90% of a signal's change from one steady value to another. A running median takes out
    /// what is brief, such as a jump of the angle, and leaves a ramp as it is.
    /// </summary>
    private (double StartS, double? EndS, double Change, double Rate)? Ramp(
        Func<int, double> signal, double least, bool mayReturn)
    {
        double[] values = [.. track.Points(_calm, _stop).Select(k =>
            track.Median(Math.Max(_calm, k - Following), Math.Min(_stop, k + Following + 1), signal))];
        if (values.Length < 2 * Following)
        {
            return null;
        }

        int furthest = values.Index().MaxBy(item => Math.Abs(item.Item - values[0])).Index;
        bool returns = mayReturn && Math.Abs(values[^1] - values[0]) < 0.1 * Math.Abs(values[furthest] - values[0]);
        int top = returns ? furthest : values.Length - 1;
        double change = values[top] - values[0];
        double scatter = track.Median(_calm + top - Following, _calm + top + 1, k => Math.Abs(signal(k) - values[top]));
        if (Math.Abs(change) < least || scatter > least / 2)
        {
            return null;
        }

        double Part(int k) => (values[k] - values[0]) / change;
        int most = Enumerable.Range(0, top + 1).Last(k => Part(k) < 0.9);
        int begun = Enumerable.Range(0, most + 1).Last(k => Part(k) < 0.1);
        double points = Math.Max(1, most - begun) / 0.8;
        double TimeS(double k) => track.TimeS(_calm + k + (HalfCycle / 2.0));
        double? endS = returns ? TimeS(Enumerable.Range(0, values.Length).Last(k => Part(k) >= 0.9) - (0.1 * points)) : null;
        double startS = Math.Max(track.TimeS(1), TimeS(begun - (0.1 * points)));
        return (startS, endS > startS + track.TimeS(1) ? endS : null, change, Math.Abs(change) / track.TimeS(points));
    }

    /// <summary>How far each point's two sequences are in size from those just before this one.</summary>
    private Func<int, double> Departure(int point)
    {
        var edge = new VoltageEdge(point, 0, 0);
        (double positive, double negative) = (Before(edge, k => track.U[k].Positive.Magnitude),
            Before(edge, k => track.U[k].Negative.Magnitude));
        return k => Math.Abs(track.U[k].Positive.Magnitude - positive) + Math.Abs(track.U[k].Negative.Magnitude - negative);
    }

    private int Next(VoltageEdge edge) => edges.Find(later => later.Point > edge.Point)?.Point ?? track.Count + HalfCycle;

    private double Before(VoltageEdge edge, Func<int, double> value) => track.Median(
        Math.Max(edges.FindLast(other => other.Point < edge.Point)?.Point ?? 0, edge.Point - (5 * Cycle)), edge.Point - HalfCycle,
        value);

    private double After(VoltageEdge edge, Func<int, double> value) =>
        track.Median(edge.Point + 1, Math.Min(edge.Point + Following, Next(edge) - HalfCycle), value);

    private FoundEvent Voltages(EventKind kind, VoltageEdge edge, int end)
    {
        (int from, int to) = (Math.Min(edge.Point + 1, track.Count - 1), Math.Max(edge.Point + 2, end - HalfCycle));
        double slip = Math.Tau * Before(edge, k => track.SlipsHz[k]) * track.TimeS(1);
        int last = edge.Point - HalfCycle - 1;
        EventVoltage Of(Func<int, Fundamental> voltage, bool relative)
        {
            double one = relative ? Math.Max(0.01, Before(edge, k => voltage(k).Positive.Magnitude)) : 1;
            double Jump(int k) => (voltage(k).Positive * Complex.Conjugate(voltage(last).Positive)
                * Complex.FromPolarCoordinates(1, -slip * (k - last))).Phase;

            // A dip in another phase has its negative sequence a third of a turn on.
            double Sign(int k) => Math.Cos(3 * (voltage(k).Positive * voltage(k).Negative).Phase);
            return new EventVoltage(
                track.Median(from, to, k => voltage(k).Positive.Magnitude) / one,
                Math.CopySign(track.Median(from, to, k => voltage(k).Negative.Magnitude) / one, track.Median(from, to, Sign)),
                double.RadiansToDegrees(track.Median(from, Math.Min(to, from + Following), Jump)));
        }

        return new FoundEvent(kind, edge.TimeS, null)
        {
            Terminal = Of(k => track.U[k], relative: false),
            Source = Of(
                k => new Fundamental(
                    track.U[k].Positive - (line * track.I[k].Positive),
                    track.U[k].Negative - (Complex.Conjugate(line) * track.I[k].Negative)),
                relative: true),
        };
    }
}
