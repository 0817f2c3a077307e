using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Runs;

/// <summary>
/// Holds a streamed run against the same run in process. The two plants round differently, by about 0.0001 pu. A converter
/// that settles forgets that, and one that has lost its hold on the grid blows it up until the traces are unrelated.
/// </summary>
internal sealed class TwinRun(TestPlan plan)
{
    /// <summary>Traces that stay this close are the same for any purpose.</summary>
    private const double ApartPu = 0.03;

    /// <summary>About one count of a streamed sample.</summary>
    private const double Nudge = 1e-4;

    private readonly Sparse _streamed = new(plan);

    public void Add(in Sample sample) => _streamed.Add(sample);

    /// <summary>Why the stream is not what lockstep would give, or null if it is. It runs the plan once or twice more.</summary>
    public string? Doubt(CancellationToken cancel)
    {
        if (StageKeys.AveragesDeadTime(plan.Scenario))
        {
            return "The device's own plant leaves out the dead time, which here takes " +
                $"{StageKeys.DeadShare(plan.Scenario.Control):0.0%} of each period. --mode lockstep includes it.";
        }

        List<Sample> twin = InProcess(plan, cancel);
        if (Parting(_streamed.Kept, twin) is not var (fromS, mostPu))
        {
            return null;
        }

        var nudged = new TestPlan(plan.Scenario, timeS => plan.Source(timeS) * (1 + Nudge));
        return $"From {fromS:0.###} s on, this stream differs from the same run in process, by up to {mostPu:0.00} pu. " +
            (Parting(InProcess(nudged, cancel), twin) is (_, double nudgedPu)
                ? $"The run itself is that sensitive: a source {Nudge:0.00%} higher changes it by {nudgedPu:0.00} pu. " +
                    "From there on, trust the kind of behaviour and not the values. `dcvoc check` says whether it can settle."
                : "Either the device runs other control code than this program, or its own plant is out of its depth, as " +
                    "when the diodes carry a large current. With --mode lockstep the host's plant is used.");
    }

    private static (double FromS, double MostPu)? Parting(List<Sample> a, List<Sample> b)
    {
        (double TimeS, double Pu)[] apart =
        [
            .. a.Zip(b, (x, y) => (x.TimeS, Pu: Math.Max((x.U - y.U).Magnitude, (x.I - y.I).Magnitude)))
                .Where(gap => gap.Pu > ApartPu),
        ];
        return apart.Length == 0 ? null : (apart[0].TimeS, apart.Max(gap => gap.Pu));
    }

    private List<Sample> InProcess(TestPlan run, CancellationToken cancel)
    {
        var sink = new Sparse(plan);
        Rig.InProcess.Run(run, sink, cancel);
        return sink.Kept;
    }

    /// <summary>Keeps a bounded number of samples, however long the run.</summary>
    private sealed class Sparse(TestPlan plan) : ISampleSink
    {
        private const int Most = 50_000;

        private readonly long _every = 1 + (plan.Steps / plan.SampleEvery / Most);
        private long _seen;

        public List<Sample> Kept { get; } = [];

        public void Add(in Sample sample)
        {
            if (_seen++ % _every == 0)
            {
                Kept.Add(sample);
            }
        }
    }
}
