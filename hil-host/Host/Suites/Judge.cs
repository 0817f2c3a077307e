using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Suites;

/// <summary>One limit against what was measured. A time that never came is infinite.</summary>
internal sealed record Check(string Name, double Value, string Measured, string Limit, bool Passed)
{
    public override string ToString() => $"{Name}: {Measured}, limit {Limit}";
}

internal sealed record Judgement(SuiteTest Test, IReadOnlyList<Check> Checks, Sketch Sketch)
{
    public bool Passed => Checks.All(check => check.Passed);

    public string Failures => string.Join("; ", Checks.Where(check => !check.Passed));
}

/// <summary>Runs a test, and holds its trace against its limits.</summary>
internal sealed class Judge
{
    /// <summary>The filter rings for a moment at a fault. A rise counts once it lasts longer than this.</summary>
    private const double RingS = 0.005;

    private readonly SuiteTest _test;
    private readonly SampleList _samples = [];
    private readonly double _startS;
    private readonly double _endS;

    private Judge(SuiteTest test)
    {
        _test = test;
        (_startS, _endS) = test.Plan.Disturbances is [var first, ..] ? first : default;
        _endS = Math.Min(_endS, test.Plan.EndS);
    }

    public static Judgement Run(SuiteTest test, Rig rig, CancellationToken cancel = default)
    {
        var judge = new Judge(test);
        rig.Run(test.Plan, judge._samples, cancel);
        var sketch = new Sketch(test.Plan);
        judge._samples.ForEach(sample => sketch.Add(sample));
        return new Judgement(test, [.. judge.Checks()], sketch);
    }

    private static IEnumerable<Sample> Between(IEnumerable<Sample> samples, double fromS, double toS) =>
        samples.Where(s => s.TimeS >= fromS - GridSource.Slack && s.TimeS < toS - GridSource.Slack);

    private static double Reactive(Sample s) => s.Power.Imaginary / Math.Max(s.U.Magnitude, 1e-3);

    /// <summary>From <paramref name="startS"/> until the condition holds to the end of these samples.</summary>
    private static double TimeToStay(List<Sample> samples, double startS, Func<Sample, bool> holds) =>
        samples.ElementAtOrDefault(samples.FindLastIndex(s => !holds(s)) + 1) is { TimeS: > 0 } first
            ? first.TimeS - startS
            : double.PositiveInfinity;

    private IEnumerable<Check> Checks()
    {
        Trip trip = _samples[^1].Flags.Trip;
        bool wanted = _test[Limits.Connected] != 0;
        var cause = (Trip)_test[Limits.Cause];
        bool connected = _samples[^1].Flags.Switching;
        string what = connected ? "stayed on" : trip == Trip.None ? "never started" : $"tripped on {Names.Words(trip)}";
        bool trippedInTest = trip != Trip.None && Between(_samples, 0, _startS).Any(s => s.Flags.Switching)
            && Between(_samples, 0, _startS).Last().Flags.Switching;
        bool passed = (wanted ? connected : trippedInTest) && (cause == Trip.None || cause == trip);
        string limit = wanted ? "stays on" : cause == Trip.None ? "trips" : $"trips on {Names.Words(cause)}";
        yield return new Check("connection", connected ? 1 : 0, what, limit, passed);

        List<Sample> positive = PositiveSequence();
        IEnumerable<Check?> checks =
        [
            AtMost(Limits.Clearing, "trip time", () => TimeToStay(_samples, _startS, s => s.Flags.Trip != Trip.None)),
            AtMost(Limits.Peak, "peak current", () => _samples.Max(s => s.PeakCurrent)),
            AtMost(Limits.Phase, "phase current", () => Between(_samples, _startS + (2 / _test.Plan.NominalHz), _endS)
                .Max(s => (double?)SpaceVector.LargestPhase(s.I)) ?? 0),
            .. ReactiveChecks(positive),
            AtMost(Limits.Recovery, "power recovery", () => RecoveryS(positive)),
        ];
        foreach (Check check in checks.OfType<Check>())
        {
            yield return check;
        }
    }

    private IEnumerable<Check?> ReactiveChecks(List<Sample> positive)
    {
        List<Sample> during = [.. Between(positive, _startS, _endS)];
        if (during.Count == 0 || !Between(positive, _startS - 0.1, _startS).Any())
        {
            yield break;
        }

        double before = Between(positive, _startS - 0.1, _startS).Average(Reactive);
        List<Sample> last = [.. Between(during, _endS - 0.02, _endS).DefaultIfEmpty(during[^1])];
        double voltage = last.Average(s => s.U.Magnitude);
        double final = last.Average(Reactive);
        double excess = Math.Max(0, 0.9 - voltage) - Math.Max(0, voltage - 1.1);
        double demand = Math.Clamp(before + (_test[Limits.Gain] * excess), -_test[Limits.Cap], _test[Limits.Cap]);
        bool InBand(double current) => current >= demand - _test[Limits.BandBelow] && current <= demand + _test[Limits.BandAbove];

        yield return AtMost(Limits.Rise, "rise time", () => RiseS(during, before, final));
        yield return AtMost(Limits.Settling, "settling time", () => TimeToStay(during, _startS, s => InBand(Reactive(s))));
        if (_test.Stated.ContainsKey(Limits.BandBelow) || _test.Stated.ContainsKey(Limits.BandAbove))
        {
            string band = $"{demand - _test[Limits.BandBelow]:0.000} to {demand + _test[Limits.BandAbove]:0.000} pu";
            yield return new Check("reactive current", final, $"{final:0.000} pu", band, InBand(final));
        }
    }

    private double RiseS(List<Sample> during, double before, double final)
    {
        double since = double.PositiveInfinity;
        foreach (Sample sample in during)
        {
            bool risen = (Reactive(sample) - before) * Math.Sign(final - before) >= 0.9 * Math.Abs(final - before);
            since = risen ? Math.Min(since, sample.TimeS) : double.PositiveInfinity;
            if (sample.TimeS - since >= RingS)
            {
                return since - _startS;
            }
        }

        return double.PositiveInfinity;
    }

    private double RecoveryS(List<Sample> positive)
    {
        double before = Between(positive, _startS - 0.1, _startS).Average(s => (double?)s.Power.Real) ?? double.NaN;
        double clearedS = _test.Plan.Disturbances.Max(span => double.IsFinite(span.EndS) ? span.EndS : span.StartS);
        return TimeToStay(
            [.. Between(positive, clearedS, double.PositiveInfinity)], clearedS,
            s => s.Flags.Switching && s.Power.Real * double.CopySign(1, before) >= _test[Limits.Fraction] * Math.Abs(before));
    }

    private Check? AtMost(Parameter limit, string name, Func<double> measure)
    {
        if (!_test.Stated.ContainsKey(limit))
        {
            return null;
        }

        double value = measure();
        string measured = double.IsFinite(value) ? $"{value:0.000} {limit.Unit}" : "never";
        return new Check(name, value, measured, $"{_test[limit]} {limit.Unit}", value <= _test[limit] + GridSource.Slack);
    }

    /// <summary>
    /// Where the source is unbalanced or distorted, each sample becomes the mean phasor of the half cycle before it,
    /// which holds no negative sequence and no odd harmonic. That lag is not taken off the times.
    /// </summary>
    private List<Sample> PositiveSequence()
    {
        Scenario scenario = _test.Plan.Scenario;
        if (!scenario.Switching && !scenario.Events.Any(e => e.Distorts))
        {
            return _samples;
        }

        var source = new GridSource(scenario);
        double length = 0.5 / (scenario[Keys.GridFrequency] * _test.Plan.SampleEvery * _test.Plan.StepS);
        List<Sample> phasors =
            [.. _samples.Select(s => s with { U = s.U / source.RotorAt(s.TimeS), I = s.I / source.RotorAt(s.TimeS) })];
        return [.. phasors.Select((sample, at) =>
        {
            (Complex u, Complex i) = (0, 0);
            for (int back = 0; back < length; back++)
            {
                double weight = Math.Min(1, length - back) / length;
                Sample earlier = phasors[Math.Max(0, at - back)];
                (u, i) = (u + (weight * earlier.U), i + (weight * earlier.I));
            }

            return sample with { U = u, I = i };
        })];
    }
}
