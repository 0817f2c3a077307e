using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Network;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Runs;

/// <summary>A change of the line, or one converter's new set point or its stop, which takes effect in this step.</summary>
internal sealed record Change(long Step, Circuit? Circuit, ParameterSet? Control, int Converter = 0, bool? StopSoftly = null);

/// <summary>A checked scenario, counted in steps. Making one finds all bad input, before anything runs.</summary>
internal sealed class TestPlan
{
    /// <summary>The link carries samples this far apart with ease.</summary>
    private const double EasyGapS = 0.999 / 2500;

    /// <summary>Samples further apart than this would hide an oscillation from the measures.</summary>
    private const double WidestGapS = 0.00125;

    private readonly GridSource? _grid;

    /// <summary>A <paramref name="source"/>, such as a recording, takes the place of the scenario's own.</summary>
    public TestPlan(Scenario scenario, Func<double, Complex>? source = null)
    {
        scenario.Validate();
        if (PlantRefusal(scenario) is { } refusal)
        {
            throw new InputException(refusal);
        }

        Scenario = scenario;
        _grid = source is null ? new GridSource(scenario) : null;
        Source = source ?? _grid!.At;
        Circuit = new Circuit(scenario, scenario.Line);
        StepS = Circuit.StepS;
        NominalHz = scenario[Parameters.NominalHz];
        RowEvery = Math.Max(1, (int)Math.Round(scenario[Keys.RowPeriod] / StepS));
        int[] divisors = [.. Enumerable.Range(1, (int)(WidestGapS / StepS)).Where(n => RowEvery % n == 0)];
        SampleEvery = divisors.FirstOrDefault(n => n * StepS > EasyGapS, divisors[^1]);
        Steps = ((long)Math.Round(scenario.DurationS / StepS / SampleEvery) * SampleEvery) + 1;
        IEnumerable<Change> lines = scenario.Edges(e => e.Kind == EventKind.Impedance)
            .Select(time => new Change(StepAt(time), new Circuit(scenario, scenario.LineAt(time)), null));
        IEnumerable<Change> setPoints = Converters.SelectMany((own, number) => own.Edges(e => e.Kind == EventKind.Setpoint)
            .Select(time => new Change(StepAt(time), null, own.ControlAt(time), number)));
        IEnumerable<Change> stops = Converters.SelectMany((own, number) => own.Active(EventKind.Stop, double.MaxValue)
            .Select(e => new Change(StepAt(e[GridEvent.At]), null, null, number, e[GridEvent.Soft] != 0)));
        Changes = [.. lines.Concat(setPoints).Concat(stops).Where(change => change.Step < Steps).OrderBy(change => change.Step)];
        Recorded = source is not null;
        Disturbances = Recorded
            ? FindDisturbance()
            : [.. scenario.Events.SelectMany(e => e.Occurrences).Where(span => span.StartS < EndS).Order()];
    }

    public Scenario Scenario { get; }

    /// <inheritdoc cref="Scenario.Converters"/>
    public IReadOnlyList<Scenario> Converters => Scenario.Converters;

    /// <summary>Why the device's own plant, which stream mode uses, cannot run this test, or null.</summary>
    public string? StreamRefusal =>
        (Scenario.Switching ? "plant.model = switching" : Scenario.HasNetwork ? "A network"
            : Scenario.HasDcLink ? DcKeys.Capacitance.Key : StageKeys.Awkward(Scenario).FirstOrDefault()?.Key) is { } what
            ? $"{what} needs --mode lockstep: in stream mode the device steps an averaged plant of one converter, " +
                "with its line, ideal sensors and a stiff DC source."
            : null;

    public Func<double, Complex> Source { get; }

    public Circuit Circuit { get; }

    public double StepS { get; }

    public double NominalHz { get; }

    /// <summary>The steps to a row of the trace.</summary>
    public int RowEvery { get; }

    /// <summary>The steps to a sample. It divides <see cref="RowEvery"/>.</summary>
    public int SampleEvery { get; }

    /// <summary>The steps to run, the first at t = 0 and the last on a sample.</summary>
    public long Steps { get; }

    public double EndS => (Steps - 1) * StepS;

    public IReadOnlyList<Change> Changes { get; }

    /// <summary>Whether the source is a recording.</summary>
    public bool Recorded { get; }

    /// <summary>Whether the samples are a real converter's, with the events found in them and an unknown source.</summary>
    public bool Measured { get; init; }

    /// <summary>The events in order of their start. For a recording: from its first to its last departure from 1 pu.</summary>
    public IReadOnlyList<(double StartS, double EndS)> Disturbances { get; }

    /// <summary>The <see cref="Source"/> in some steps in a row.</summary>
    public void FillSource(long firstStep, Span<Complex> values)
    {
        _grid?.Fill(firstStep, StepS, values);
        for (int at = 0; _grid is null && at < values.Length; at++)
        {
            values[at] = Source((firstStep + at) * StepS);
        }
    }

    /// <summary>A sentence for each event that does not happen, or not as often as stated.</summary>
    public IEnumerable<string> LateEvents() =>
        from e in Scenario.Events
        from span in e.Occurrences.Where(span => span.StartS >= EndS).Take(1)
        select $"The {e.Name} at {span.StartS:0.######} s comes after the end of the run.";

    /// <summary>Calls <paramref name="runUntil"/> for each stretch of steps, and <paramref name="apply"/> between them.</summary>
    public void Walk(Action<long> runUntil, Action<Change> apply)
    {
        foreach (Change change in Changes)
        {
            runUntil(change.Step);
            apply(change);
        }

        runUntil(Steps);
    }

    private static string? PlantRefusal(Scenario scenario) =>
        scenario.Converters.Any(own => own[StageKeys.FaultInput] != 0)
            ? $"{StageKeys.FaultInput.Key} would do nothing in a run: only the stage of `dcvoc device` has a fault input."
            : scenario.HasNetwork ? NetworkPlant.Refusal(scenario) : null;

    private List<(double, double)> FindDisturbance()
    {
        double? first = null;
        double last = 0;
        for (double time = 0; time < EndS; time += 0.001)
        {
            if (Math.Abs(Source(time).Magnitude - 1) > 0.1)
            {
                first ??= time;
                last = time + 0.001;
            }
        }

        return first is { } start ? [(Math.Round(start, 3), Math.Round(last, 3))] : [];
    }

    private long StepAt(double timeS) => GridSource.StepAt(timeS, StepS);
}
