using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Measures;

internal enum StepSignal
{
    ActivePower,
    ReactivePower,
    ReactiveCurrent,
    Voltage,
    Frequency,
    DcVoltage,
}

internal enum Edge
{
    Start,
    End,
}

/// <summary>The start or the end of an event, counted from 1, and the signal that tells most about it.</summary>
internal sealed record EventEdge(int Event, string Kind, Edge Edge, double AtS, StepSignal Main)
{
    public override string ToString() => $"{(Edge == Edge.Start ? "Start" : "End")} of the {Kind} at {AtS:0.######} s";
}

/// <summary>The responses to an edge. There are none unless the converter switched from before it to the next.</summary>
internal sealed record EventSteps(EventEdge When, IReadOnlyDictionary<StepSignal, StepResponse> Responses)
{
    public StepResponse? Main() => Responses.GetValueOrDefault(When.Main);
}

/// <summary>Measures the step response to each start and end of an event, up to the next one.</summary>
internal sealed class StepMeter : ISampleSink
{
    /// <summary>The filter rings for a moment at a fault. A rise counts once it lasts longer than this.</summary>
    public const double RingS = 0.005;

    /// <summary>A response is followed for this long at most, which bounds the memory.</summary>
    public const double LongestS = 10;

    /// <summary>The value before an edge is the mean over this time.</summary>
    public const double BeforeS = 0.02;

    private const double LeastStepPu = 0.02;
    private const double LeastStepHz = 0.05;

    private readonly PositiveSequence _positive;
    private readonly List<(EventEdge Edge, Window Window)> _pending;
    private readonly List<EventSteps> _done = [];
    private readonly double _gapS;
    private readonly StepSignal[] _signals;
    private readonly bool _mainOnly;

    public StepMeter(TestPlan plan, int converter = 0, bool mainOnly = false)
    {
        _positive = new PositiveSequence(plan);
        _gapS = plan.SampleEvery * plan.StepS;
        _mainOnly = mainOnly;
        _signals =
            [.. Enum.GetValues<StepSignal>().Where(s => s != StepSignal.DcVoltage || plan.Converters[converter].HasDcLink)];
        List<EventEdge> edges = Edges(plan, converter);
        double Until(EventEdge edge) => Math.Min(
            edges.Find(next => next.AtS > edge.AtS + GridSource.Slack)?.AtS ?? plan.EndS, edge.AtS + LongestS);
        _pending = [.. edges.Select(edge => (edge, new Window(edge.AtS - BeforeS, Until(edge))))];
    }

    /// <summary>The edges whose whole stretch has been run.</summary>
    public IReadOnlyList<EventSteps> Steps => _done;

    /// <summary>The edges inside a test, in order of time. An event that is there from the start has no first edge.</summary>
    public static List<EventEdge> Edges(TestPlan plan, int converter = 0)
    {
        IEnumerable<(int Number, GridEvent? Event, (double StartS, double EndS) Span)> occurrences =
        [
            .. plan.Recorded ? plan.Disturbances.Select(span => (0, (GridEvent?)null, span)) : [],
            .. plan.Scenario.Events.SelectMany((e, index) => e.Occurrences.Select(span => (index + 1, (GridEvent?)e, span))),
        ];
        return
        [
            .. from item in occurrences
               from edge in Enum.GetValues<Edge>()
               let atS = Math.Round(edge == Edge.Start ? item.Span.StartS : item.Span.EndS, 9)
               where atS > 0 && atS < plan.EndS - GridSource.Slack
               orderby atS
               let main = Main(plan.Converters[converter], item.Event, edge, atS)
               select new EventEdge(item.Number, item.Event?.Name ?? "recorded disturbance", edge, atS, main),
        ];
    }

    public static double ReactiveCurrent(double power, double voltage) => power / Math.Max(voltage, 1e-3);

    public static double ValueOf(StepSignal signal, in Sample s) => signal switch
    {
        StepSignal.ActivePower => s.Power.Real,
        StepSignal.ReactivePower => s.Power.Imaginary,
        StepSignal.ReactiveCurrent => ReactiveCurrent(s.Power.Imaginary, s.U.Magnitude),
        StepSignal.Voltage => s.U.Magnitude,
        StepSignal.Frequency => s.FrequencyHz,
        _ => s.DcPu,
    };

    public void Add(in Sample sample)
    {
        if (_pending.Count == 0)
        {
            return;
        }

        Sample smooth = _positive.Of(sample);
        for (int index = 0; index < _pending.Count && _pending[index].Window.FromS <= sample.TimeS + GridSource.Slack; index++)
        {
            _pending[index].Window.Offer(smooth);
        }

        while (_pending is [var (edge, window), ..] && window.ToS <= sample.TimeS + GridSource.Slack)
        {
            _done.Add(new EventSteps(edge, Responses(edge, window.Samples)));
            _pending.RemoveAt(0);
        }
    }

    private static StepSignal Main(Scenario scenario, GridEvent? e, Edge edge, double atS)
    {
        double Change(Parameter key) =>
            Math.Abs(scenario.ControlAt(atS + 1e-6).Number(key) - scenario.ControlAt(atS - 1e-6).Number(key));
        return e?.Kind switch
        {
            null or EventKind.Sag or EventKind.Swell or EventKind.Fault when edge == Edge.Start => StepSignal.ReactiveCurrent,
            EventKind.Frequency => StepSignal.Frequency,
            EventKind.DcPower when scenario.HasDcLink => StepSignal.DcVoltage,
            EventKind.Setpoint when Change(Parameters.QRef) > Change(Parameters.PRef) => StepSignal.ReactivePower,
            _ => StepSignal.ActivePower,
        };
    }

    private Dictionary<StepSignal, StepResponse> Responses(EventEdge edge, List<Sample> samples)
    {
        Dictionary<StepSignal, StepResponse> responses = [];
        int first = samples.FindIndex(s => s.TimeS >= edge.AtS - GridSource.Slack);
        bool ran = samples.TrueForAll(s => s.Flags.Switching);
        foreach (StepSignal signal in _signals.Where(signal => ran && (!_mainOnly || signal == edge.Main)))
        {
            double least = signal == StepSignal.Frequency ? LeastStepHz : LeastStepPu;
            if (StepResponse.Of([.. samples.Select(s => ValueOf(signal, s))], _gapS, first, least, RingS) is { } response)
            {
                responses[signal] = response;
            }
        }

        return responses;
    }
}
