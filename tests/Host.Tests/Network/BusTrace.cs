using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Network;

/// <summary>The samples of every converter.</summary>
internal sealed class BusTrace : List<SampleList>
{
    public BusTrace(Scenario scenario, Rig? rig = null)
    {
        AddRange(scenario.Converters.Select(_ => new SampleList()));
        (rig ?? Rig.InProcess).Run(new TestPlan(scenario), new EachConverter(this));
    }

    public BusTrace(string changes)
        : this(Simulate.Scenario(changes))
    {
    }
}
