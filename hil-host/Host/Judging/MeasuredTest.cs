using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;
using static System.FormattableString;

namespace Dcvoc.Host.Judging;

/// <summary>
/// A measurement as a test: a plan that has the events found in it, and samples as a simulation would give them. So it goes
/// through the same meters, limits and reports.
/// </summary>
internal sealed class MeasuredTest
{
    /// <summary>The time before a test's first event, real or simulated: the measures need a converter at rest by then.</summary>
    public const double LeadInS = 1.5;

    private const int LeastCycles = 3;

    /// <summary>Samples in a cycle, under which a half cycle does not tell the sequences apart.</summary>
    private const int LeastPerCycle = 7;

    /// <summary>A slower recorder misses the harmonics that distortion is mostly made of.</summary>
    private const double LeastQualityHz = 3990;

    private readonly Measurement _measurement;
    private readonly Scenario _asked;
    private readonly PhasorTrack _track;
    private readonly Activity _activity;

    /// <summary>
    /// The scenario gives the converter and its line. Its events are not used, except by <see cref="Mismatch"/>.
    /// </summary>
    public MeasuredTest(Measurement measurement, Scenario scenario)
    {
        double hz = scenario[Keys.GridFrequency];
        if (measurement.DurationS * hz < LeastCycles || Math.Min(measurement.RateHz, 1 / measurement.StepS) < LeastPerCycle * hz)
        {
            throw new InputException(
                $"The measurement has {measurement.DurationS * hz:0.#} cycles of {measurement.RateHz / hz:0.#} samples. " +
                $"To judge it takes {LeastCycles} cycles of {LeastPerCycle}.");
        }

        hz = PhasorTrack.FirstHz(measurement, hz);
        if (!Keys.GridFrequency.Allows(Parameter.Millionths(hz)))
        {
            throw new InputException(
                $"The measured voltage runs at about {hz:0} Hz, outside {Keys.GridFrequency.Range()}. Check the time's unit.");
        }

        double cycle = 1 / (hz * measurement.StepS);
        _measurement = measurement with { U = WithoutOffset(measurement.U, cycle), I = WithoutOffset(measurement.I, cycle) };
        _asked = scenario;
        _track = new PhasorTrack(_measurement, PhasorTrack.FirstHz(_measurement, hz));
        List<VoltageEdge> edges = VoltageEdges.In(_measurement, _track);
        _activity = Activity.Of(_measurement, _track, edges, scenario);
        Events = new EventFinder(_track, edges, _activity, scenario.Line + scenario.Coupling).Find();

        int before = _track.Point(Math.Min(Events.Select(e => e.StartS).Append(_measurement.DurationS).Min(), _activity.StopS));
        double Before(Func<int, double> value) =>
            _track.Median(before - (10 * PhasorTrack.Cycle), Math.Max(1, before - PhasorTrack.HalfCycle), value);
        FrequencyHz = Math.Clamp(_track.Hz + Before(k => _track.SlipsHz[k]), 40, 100);
        Power = new Complex(Before(k => _track.Power(k).Real), Before(k => _track.Power(k).Imaginary));
        Plan = new TestPlan(Found(0)) { Measured = true };
    }

    public IReadOnlyList<FoundEvent> Events { get; }

    /// <summary>Before the first event, as is <see cref="Power"/>.</summary>
    public double FrequencyHz { get; }

    public Complex Power { get; }

    public TestPlan Plan { get; }

    /// <summary>For a <see cref="RunResult"/> of <see cref="Plan"/>.</summary>
    public Origin Origin => new("measured", null, (_, sink, cancel) => Play(sink, cancel))
    {
        Where = $"Measured: {_measurement.Description}. Offsets are taken off." +
            (_measurement.Peak is null ? " The peak current is the line's." : "") +
            (_measurement.FrequencyHz is null ? " The frequency is the voltage's." : ""),
        Scenario = Simulation,
    };

    /// <summary>The same test for the simulator: the scenario's own events, or else those that were found.</summary>
    public Scenario Simulation => _asked.Events.Count > 0
        ? _asked
        : Found(Math.Max(0, LeadInS - Events.Select(e => e.StartS).FirstOrDefault()));

    public IEnumerable<string> Warnings => new[]
    {
        ProbeChecks.OfPower(Power, _asked),
        _activity.Idle ? "The converter delivers no current outside an event, so the measurement would not show a trip." : null,
        Events.Count == 0 && _asked.Events.Count == 0 ? "No event was found, so only the steady state is judged." : null,
    }.OfType<string>().Concat(_measurement.Warnings);

    /// <summary>
    /// Why the measurement does not show what the scenario asks of the source, or null. That is the event that is judged, and
    /// each later sag or swell that stands alone and that the measurement is long enough for.
    /// </summary>
    public string? Mismatch()
    {
        var moments = new Moments(new TestPlan(_asked.WithoutEvents(e => e.Kind > EventKind.Frequency)));
        if (moments.Event is not { Event: { } judged } first)
        {
            return null;
        }

        double laterS = Events.FirstOrDefault(e => e.Kind == judged.Kind)?.StartS - first.StartS ?? 0;
        bool Alone(Occurrence one) =>
            moments.All.Count(other => other.IsFault && other.StartS <= one.OverS && one.StartS <= other.OverS) == 1;
        return moments.Later.TakeWhile(Alone).Where(e => e.OverS + laterS < _measurement.DurationS).Prepend(first)
            .GroupBy(e => e.Event!.Kind).SelectMany(kind => kind.Select((e, n) => Mismatch(e.Event!, n, moments.Lasts(e))))
            .FirstOrDefault(why => why is not null);
    }

    /// <summary>Holds it to a test's limits. An event that is not the test's fails.</summary>
    public Judgement Judge(SuiteTest test, UnitSystem units, CancellationToken cancel = default)
    {
        var judge = new Judge(test with { Plan = Plan });
        Play(judge.Sink, cancel);
        Judgement result = judge.Read(units);
        Check[] wrong = Mismatch() is { } why ? [new Check("event", double.NaN, why.TrimEnd('.'), "", false)] : [];
        return result with
        {
            PerUnit = [.. wrong, .. result.PerUnit],
            Physical = [.. wrong, .. result.Physical],
            Warnings = [.. Warnings],
        };
    }

    /// <summary>Of the one that comes after so many others of its kind.</summary>
    private string? Mismatch(GridEvent asked, int earlier, bool lasts)
    {
        string name = earlier == 0 ? $"The {asked.Name}" : $"The {asked.Name} number {earlier + 1}";
        if (Events.Where(e => e.Kind == asked.Kind).ElementAtOrDefault(earlier) is not { } found)
        {
            return $"{name} did not come: there is " +
                (earlier > 0 ? "no further one." : Events is [var other, ..] ? $"a {other}." : "no event.");
        }

        bool cutShort = found.EndS is null && (double.IsFinite(_activity.StopS) || lasts);
        string misses = string.Join(
            " and ", EventMatch.Misses(asked, found, (found.EndS ?? _measurement.DurationS) - found.StartS, cutShort));
        return misses == "" ? null : $"{name} is not the one asked for, which has {misses}. It is a {found}.";
    }

    /// <summary>The offset is the median of the means over a cycle, so the DC that a fault brings for a moment stays.</summary>
    private static Complex[] WithoutOffset(Complex[] values, double cycle)
    {
        Complex[] means = [.. values.Select(new SlidingMean(cycle).Add).Skip((int)cycle + 1)];
        var offset = new Complex(
            PhasorTrack.Median(means.Select(x => x.Real)), PhasorTrack.Median(means.Select(x => x.Imaginary)));
        return [.. values.Select(value => value - offset)];
    }

    /// <summary>The cubic through the four values about a place.</summary>
    private static Complex Between(Complex[] values, double place)
    {
        int n = Math.Clamp((int)place, 1, values.Length - 3);
        double x = place - n;
        return (x * (x - 1) / 6 * (((x + 1) * values[n + 2]) - ((x - 2) * values[n - 1])))
            + ((x + 1) * (x - 2) / 2 * (((x - 1) * values[n]) - (x * values[n + 1])));
    }

    /// <summary>
    /// The scenario with the found events, so much later, and with the measured power where it states no set point.
    /// </summary>
    private Scenario Found(double laterS)
    {
        double endS = Math.Floor((_measurement.DurationS + laterS) * 1e3) / 1e3;
        Scenario With(Scenario scenario, IEnumerable<FoundEvent> events) => scenario.With(
        [
            Invariant($"{Keys.GridFrequency.Key}={FrequencyHz:0.####}"), Invariant($"{Keys.Duration.Key}={endS}"),
            .. events.SelectMany((e, n) => e.Keys(laterS, endS).Select(key => $"event.{n + 1}.{key}")),
        ]);
        Scenario plain = _asked.WithoutEvents(_ => true);
        string[] setPoints = plain.Has(Parameters.PRef) || plain.Has(Parameters.QRef) ? []
            : [Invariant($"{Parameters.PRef.Key}={Power.Real:0.###}"),
                Invariant($"{Parameters.QRef.Key}={Power.Imaginary:0.###}")];
        try
        {
            Scenario whole = With(plain.With(setPoints), Events);
            whole.Validate();
            return whole;
        }
        catch (InputException)
        {
            // What was measured need not be a power that this firmware would take as a set point.
            return With(plain, Events.Select(e => e with { PPu = null, QPu = null }));
        }
    }

    private void Play(ISampleSink sink, CancellationToken cancel)
    {
        Measurement m = _measurement;
        double gapS = Plan.SampleEvery * Plan.StepS;

        // A sample is the mean of the values nearest to it, against noise and the bridge's ripple. The gain undoes its droop.
        int reach = (int)((gapS / m.StepS / 2) - 0.01);
        int[] around = [.. Enumerable.Range(-reach, (2 * reach) + 1)];
        double gain = 1 / around.Sum(n => Math.Cos(Math.Tau * FrequencyHz * n * m.StepS));
        Complex Mean(Complex[] values, double place) => place < around.Length || place > values.Length - 1 - around.Length
            ? Between(values, place)
            : gain * around.Select(n => Between(values, place + n)).Aggregate(Complex.Add);

        long wanted = m.RateHz >= LeastQualityHz ? 0 : long.MaxValue;
        for (long step = 0, seen = 0; step < Plan.Steps; step++)
        {
            double timeS = step * Plan.StepS;
            double place = Math.Min(timeS / m.StepS, m.U.Length - 1);
            wanted = step == wanted ? sink.AddStep(step, Between(m.U, place), Between(m.I, place)) : wanted;
            if (step % Plan.SampleEvery == 0)
            {
                cancel.ThrowIfCancellationRequested();
                (int at, Complex i) = ((int)Math.Round(place), Mean(m.I, place));
                double peak = m.Peak?[at] ?? SpaceVector.LargestPhase(i);
                for (; seen <= at; seen++)
                {
                    peak = Math.Max(peak, m.Peak?[seen] ?? SpaceVector.LargestPhase(m.I[seen]));
                }

                int point = Math.Clamp(_track.Point(timeS) - (PhasorTrack.HalfCycle / 2), 0, _track.Count - 1);
                double hz = m.FrequencyHz?[at] ?? _track.Hz + _track.SlipsHz[point];
                sink.Add(new Sample(timeS, Mean(m.U, place), i, peak, hz, m.Flags?[at] ?? new ConverterFlags((int)State(timeS))));
            }
        }
    }

    private ConverterState State(double timeS) =>
        timeS < _activity.StartS ? ConverterState.Idle
        : timeS >= _activity.StopS ? ConverterState.Tripped
        : Events.Any(e => e.Kind <= EventKind.Swell && e.StartS <= timeS && !(e.EndS <= timeS)) ? ConverterState.RidingThrough
        : ConverterState.Running;
}
