using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Measures;

/// <summary>One time that an event happens, cut off at the run's end. A played recording's disturbance has no event.</summary>
internal sealed record Occurrence(double StartS, double EndS, GridEvent? Event)
{
    /// <summary>The start of its last window, or of its second half if that is shorter.</summary>
    public double InEventFromS => Math.Max(EndS - Moments.WindowS, (StartS + EndS) / 2);

    /// <summary>When a voltage that returns slowly is back.</summary>
    public double OverS => EndS + (Event?[GridEvent.Return] ?? 0);

    /// <summary>Whether it is one that a converter must ride through.</summary>
    public bool IsFault => Event?.Kind is null or EventKind.Sag or EventKind.Swell or EventKind.Fault;

    /// <summary>Whether it starts and ends with a jump of the terminal voltage, and so with an inrush.</summary>
    public bool Abrupt =>
        IsFault || Event!.Kind is EventKind.PhaseJump or EventKind.Impedance or EventKind.Breaker or EventKind.Load;
}

/// <summary>Where in a test its figures are taken.</summary>
internal sealed class Moments
{
    /// <summary>Ten cycles at 50 Hz, and twelve at 60.</summary>
    public const double WindowS = 0.2;

    /// <summary>A steady state is judged only this long after the start or the last event.</summary>
    public const double RestS = 1;

    private const int MostLater = 7;

    private readonly double _endS;

    public Moments(TestPlan plan)
    {
        _endS = plan.EndS;
        All = plan.Recorded
            ? [.. plan.Disturbances.Select(span => new Occurrence(span.StartS, span.EndS, null))]
            : [.. from e in plan.Scenario.Events
                  from span in e.Occurrences
                  where span.StartS < _endS
                  orderby span
                  select new Occurrence(span.StartS, Math.Min(span.EndS, _endS), e)];
        Occurrence first = All is [var one, ..] ? one : new Occurrence(double.NaN, double.NaN, null);
        Event = All.FirstOrDefault(each => each.IsFault && each.StartS < first.EndS, first);
        Later = [.. All.Where(each => each.IsFault && each != Event).Take(MostLater)];

        // What has lasted for a while before the event, and goes on to the end, is part of the operating point.
        BeforeS = All.FirstOrDefault(each => !Lasts(each) || each.StartS > Event.StartS - RestS, first).StartS;
        LastChangeS = All.Select(each => Lasts(each) ? each.StartS : each.OverS).Append(0).Max();

        // An instrument's memory often ends soon after the event.
        FinalFromS = Math.Max(
            _endS - WindowS, plan.Measured && LastChangeS > 0 ? (Math.Min(LastChangeS, _endS - 0.04) + _endS) / 2 : 0);
    }

    /// <summary>In order of their start.</summary>
    public IReadOnlyList<Occurrence> All { get; }

    /// <summary>
    /// The event that the figures are of: the first, or else a sag, a swell or a fault that starts during the first. With no
    /// event, its times are NaN.
    /// </summary>
    public Occurrence Event { get; }

    /// <summary>The further sags, swells and faults.</summary>
    public IReadOnlyList<Occurrence> Later { get; }

    /// <summary>The end of the window that is before the events.</summary>
    public double BeforeS { get; }

    public double LastChangeS { get; }

    /// <summary>The start of the window at the run's end.</summary>
    public double FinalFromS { get; }

    /// <summary>Whether it goes on to the run's end.</summary>
    public bool Lasts(Occurrence occurrence) => occurrence.EndS >= _endS;
}
