using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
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

/// <summary>A test's checks, worded in per unit and in physical units.</summary>
internal sealed record Judgement(
    SuiteTest Test, UnitSystem Units, IReadOnlyList<Check> PerUnit, IReadOnlyList<Check> Physical, Sketch Sketch)
{
    public IReadOnlyList<Check> Checks => In(Units == UnitSystem.Si);

    /// <summary>What the rig has to say of this run.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public bool Passed => Checks.All(check => check.Passed);

    public string Failures => string.Join("; ", Checks.Where(check => !check.Passed));

    public IReadOnlyList<Check> In(bool physical) => physical ? Physical : PerUnit;
}

/// <summary>Runs a test, and holds its trace against its limits.</summary>
internal sealed class Judge
{
    /// <summary>A phase this close to the current limit leaves no room for more negative sequence.</summary>
    private const double AtLimit = 0.97;

    private readonly SuiteTest _test;
    private readonly SampleList _samples = [];
    private readonly Meter _meter;
    private readonly QualityMeter _quality;
    private readonly double _startS;
    private readonly double _endS;

    private Judge(SuiteTest test)
    {
        _test = test;
        _meter = new Meter(test.Plan);
        _quality = new QualityMeter(test.Plan);
        (_startS, _endS) = test.Plan.Disturbances is [var first, ..] ? first : default;
        _endS = Math.Min(_endS, test.Plan.EndS);
    }

    public static Judgement Run(SuiteTest test, Rig rig, UnitSystem units, CancellationToken cancel)
    {
        var judge = new Judge(test);
        var sketch = new Sketch(test.Plan, slices: 500);
        rig.Run(test.Plan, new SampleFan(judge._samples, judge._meter, judge._quality, sketch), cancel);
        var filter = new PositiveSequence(test.Plan);
        List<Sample> positive = [.. judge._samples.Select(sample => filter.Of(sample))];
        List<Check> Checks(UnitSystem system) => [.. judge.Checks(positive, Units.For(test.Plan.Scenario, system))];
        return new Judgement(test, units, Checks(UnitSystem.Pu), Checks(UnitSystem.Si), sketch)
        {
            Warnings = rig.Warnings(cancel),
        };
    }

    private static IEnumerable<Sample> Between(IEnumerable<Sample> samples, double fromS, double toS) =>
        samples.Where(s => s.TimeS >= fromS - GridSource.Slack && s.TimeS < toS - GridSource.Slack);

    private static double Reactive(Sample s) => StepMeter.ValueOf(StepSignal.ReactiveCurrent, s);

    /// <summary>From <paramref name="startS"/> until the condition holds to the end of these samples.</summary>
    private static double TimeToStay(List<Sample> samples, double startS, Func<Sample, bool> holds) =>
        samples.ElementAtOrDefault(samples.FindLastIndex(s => !holds(s)) + 1) is { TimeS: > 0 } first
            ? first.TimeS - startS
            : double.PositiveInfinity;

    private IEnumerable<Check> Checks(List<Sample> positive, Units units)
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

        Figures figures = _meter.Read();
        IEnumerable<Check?> checks =
        [
            AtMost(Limits.Clearing, "trip time", () => TimeToStay(_samples, _startS, s => s.Flags.Trip != Trip.None)),
            AtMost(Limits.Peak, "peak current", () => figures.PeakCurrentPu, units),
            AtMost(Limits.Phase, "phase current", () => figures.PhasePeaksInEvent?.LargestPu, units),
            .. ReactiveChecks(positive, units),
            .. NegativeChecks(figures.SequencesInEvent, units),
            AtMost(Limits.Distortion, "distortion", () => Quality()?.CurrentDistortionPercent),
            AtMost(Limits.DcInjection, "DC injection", () => Quality()?.DcInjectionPercent),
            AtMost(Limits.Recovery, "power recovery", () => RecoveryS(positive)),
        ];
        foreach (Check check in checks.OfType<Check>())
        {
            yield return check;
        }
    }

    private IEnumerable<Check?> ReactiveChecks(List<Sample> positive, Units units)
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
        double excess = Math.Max(0, ReactiveBand.SagPu - voltage) - Math.Max(0, voltage - 1.1);
        double demand = Math.Clamp(before + (_test[Limits.Gain] * excess), -_test[Limits.Cap], _test[Limits.Cap]);
        var band = new ReactiveBand(demand - _test[Limits.BandBelow], demand + _test[Limits.BandAbove]);

        yield return AtMost(
            Limits.Rise, "rise time", () => TimeToHold(during, s => StepResponse.Risen(Reactive(s), before, final)));
        yield return AtMost(Limits.BandEntry, "time to the band", () => TimeToHold(during, s => band.Holds(Reactive(s))));
        yield return AtMost(Limits.Settling, "settling time", () => TimeToStay(during, _startS, s => band.Holds(Reactive(s))));
        if (_test.Stated.ContainsKey(Limits.BandBelow) || _test.Stated.ContainsKey(Limits.BandAbove))
        {
            yield return new Check(
                "reactive current", final, Plotted.Text(final, Quantity.Current, units),
                Plotted.Range(band.LowPu, band.HighPu, Quantity.Current, units), band.Holds(final));
        }
    }

    private IEnumerable<Check> NegativeChecks(Sequences? sequences, Units units)
    {
        if (_test.Stated.ContainsKey(Limits.NegativeBand))
        {
            double current = sequences?.NegativeCurrentPu ?? double.NaN;
            double demand = _test[Limits.NegativeGain] * sequences?.NegativeVoltagePu ?? 0;
            bool limited = sequences?.LargestPhasePu >= AtLimit * _test.Plan.Scenario[Parameters.IMax];
            (double low, double high) = (Math.Max(0, demand - _test[Limits.NegativeBand]), demand + _test[Limits.NegativeBand]);
            yield return new Check(
                "negative-sequence current", current,
                Plotted.Text(sequences?.NegativeCurrentPu, Quantity.Current, units)
                    + (limited && current < low ? ", at the limit" : ""),
                Plotted.Range(low, high, Quantity.Current, units), (limited || current >= low) && current <= high);
        }

        if (_test.Stated.ContainsKey(Limits.AngleMin) || _test.Stated.ContainsKey(Limits.AngleMax))
        {
            double angle = sequences?.NegativeAngleDeg ?? double.NaN;
            yield return new Check(
                "negative-sequence angle", angle, double.IsNaN(angle) ? "too small to have one" : $"{angle:0.0} deg",
                $"{_test[Limits.AngleMin]} to {_test[Limits.AngleMax]} deg",
                angle >= _test[Limits.AngleMin] && angle <= _test[Limits.AngleMax]);
        }
    }

    private PowerQuality? Quality() => _test.Plan.Disturbances.Count > 0 ? _quality.InEvent : _quality.Final;

    /// <summary>From the event until the condition first holds for longer than the filter rings.</summary>
    private double TimeToHold(List<Sample> during, Func<Sample, bool> holds)
    {
        int hold = (int)Math.Ceiling((StepMeter.RingS / (_test.Plan.SampleEvery * _test.Plan.StepS)) - 1e-6);
        return StepResponse.FirstHeld([.. during], holds, hold) is { } index
            ? during[index].TimeS - _startS
            : double.PositiveInfinity;
    }

    private double RecoveryS(List<Sample> positive)
    {
        double before = Between(positive, _startS - 0.1, _startS).Average(s => (double?)s.Power.Real) ?? double.NaN;
        double clearedS = _test.Plan.Disturbances.Max(span => double.IsFinite(span.EndS) ? span.EndS : span.StartS);
        return TimeToStay(
            [.. Between(positive, clearedS, double.PositiveInfinity)], clearedS,
            s => s.Flags.Switching && s.Power.Real * double.CopySign(1, before) >= _test[Limits.Fraction] * Math.Abs(before));
    }

    /// <summary>What could not be measured fails.</summary>
    private Check? AtMost(Parameter limit, string name, Func<double?> measure, Units? units = null)
    {
        if (!_test.Stated.ContainsKey(limit))
        {
            return null;
        }

        double value = measure() ?? double.NaN;
        Spelling key = Spelling.Of(limit, units is { Physical: true });
        string measured = double.IsNaN(value) ? "not measured" : double.IsInfinity(value) ? "never"
            : key.Quantity is { } quantity ? Plotted.Text(value, quantity, units!) : $"{value:0.000} {limit.Unit}";
        string most = key.Quantity is null ? $"{_test[limit]} {limit.Unit}" : Plotted.Text(_test[limit], key.Quantity, units!);
        return new Check(name, value, measured, most, value <= _test[limit] + GridSource.Slack);
    }
}
