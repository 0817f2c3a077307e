using Dcvoc.Files.Export;
using Dcvoc.Host.Link;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Results;

/// <summary>What one converter did in a run, in its own per unit.</summary>
internal sealed record ConverterResult(int Number, Scenario Scenario, Figures Figures, Verdicts Verdicts, Sketch Sketch);

/// <summary>A test that has run, in whole or in part.</summary>
internal sealed class RunResult
{
    public const int FormatVersion = 1;

    /// <summary>
    /// Runs the test and writes its traces into <paramref name="folder"/>, after moving an earlier run's files aside and telling
    /// <paramref name="warn"/> so. A link fault or a cancellation ends the test early, keeps what has come, and is left in
    /// <see cref="Fault"/>.
    /// </summary>
    public RunResult(
        TestPlan plan, Rig rig, string folder, IEnumerable<string> extensions, Action<double> progress, CancellationToken cancel,
        UnitSystem? units = null, Action<string?>? warn = null)
    {
        rig.Check(plan);
        Plan = plan;
        Rig = rig;
        Units = Units.For(plan.Scenario, units);
        var form = new TraceForm([.. extensions], Units.Physical);
        string? kept = EarlierResults.KeepFolder(folder, [.. TraceFile.Files, .. HtmlPage.Files, SummaryFile.Name]);
        warn?.Invoke(kept);
        warn?.Invoke(form.SizeWarning(plan));

        int count = plan.Converters.Count;
        FullMeter[] meters = [.. Enumerable.Range(0, count).Select(n => new FullMeter(plan, n))];
        Sketch[] sketches =
            [.. Enumerable.Range(0, count).Select(n => new Sketch(plan, n, Resolution.Slices / Math.Min(count, 6)))];
        List<TraceFile> traces = [];
        try
        {
            traces.AddRange(Enumerable.Range(0, count).Select(n => new TraceFile(plan, n, folder, form)));
            var clock = new Clock(time => progress(time / plan.EndS));
            var sink = new EachConverter(traces.Select((trace, n) => new SampleFan(trace, meters[n], sketches[n], clock)));
            Fault = Attempt(() => rig.Run(plan, sink, cancel));
            traces.ForEach(trace => trace.Commit());
        }
        finally
        {
            traces.ForEach(trace => trace.Dispose());
        }

        Health = rig.Health;
        Underruns = rig.Underruns;
        Figures[] each = [.. meters.Select(meter => meter.Read())];
        Fault ??= Attempt(() => each = Recovery.Judged(plan, each, cancel));
        var tolerances = Tolerances.Of(plan.Scenario);
        Converters =
            [.. each.Select((f, n) => new ConverterResult(n, plan.Converters[n], f, Verdicts.Of(f, tolerances), sketches[n]))];
        Verdicts = Verdicts.Together([.. Converters.Select(converter => converter.Verdicts)]);
        Warnings = [.. Caveats.OfPlan(plan), .. Fault is null ? Caveats.OfRun(plan, Figures) : []];
    }

    public TestPlan Plan { get; }

    public Rig Rig { get; }

    /// <summary>The units that are shown first, on the first converter's rating.</summary>
    public Units Units { get; }

    public IReadOnlyList<ConverterResult> Converters { get; }

    /// <summary>This and <see cref="Figures"/> are the first converter's.</summary>
    public Sketch Sketch => Converters[0].Sketch;

    public Figures Figures => Converters[0].Figures;

    /// <summary>Of all converters together.</summary>
    public Verdicts Verdicts { get; }

    /// <summary>Why a pass may mean less than it seems to. What is added goes into the summary and the report too.</summary>
    public List<string> Warnings { get; }

    public LinkHealth? Health { get; }

    public int Underruns { get; }

    public Exception? Fault { get; }

    public bool Passed => Fault is null && Verdicts.Passed;

    /// <summary>The verdict in a sentence.</summary>
    public string Text => Fault is null
        ? Verdicts.Text
        : $"Partial: only {Figures.SimulatedS:0.###} of {Plan.EndS:0.###} s. " +
            (Fault is LinkException ? Fault.Message : "Interrupted.");

    public void SaveSummary(string folder, string? recording = null) => SummaryFile.Save(folder, RunSummary.Of(this, recording));

    private static Exception? Attempt(Action run)
    {
        try
        {
            run();
            return null;
        }
        catch (Exception error) when (error is LinkException or OperationCanceledException)
        {
            return error;
        }
    }

    private sealed class Clock(Action<double> reached) : ISampleSink
    {
        public void Add(in Sample sample) => reached(sample.TimeS);
    }
}
