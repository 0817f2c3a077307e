using System.Numerics;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Measures;

/// <summary>One order in the worst phase: of the rated current, and of the voltage's fundamental.</summary>
internal sealed record Harmonic(int Order, double CurrentPercent, double? VoltagePercent);

/// <summary>
/// The line current and the terminal voltage over whole cycles, in the worst phase. Distortion is the RMS of all that is not the
/// fundamental, so it also counts an oscillation between the orders. A current is a part of the rated one, and a voltage a part
/// of its fundamental, or null where there is next to none. A measurement has no DC injection, which a probe's offset hides.
/// </summary>
internal sealed record PowerQuality(
    double CurrentDistortionPercent, double? VoltageDistortionPercent, double? DcInjectionPercent, int HighestOrder,
    IReadOnlyList<Harmonic> Harmonics);

/// <summary>
/// Takes the power quality at the event's end and at the run's end. It looks at every control step, since the samples are
/// too far apart: at 2 kHz the 41st harmonic of 50 Hz would pass for the fundamental. So it has no figures in stream mode.
/// </summary>
internal sealed class QualityMeter : ISampleSink
{
    private const int HighestOrder = 50;
    private const double LeastListedPercent = 0.1;
    private const int LeastCycles = 2;

    private readonly TestPlan _plan;
    private readonly GridSource _source;
    private readonly Stretch?[] _stretches;

    public QualityMeter(TestPlan plan)
    {
        _plan = plan;
        _source = new GridSource(plan.Scenario);
        var moments = new Moments(plan);
        _stretches =
        [
            WholeCycles(moments.Event.InEventFromS, moments.Event.EndS),
            WholeCycles(moments.FinalFromS, plan.EndS),
        ];
    }

    public PowerQuality? InEvent => Measure(_stretches[0]);

    public PowerQuality? Final => Measure(_stretches[1]);

    public void Add(in Sample sample)
    {
    }

    public long AddStep(long step, Complex u, Complex i)
    {
        long next = long.MaxValue;
        foreach (Stretch? stretch in _stretches)
        {
            if (stretch is not null && stretch.First + stretch.U.Count == step && !stretch.Full)
            {
                stretch.U.Add(u);
                stretch.I.Add(i);
            }

            next = stretch is { Full: false } ? Math.Min(next, stretch.First + stretch.U.Count) : next;
        }

        return next;
    }

    /// <summary>What is left of each phase without the fundamental.</summary>
    private static double[][] Rest(List<Complex> values, Fundamental fundamental, Complex[] rotors)
    {
        double[][] rest = [new double[values.Count], new double[values.Count], new double[values.Count]];
        for (int n = 0; n < values.Count; n++)
        {
            (rest[0][n], rest[1][n], rest[2][n]) = SpaceVector.Phases(values[n] - fundamental.At(rotors[n]));
        }

        return rest;
    }

    /// <summary>In per unit the rated peak is 1, so the rated RMS is 1/√2.</summary>
    private static double RmsPercent(double[][] phases) => 100 * Math.Sqrt(2 * phases.Max(phase => phase.Average(x => x * x)));

    private static double AmplitudePercent(double[][] phases, Complex[] turns) => phases.Max(phase =>
    {
        (double re, double im) = (0, 0);
        for (int n = 0; n < phase.Length; n++)
        {
            (re, im) = (re + (phase[n] * turns[n].Real), im + (phase[n] * turns[n].Imaginary));
        }

        return 200 * double.Hypot(re, im) / phase.Length;
    });

    private Stretch? WholeCycles(double fromS, double toS)
    {
        double hz = _source.FrequencyAt((fromS + toS) / 2);
        double cycles = Math.Floor(((toS - fromS) * hz) + 1e-6);
        if (!(cycles >= LeastCycles))
        {
            return null;
        }

        int steps = (int)Math.Round(cycles / (hz * _plan.StepS));
        return new Stretch(Math.Max(0, (long)Math.Ceiling((toS - GridSource.Slack) / _plan.StepS) - steps), steps, hz);
    }

    private PowerQuality? Measure(Stretch? stretch)
    {
        if (stretch is not { Full: true })
        {
            return null;
        }

        Complex[] rotors = Fundamental.Following(
            [.. stretch.U],
            [.. Enumerable.Range(0, stretch.Steps).Select(n => _source.RotorAt((stretch.First + n) * _plan.StepS))]);
        var voltage = Fundamental.Fit([.. stretch.U], rotors);
        double[][] u = Rest(stretch.U, voltage, rotors);
        double[][] i = Rest(stretch.I, Fundamental.Fit([.. stretch.I], rotors), rotors);
        double? size = voltage.Positive.Magnitude >= 0.05 ? voltage.Positive.Magnitude : null;
        int highest = Math.Min(HighestOrder, (int)((0.5 / (stretch.Hz * _plan.StepS)) - 0.5));
        List<Harmonic> harmonics = [];
        Complex[] turns = [.. rotors];
        for (int order = 2; order <= highest; order++)
        {
            for (int n = 0; n < turns.Length; n++)
            {
                turns[n] *= rotors[n];
            }

            harmonics.Add(new Harmonic(order, AmplitudePercent(i, turns), AmplitudePercent(u, turns) / size));
        }

        return new PowerQuality(
            RmsPercent(i), RmsPercent(u) / size,
            _plan.Measured ? null : 100 * Math.Sqrt(2) * i.Max(phase => Math.Abs(phase.Average())), highest,
            [.. harmonics.Where(h => Math.Max(h.CurrentPercent, h.VoltagePercent ?? 0) >= LeastListedPercent)]);
    }

    private sealed record Stretch(long First, int Steps, double Hz)
    {
        public List<Complex> U { get; } = [];

        public List<Complex> I { get; } = [];

        public bool Full => U.Count == Steps;
    }
}
