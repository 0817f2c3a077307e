using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Network;

/// <summary>The samples of every converter.</summary>
internal sealed class BusTrace : List<SampleList>, ISampleSink
{
    public BusTrace(Scenario scenario, Rig? rig = null)
    {
        AddRange(scenario.Converters.Select(_ => new SampleList()));
        (rig ?? Rig.InProcess).Run(new TestPlan(scenario), this);
    }

    public BusTrace(string changes)
        : this(Simulate.Scenario(changes))
    {
    }

    void ISampleSink.Add(in Sample sample) => this[0].Add(sample);

    ISampleSink ISampleSink.Converter(int index) => this[index];
}
