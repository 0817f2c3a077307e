using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

/// <summary>Parameters that change while the converter runs.</summary>
public class LiveChangeTests
{
    /// <summary>These ask for another operating point, or set the level of a trip, so a change is meant to show.</summary>
    private static readonly string[] s_meantToShow =
    [
        "control.p_ref_pu", "control.q_ref_pu", "control.i_max_pu", "control.dispatch", "forming.u_ref_pu", "protection.",
    ];

    public static TheoryData<string, string> Laws =>
        [.. from law in LawInfo.Keys()[..5] from numeric in new[] { "fixed", "float" } select (law, numeric)];

    [Theory]
    [MemberData(nameof(Laws))]
    public void No_live_parameter_makes_the_current_jump(string law, string numeric)
    {
        // At 1 pu and the nominal frequency every gain and rule has the same point of rest.
        Scenario scenario = Scenario($"law={law} numeric={numeric} p_ref_pu=0.5 grid.r_pu=0.0125 grid.x_pu=0.1");
        ParameterSet before = scenario.Control;
        (string Key, ParameterSet Set)[] changes =
        [
            .. from parameter in Parameters.All
               where parameter.Live && !s_meantToShow.Any(key => parameter.Key.StartsWith(key, StringComparison.Ordinal))
               from set in Neighbours(before, parameter)
               where Validation.Refusal(set) is null
               select (Validation.Named(set, parameter), set),
        ];
        Assert.InRange(changes.Length, 40, 400);

        // Each is tried for 2 ms, in which no outer loop can move the current far, and then taken back.
        const double StartS = 1.5, TrialS = 0.002, EveryS = 0.04;
        SampleList trace = Run(
            scenario.With($"duration_s={StartS + (changes.Length * EveryS):F3}"),
            changes.SelectMany((change, n) => new[] { (0, change.Set), (TrialS, before) }
                .Select(step => (StartS + (n * EveryS) + step.Item1, step.Item2))));
        Assert.Empty(
            from n in Enumerable.Range(0, changes.Length)
            let samples = trace.Between(StartS + (n * EveryS), StartS + (n * EveryS) + (2 * TrialS))
            let jump = samples.Max(sample => (sample.Power - samples[0].Power).Magnitude)
            where jump > 0.03
            select $"{changes[n].Key}: {jump:F3}");
    }

    [Theory]
    [InlineData("fixed")]
    [InlineData("float")]
    public void A_rule_that_is_turned_off_in_a_sag_and_on_after_it_brings_nothing_of_that_sag_back(string numeric)
    {
        Scenario scenario = Scenario(
            $"numeric={numeric} p_ref_pu=0.2 duration_s=3.5 event.at_s=1 event.duration_s=0.5 event.retained_pu=0.3");
        SampleList trace = Run(scenario, [(1.3, scenario.With("lvrt=off").Control), (3, scenario.Control)]);

        List<Sample> leaving = trace.Between(1.3, 1.3005);
        Assert.InRange(leaving[0].I.Magnitude, 0.8, 1.2);
        Assert.All(leaving, sample => Assert.Equal(leaving[0].I.Magnitude, sample.I.Magnitude, 0.05));
        Assert.All(trace.Between(2.9, 3.5), sample => Assert.Equal(0.2, sample.I.Magnitude, 0.01));
    }

    /// <summary>The other choices, or half and twice the value. An automatic one goes to a quarter of its range.</summary>
    private static IEnumerable<ParameterSet> Neighbours(ParameterSet before, Parameter parameter)
    {
        long value = before.Get(parameter);
        long[] values = before.IsAuto(parameter) ? [parameter.Max / 4] : [value / 2, value * 2, 0, Parameter.Scale];
        foreach (long other in values.Distinct().Where(other => other != value && parameter.Allows(other)))
        {
            ParameterSet set = before.Copy();
            set.Set(parameter, other);
            yield return set;
        }
    }

    private static SampleList Run(Scenario scenario, IEnumerable<(double AtS, ParameterSet Set)> changes)
    {
        var controller = new LocalController(scenario.Control);
        var meddler = new Meddler(controller, new(changes));
        new LockstepRun(new TestPlan(scenario.With("output.period_s=0.0002")), controller, meddler)
            .Run(TestContext.Current.CancellationToken);
        return meddler.Trace;
    }

    private sealed class Meddler(LocalController controller, Queue<(double AtS, ParameterSet Set)> changes) : ISampleSink
    {
        public SampleList Trace { get; } = [];

        public void Add(in Sample sample)
        {
            Trace.Add(sample);
            if (changes.TryPeek(out (double AtS, ParameterSet Set) next) && sample.TimeS >= next.AtS)
            {
                controller.Configure(changes.Dequeue().Set);
            }
        }
    }
}
