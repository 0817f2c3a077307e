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
    public const string Connection = "connection";

    public override string ToString() =>
        $"{Name}: {Measured}" + (Limit == "" ? "" : $", {(Name != Connection ? "limit" : Passed ? "and it" : "but it")} {Limit}");
}

/// <summary>A test's checks, worded in per unit and in physical units.</summary>
internal sealed record Judgement(
    SuiteTest Test, UnitSystem Units, IReadOnlyList<Check> PerUnit, IReadOnlyList<Check> Physical, Sketch Sketch)
{
    public IReadOnlyList<Check> Checks => In(Units == UnitSystem.Si);

    /// <summary>What the rig has to say of this run.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IEnumerable<LimitResult> Results => Checks.Select(c =>
        new LimitResult(c.Name, double.IsFinite(c.Value) ? c.Value : null, c.Measured, c.Limit, c.Passed, $"{c}"));

    public bool Passed => Checks.All(check => check.Passed);

    public string Failures => string.Join("; ", Checks.Where(check => !check.Passed));

    public IReadOnlyList<Check> In(bool physical) => physical ? Physical : PerUnit;
}

/// <summary>Runs a test, and holds its trace against its limits.</summary>
internal sealed class Judge
{
    /// <summary>A phase this close to the current limit leaves no room for more negative sequence.</summary>
    private const double AtLimit = 0.97;

    /// <summary>The value before an event is the mean over this time.</summary>
    private const double BeforeS = 0.1;

    private const string NotMeasured = "not measured";

    private readonly SuiteTest _test;
    private readonly SampleList _samples = [];
    private readonly Meter _meter;
    private readonly QualityMeter _quality;
    private readonly Sketch _sketch;
    private readonly Moments _moments;
    private readonly PositiveSequence _positive;

    /// <summary>Give <see cref="Sink"/> the test's samples, and then <see cref="Read"/> the judgement.</summary>
    public Judge(SuiteTest test)
    {
        _test = test;
        _meter = new Meter(test.Plan);
        _quality = new QualityMeter(test.Plan);
        _sketch = new Sketch(test.Plan, slices: 500);
        _moments = new Moments(test.Plan);
        _positive = new PositiveSequence(test.Plan, _moments.Event.Abrupt);
        Sink = new SampleFan(_samples, _meter, _quality, _sketch);
    }

    public ISampleSink Sink { get; }

    private Timing Timing => _positive.Timing;

    private Occurrence Event => _moments.Event;

    public static Judgement Run(SuiteTest test, Rig rig, UnitSystem units, CancellationToken cancel)
    {
        var judge = new Judge(test);
        rig.Run(test.Plan, judge.Sink, cancel);
        return judge.Read(units) with { Warnings = rig.Warnings(cancel) };
    }

    public Judgement Read(UnitSystem units)
    {
        List<Sample> positive = [.. _positive.Of(_samples)];
        Figures figures = _meter.Read();
        List<Check> In(UnitSystem system) => [.. Checks(positive, figures, Units.For(_test.Plan.Scenario, system))];
        return new Judgement(_test, units, In(UnitSystem.Pu), In(UnitSystem.Si), _sketch);
    }

    public static Sample[] Between(IEnumerable<Sample> samples, double fromS, double toS) =>
        [.. samples.Where(s => s.TimeS >= fromS - GridSource.Slack && s.TimeS < toS - GridSource.Slack)];

    public static double Before(List<Sample> samples, double timeS, Func<Sample, double> signal) =>
        Between(samples, timeS - BeforeS, timeS).Average(s => (double?)signal(s)) ?? double.NaN;

    private static double Reactive(Sample s) => StepMeter.ValueOf(StepSignal.ReactiveCurrent, s);

    /// <summary>A trip counts from the first event that finds the converter running, whichever is judged.</summary>
    private double FirstS(Figures figures) => _moments.All.FirstOrDefault(e => e.StartS > figures.RunningAtS, Event).StartS;

    /// <summary>From the first of these samples until the condition holds to their end. Null if there are none.</summary>
    private double? TimeToStay(Sample[] samples, Func<Sample, bool> holds) =>
        samples.Length == 0 ? null : Timing.Stays(samples, holds) is { } index ? Timing.At(index) : double.PositiveInfinity;

    private IEnumerable<Check> Checks(List<Sample> positive, Figures figures, Units units)
    {
        IEnumerable<Check?> checks =
        [
            Connection(figures, units),
            AtMost(Limits.Clearing, "trip time",
                () => Math.Max(0, (figures.TripAtS ?? double.PositiveInfinity) - FirstS(figures))),
            AtMost(Limits.Peak, "peak current", () => figures.PeakCurrentPu, units),
            AtMost(Limits.Phase, "phase current", () => figures.PhasePeaksInEvent?.LargestPu, units),
            .. ReactiveChecks(positive, units),
            .. NegativeChecks(figures.SequencesInEvent, units),
            AtMost(Limits.Distortion, "distortion", () => Quality()?.CurrentDistortionPercent),
            AtMost(Limits.DcInjection, "DC injection", () => Quality()?.DcInjectionPercent),
            AtMost(Limits.Recovery, "power recovery", () => RecoveryS(positive)),
            .. FormingChecks(new FormingMeasures(_test, _samples, positive), units),
        ];
        return checks.OfType<Check>();
    }

    private Check Connection(Figures figures, Units units)
    {
        bool wanted = _test[Limits.Connected] != 0;
        var cause = (Trip)_test[Limits.Cause];
        bool connected = _samples[^1].Flags.Switching;
        bool trippedInTest = figures.TripAtS >= FirstS(figures) - GridSource.Slack && figures.RunningAtS < FirstS(figures);

        // The converter trips on what its terminal has, and by supporting that voltage it may keep it from the trip's level.
        string terminal = wanted || figures.InEvent is not { } levels ? ""
            : $" with its terminal at {Plotted.Text(levels.UPu, Quantity.Voltage, units)}";
        string what = connected ? $"stayed on{terminal}"
            : figures.Trip != Trip.None ? $"tripped on {Names.Words(figures.Trip)}"
            : figures.RunningAtS is null ? "never started" : "stopped";

        // Probes show that it stopped, and not why.
        bool unknown = _test.Plan.Measured && figures.Trip == Trip.None && !connected;
        bool rightCause = cause == Trip.None || cause == figures.Trip || unknown;
        what += unknown && cause != Trip.None ? ", for a cause that the measurement does not show" : "";
        string limit = wanted ? "must stay on" : cause == Trip.None ? "must trip" : $"must trip on {Names.Words(cause)}";
        return new Check(Check.Connection, connected ? 1 : 0, what, limit, (wanted ? connected : trippedInTest) && rightCause);
    }

    private IEnumerable<Check?> ReactiveChecks(List<Sample> positive, Units units)
    {
        Sample[] during = Between(positive, Event.StartS, Event.EndS);
        double before = Before(positive, Event.StartS, Reactive);
        during = double.IsNaN(before) ? [] : during;
        Sample[] last = during[^Math.Min(during.Length, (int)Math.Round(StepMeter.BeforeS / Timing.GapS))..];
        double voltage = last.Average(s => (double?)s.U.Magnitude) ?? double.NaN;
        double final = last.Average(s => (double?)Reactive(s)) ?? double.NaN;

        // A list's cap bounds the demand itself, and so both edges of the band.
        double cap = _test[Limits.Cap];
        double demand = Math.Clamp(ReactiveBand.Demand(before, _test[Limits.Gain], voltage), -cap, cap);
        var band = ReactiveBand.About(demand, _test[Limits.BandBelow], _test[Limits.BandAbove], cap);

        yield return TimeToHold(Limits.Rise, "rise time", during, s => StepResponse.Risen(Reactive(s), before, final, Timing));
        yield return TimeToHold(Limits.BandEntry, "time to the band", during, s => band.Holds(Reactive(s)));
        yield return AtMost(Limits.Settling, "settling time", () => TimeToStay(during, s => band.Holds(Reactive(s))));
        if (_test.Stated.ContainsKey(Limits.BandBelow) || _test.Stated.ContainsKey(Limits.BandAbove))
        {
            yield return during.Length == 0
                ? new Check("reactive current", final, NotMeasured, "the band about its demand", false)
                : new Check(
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

    private Check?[] FormingChecks(FormingMeasures measures, Units units) =>
    [
        AtMost(Limits.PowerBand, "power off its droop", measures.OffPowerDroopPu, units),
        AtMost(Limits.VoltageBand, "voltage off its droop", measures.OffVoltageDroopPu, units),
        AtMost(Limits.Swing, "power swing", measures.SwingPu, units),
        AtMost(Limits.Outside, "time outside the voltage band", measures.OutsideS),
        AtLeast(Limits.Opposing, "opposing power", measures.OpposingPu, units),
        AtMost(Limits.OpposingTime, "time to oppose", measures.OpposingS),
        AtLeast(Limits.Inertia, "inertia", measures.InertiaConstantS),
    ];

    private Check? AtLeast(Parameter limit, string name, Func<double?> measure, Units? units = null) =>
        AtMost(limit, name, measure, units) is { } check
            ? check with { Limit = $"at least {check.Limit}", Passed = check.Value >= _test[limit] }
            : null;

    private PowerQuality? Quality() => _test.Plan.Disturbances.Count > 0 ? _quality.InEvent : _quality.Final;

    /// <summary>From the event until the condition is first met by the control, and not by the filter.</summary>
    private Check? TimeToHold(Parameter limit, string name, Sample[] during, Func<Sample, bool> holds)
    {
        double timeS = during.Length == 0 ? double.NaN
            : Timing.FirstHeld(during, holds) is { } index ? Timing.At(index) : double.PositiveInfinity;
        double rampS = during.Length == 0 ? 0 : StepMeter.RampS(_test.Plan.Scenario, StepSignal.ReactiveCurrent, Event.StartS);
        RiseLimit? by = timeS < Timing.InrushS ? RiseLimit.Inrush : StepResponse.IsRamps(timeS, rampS) ? RiseLimit.Ramp : null;
        return AtMost(limit, name, () => Math.Max(timeS, Timing.InrushS)) is { } check
            ? check with { Measured = check.Measured + RunFacts.Note(by) }
            : null;
    }

    private double? RecoveryS(List<Sample> positive)
    {
        double before = Before(positive, _moments.BeforeS, s => s.Power.Real);
        bool uncleared = _moments.All.Any(e => e.IsFault && _moments.Lasts(e));
        return double.IsNaN(before) ? null : uncleared ? double.PositiveInfinity : TimeToStay(
            Between(positive, _moments.LastChangeS, double.PositiveInfinity),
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
        string measured = double.IsNaN(value) ? NotMeasured : double.IsInfinity(value) ? "never"
            : key.Quantity is { } quantity ? Plotted.Text(value, quantity, units!) : $"{value:0.000} {limit.Unit}";
        string most = key.Quantity is null ? $"{_test[limit]} {limit.Unit}" : Plotted.Text(_test[limit], key.Quantity, units!);
        return new Check(name, value, measured, most, value <= _test[limit] + GridSource.Slack);
    }
}
