using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Results;

/// <summary>
/// What a report draws of one converter's run, in fixed memory: a trend of each signal, and every sample around the event's
/// start and end.
/// </summary>
internal sealed class Sketch : ISampleSink
{
    private readonly Trend[] _trends;
    private readonly double[] _values = new double[Plotted.OfRun.Length];
    private bool _started;

    /// <summary>A page with many runs takes fewer <paramref name="slices"/> for each.</summary>
    public Sketch(TestPlan plan, int converter = 0, int slices = Resolution.Slices)
    {
        Scenario own = plan.Converters[converter];
        Bases = own.Bases;
        var resolution = new Resolution(
            plan.EndS / slices, plan.SampleEvery * plan.StepS, 1 / plan.Scenario[Keys.GridFrequency],
            [.. StepMeter.Edges(plan).Select(edge => edge.AtS).Distinct()]);
        _trends =
            [.. Plotted.OfRun.Where(s => s != Plotted.Dc || own.HasDcLink).Select(s => new Trend(resolution, s.LeastRipple))];
        Waveforms = new Moments(plan).Event is { StartS: > 0 } e
            ? [("the event's start", Around(e.StartS)), ("the event's end", Around(e.EndS < plan.EndS ? e.EndS : double.NaN))]
            : [("the run's end", new Window(plan.EndS - 0.06, double.PositiveInfinity))];
    }

    public Bases Bases { get; }

    public (string Moment, Window Window)[] Waveforms { get; }

    /// <summary>Null for the DC voltage of a stiff source.</summary>
    public Trend? this[Plotted signal] => _trends.ElementAtOrDefault(Array.IndexOf(Plotted.OfRun, signal));

    public void Add(in Sample sample)
    {
        foreach ((_, Window window) in Waveforms)
        {
            window.Offer(sample);
        }

        Plotted.Read(sample, _values);

        // While it synchronises, the frequency swings so far that it would set the plot's scale.
        _started |= sample.Flags.Switching;
        for (int index = 0; index < _trends.Length; index++)
        {
            bool hidden = !_started && ReferenceEquals(Plotted.OfRun[index], Plotted.Frequency);
            _trends[index].Add(sample.TimeS, hidden ? double.NaN : _values[index]);
        }
    }

    private static Window Around(double timeS) => new(timeS - 0.04, timeS + 0.1);
}
