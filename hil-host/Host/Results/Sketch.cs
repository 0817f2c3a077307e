using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using OxyPlot;

namespace Dcvoc.Host.Results;

/// <summary>A quantity that the reports plot against time.</summary>
internal sealed record Quantity(string Caption, string Axis, Func<Levels, double> Of)
{
    public static Quantity[] All { get; } =
    [
        new("Active power", "p (pu)", levels => levels.PPu),
        new("Reactive power", "q (pu)", levels => levels.QPu),
        new("Terminal voltage", "u (pu)", levels => levels.UPu),
        new("Line current", "i (pu)", levels => levels.IPu),
    ];
}

/// <summary>
/// What a report draws of a run, in fixed memory: the extremes of each quantity in each slice of time, so that no
/// spike is lost, and every sample around the first event's start and end.
/// </summary>
internal sealed class Sketch : ISampleSink
{
    private const int Slices = 700;

    private readonly (DataPoint Low, DataPoint High)[,] _slices = new (DataPoint, DataPoint)[Quantity.All.Length, Slices];
    private readonly double _endS;
    private int _slice = -1;

    public Sketch(TestPlan plan)
    {
        _endS = plan.EndS + plan.StepS;
        Waveforms = plan.Disturbances is [var first, ..]
            ? [("the event's start", Around(first.StartS)), ("the event's end", Around(first.EndS))]
            : [("the run's end", new Window(plan.EndS - 0.06, _endS))];
    }

    public IReadOnlyList<(string Moment, Window Window)> Waveforms { get; }

    public void Add(in Sample sample)
    {
        for (int index = 0; index < Waveforms.Count; index++)
        {
            Waveforms[index].Window.Offer(sample);
        }

        int slice = (int)(sample.TimeS / _endS * Slices);
        ReadOnlySpan<double> values = [sample.Power.Real, sample.Power.Imaginary, sample.U.Magnitude, sample.I.Magnitude];
        for (int quantity = 0; quantity < values.Length; quantity++)
        {
            var point = new DataPoint(sample.TimeS, values[quantity]);
            (DataPoint low, DataPoint high) = slice == _slice ? _slices[quantity, slice] : (point, point);
            _slices[quantity, slice] = (point.Y < low.Y ? point : low, point.Y > high.Y ? point : high);
        }

        _slice = slice;
    }

    public IEnumerable<DataPoint> Curve(Quantity quantity) =>
        Enumerable.Range(0, _slice + 1).Select(slice => _slices[Array.IndexOf(Quantity.All, quantity), slice])
            .Where((pair, slice) => slice == 0 || pair.Low.X > 0)
            .SelectMany(pair => pair.Low.X <= pair.High.X ? new[] { pair.Low, pair.High } : [pair.High, pair.Low]);

    private static Window Around(double timeS) => new(timeS - 0.04, timeS + 0.1);
}
