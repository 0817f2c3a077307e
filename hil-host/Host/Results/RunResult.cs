using System.Text.Json.Nodes;
using Dcvoc.Host.Link;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Results;

/// <summary>A test that has run, in whole or in part.</summary>
internal sealed class RunResult
{
    public const int FormatVersion = 1;

    /// <summary>
    /// Runs the test and writes its trace into <paramref name="folder"/>. A link fault or a cancellation ends the test
    /// early, keeps what has come, and is left in <see cref="Fault"/>.
    /// </summary>
    public RunResult(
        TestPlan plan, Rig rig, string folder, IEnumerable<string> extensions, Action<double> progress, CancellationToken cancel)
    {
        rig.Check(plan);
        Plan = plan;
        Rig = rig;
        Sketch = new Sketch(plan);
        var meter = new FullMeter(plan);
        IEnumerable<string> paths = extensions.Prepend(".csv").Distinct().Select(end => Path.Combine(folder, "trace" + end));
        using var trace = new TraceFile(plan, paths);
        try
        {
            rig.Run(plan, new SampleFan(trace, meter, Sketch, new Clock(time => progress(time / plan.EndS))), cancel);
        }
        catch (Exception error) when (error is LinkException or OperationCanceledException)
        {
            Fault = error;
        }

        trace.Commit();
        Health = rig.Health;
        Underruns = rig.Underruns;
        Figures = meter.Read();
        Verdicts = Verdicts.Of(Figures);
    }

    public TestPlan Plan { get; }

    public Rig Rig { get; }

    public Sketch Sketch { get; }

    public Figures Figures { get; }

    public Verdicts Verdicts { get; }

    public LinkHealth? Health { get; }

    public int Underruns { get; }

    public Exception? Fault { get; }

    public bool Passed => Fault is null && Verdicts.Passed;

    /// <summary>The verdict in a sentence.</summary>
    public string Text => Fault is null
        ? Verdicts.Text
        : $"Partial: only {Figures.SimulatedS:0.###} of {Plan.EndS:0.###} s. " +
            (Fault is LinkException ? Fault.Message : "Interrupted.");

    public void SaveSummary(string folder, string? recording = null)
    {
        JsonNode verdicts = Names.ToJson(Verdicts)!;
        verdicts["passed"] = Passed;
        verdicts["text"] = Text;
        JsonNode? link = Names.ToJson(Health);
        link?["underruns"] = Underruns;
        var summary = new JsonObject
        {
            ["format_version"] = FormatVersion,
            ["partial"] = Fault is not null,
            ["firmware"] = Names.ToJson(Rig.Identity),
            ["mode"] = Rig.ModeName,
            ["link"] = link,
            ["profile"] = recording,
            ["verdicts"] = verdicts,
            ["measures"] = Names.ToJson(Figures),
            ["settings"] = Plan.Scenario.ToJson(),
        };
        SummaryFile.Save(folder, summary);
    }

    private sealed class Clock(Action<double> reached) : ISampleSink
    {
        public void Add(in Sample sample) => reached(sample.TimeS);
    }
}
