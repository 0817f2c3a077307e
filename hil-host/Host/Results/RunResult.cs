using System.Text.Json.Nodes;
using Dcvoc.Files.Export;
using Dcvoc.Host.Link;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Results;

/// <summary>What one converter did in a run, in its own per unit.</summary>
internal sealed record ConverterResult(int Number, Scenario Scenario, Figures Figures, Verdicts Verdicts, Sketch Sketch);

/// <summary>A stated limit against what was measured. The value is null where there is no finite one.</summary>
internal sealed record LimitResult(string Name, double? Value, string Measured, string Limit, bool Passed, string Text);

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
        TestPlan plan, Origin origin, string folder, IEnumerable<string> extensions, Action<double> progress,
        CancellationToken cancel, UnitSystem? units = null, Action<string?>? warn = null)
    {
        origin.Rig?.Check(plan);
        Plan = plan;
        Origin = origin;
        Units = Units.For(plan.Scenario, units);
        var form = new TraceForm([.. extensions], Units.Physical) { WithLaw = !plan.Measured && !origin.Streams };
        string? kept = EarlierResults.KeepFolder(
            folder, [.. TraceFile.Files, .. HtmlPage.Files, SummaryFile.Name, .. ScenarioFile.Earlier(folder)]);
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
            var clock = new Clock(plan.EndS, progress);
            var sink = new EachConverter(traces.Select((trace, n) => new SampleFan(trace, meters[n], sketches[n], clock)));
            Fault = Attempt(() => origin.Run(plan, sink, cancel));
            traces.ForEach(trace => trace.Commit());
        }
        finally
        {
            traces.ForEach(trace => trace.Dispose());
        }

        Health = origin.Rig?.Health;
        Underruns = origin.Rig?.Underruns ?? 0;
        Figures[] each = [.. meters.Select(meter => meter.Read())];
        Fault ??= Attempt(() => each = Recovery.Judged(plan, each, cancel));
        var tolerances = Tolerances.Of(plan.Scenario);
        Converters =
            [.. each.Select((f, n) => new ConverterResult(n, plan.Converters[n], f, Verdicts.Of(f, tolerances), sketches[n]))];
        Verdicts = Verdicts.Together([.. Converters.Select(converter => converter.Verdicts)]);
        Warnings = [.. plan.Measured ? [] : Caveats.OfPlan(plan), .. Fault is null ? Caveats.OfRun(plan, Figures) : []];
    }

    public TestPlan Plan { get; }

    public Origin Origin { get; }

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

    /// <summary>What is added goes into the summary and the report. One of them is always on the connection.</summary>
    public List<LimitResult> Limits { get; } = [];

    /// <summary>Limits may call for a trip.</summary>
    public bool Passed =>
        Fault is null && Limits.TrueForAll(limit => limit.Passed)
            && (Verdicts.Passed || (Limits.Count > 0 && !Verdicts.Connected));

    /// <summary>The verdict in a sentence.</summary>
    public string Text => Fault is null
        ? Verdicts.Text + (Limits.Count == 0 ? "" : $" {Limits.Count(limit => limit.Passed)} of {Limits.Count} limits are met.")
        : $"Partial: only {Figures.SimulatedS:0.###} of {Plan.EndS:0.###} s. " +
            (Fault is LinkException ? Fault.Message : "Interrupted.");

    /// <summary>Writes the summary, with any further fields.</summary>
    public void SaveSummary(string folder, string? recording = null, JsonObject? more = null)
    {
        JsonObject summary = RunSummary.Of(this, recording);
        more?.ToList().ForEach(field => summary[field.Key] = field.Value?.DeepClone());
        SummaryFile.Save(folder, summary);
    }

    /// <summary>
    /// Writes the scenario, with the keys of a recording that it played. Returns a warning about the file, or null.
    /// </summary>
    public string? SaveScenario(string folder, IEnumerable<TomlEntry>? played = null) => ScenarioFile.SaveWhole(
        folder, (Origin.Scenario ?? Plan.Scenario).With($"{Keys.Units.Key}={Names.Of(Units.System)}"),
        Origin.Streams ? "run --mode stream" : "run", played);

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

    private sealed class Clock(double endS, Action<double> progress) : ISampleSink
    {
        private double _nextS;

        public void Add(in Sample sample)
        {
            if (sample.TimeS >= _nextS)
            {
                _nextS = sample.TimeS + (endS / 1000);
                progress(sample.TimeS / endS);
            }
        }
    }
}
