using System.Text.Json.Serialization;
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
    /// <summary>Whether the terminal voltage jumps then, by this event or by another.</summary>
    [JsonIgnore]
    public bool Abrupt { get; init; }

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
    /// <summary>A response is followed for this long at most, which bounds the memory.</summary>
    public const double LongestS = 10;

    /// <summary>The value before an edge is the mean over this time.</summary>
    public const double BeforeS = 0.02;

    private const double LeastStepPu = 0.02;
    private const double LeastStepHz = 0.05;

    private readonly TestPlan _plan;
    private readonly Scenario _converter;
    private readonly List<Pending> _pending;
    private readonly List<EventSteps> _done = [];
    private readonly StepSignal[] _signals;
    private readonly bool _mainOnly;

    public StepMeter(TestPlan plan, int converter = 0, bool mainOnly = false)
    {
        (_plan, _converter, _mainOnly) = (plan, plan.Converters[converter], mainOnly);
        _signals = [.. Enum.GetValues<StepSignal>().Where(s => s != StepSignal.DcVoltage || _converter.HasDcLink)];
        List<EventEdge> edges = Edges(plan, converter);
        double Until(EventEdge edge) => Math.Min(
            edges.Find(next => next.AtS > edge.AtS + GridSource.Slack)?.AtS ?? plan.EndS, edge.AtS + LongestS);

        // The means that come before an edge need half a cycle before them.
        double leadS = BeforeS + (0.5 / plan.Scenario[Keys.GridFrequency]);
        _pending = [.. edges.Select(edge => new Pending(edge, new Window(edge.AtS - leadS, Until(edge))))];
    }

    /// <summary>The edges whose whole stretch has been run.</summary>
    public IReadOnlyList<EventSteps> Steps => _done;

    /// <summary>The edges inside a test, in order of time. An event that is there from the start has no first edge.</summary>
    public static List<EventEdge> Edges(TestPlan plan, int converter = 0)
    {
        IEnumerable<EventEdge> Of(int number, Occurrence when) =>
            from edge in Enum.GetValues<Edge>()
            let atS = Math.Round(edge == Edge.Start ? when.StartS : when.EndS, 9)
            where atS > 0 && atS < plan.EndS - GridSource.Slack
            let main = Main(plan.Converters[converter], when.Event, edge, atS)
            select new EventEdge(number, when.Event?.Name ?? "recorded disturbance", edge, atS, main) { Abrupt = when.Abrupt };
        List<EventEdge> edges =
        [
            .. plan.Recorded ? new Moments(plan).All.SelectMany(when => Of(0, when)) : [],
            .. plan.Scenario.Events.SelectMany((e, index) =>
                e.Occurrences.SelectMany(span => Of(index + 1, new Occurrence(span.StartS, span.EndS, e)))),
        ];
        bool AbruptAt(double atS) => edges.Exists(edge => edge.Abrupt && edge.AtS == atS);
        return [.. edges.Select(edge => edge with { Abrupt = AbruptAt(edge.AtS) }).OrderBy(edge => edge.AtS)];
    }

    /// <summary>How long the ramp takes for the change that the signal's set point makes at this time.</summary>
    public static double RampS(Scenario converter, StepSignal signal, double atS) => signal switch
    {
        StepSignal.ActivePower when converter[Parameters.DcLoop] == 0 => Change(converter, Parameters.PRef, atS),
        StepSignal.ReactivePower or StepSignal.ReactiveCurrent => Change(converter, Parameters.QRef, atS),
        _ => 0,
    } / converter[Parameters.Ramp];

    public static double ReactiveCurrent(double power, double voltage) => power / Math.Max(voltage, 1e-3);

    public static double ValueOf(StepSignal signal, in Sample s) => signal switch
    {
        StepSignal.ActivePower => s.Power.Real,
        StepSignal.ReactivePower => s.Power.Imaginary,
        StepSignal.ReactiveCurrent => ReactiveCurrent(s.Power.Imaginary, s.Voltage),
        StepSignal.Voltage => s.Voltage,
        StepSignal.Frequency => s.FrequencyHz,
        _ => s.DcPu,
    };

    public void Add(in Sample sample)
    {
        for (int index = 0; index < _pending.Count && _pending[index].Window.FromS <= sample.TimeS + GridSource.Slack; index++)
        {
            _pending[index].Window.Offer(sample);
        }

        while (_pending is [var (edge, window), ..] && window.ToS <= sample.TimeS + GridSource.Slack)
        {
            _done.Add(new EventSteps(edge, Responses(edge, new PositiveSequence(_plan, edge.Abrupt), window.Samples)));
            _pending.RemoveAt(0);
        }
    }

    private static double Change(Scenario scenario, Parameter key, double atS) =>
        Math.Abs(scenario.ControlAt(atS + 1e-6).Number(key) - scenario.ControlAt(atS - 1e-6).Number(key));

    private static StepSignal Main(Scenario scenario, GridEvent? e, Edge edge, double atS) => e?.Kind switch
    {
        null or EventKind.Sag or EventKind.Swell or EventKind.Fault when edge == Edge.Start => StepSignal.ReactiveCurrent,
        EventKind.Frequency => StepSignal.Frequency,
        EventKind.DcPower when scenario.HasDcLink => StepSignal.DcVoltage,
        EventKind.Setpoint when Change(scenario, Parameters.QRef, atS) > Change(scenario, Parameters.PRef, atS) =>
            StepSignal.ReactivePower,
        _ => StepSignal.ActivePower,
    };

    private Dictionary<StepSignal, StepResponse> Responses(EventEdge edge, PositiveSequence positive, List<Sample> window)
    {
        Dictionary<StepSignal, StepResponse> responses = [];
        int From(double timeS) => window.FindIndex(s => s.TimeS >= timeS - GridSource.Slack);
        (int before, int first) = (From(edge.AtS - BeforeS), From(edge.AtS));
        bool ran = first >= 0 && window.Skip(before).All(s => s.Flags.Switching);
        foreach (StepSignal signal in _signals.Where(signal => ran && (!_mainOnly || signal == edge.Main)))
        {
            double least = signal == StepSignal.Frequency ? LeastStepHz : LeastStepPu;
            double[] values = [.. positive.Of(window).Select(s => ValueOf(signal, s))];

            // Only the voltage and the current are means, and only they have an inrush.
            Timing timing = signal < StepSignal.Frequency ? positive.Timing : positive.Timing with { LagS = 0, CycleS = 0 };
            if (StepResponse.Of(values.AsSpan(before), timing, first - before, least) is { } response)
            {
                responses[signal] = response.Ramped(RampS(_converter, signal, edge.AtS));
            }
        }

        return responses;
    }

    private sealed record Pending(EventEdge Edge, Window Window);
}
