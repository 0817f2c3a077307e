using Dcvoc.Host.Link;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Results;

/// <summary>Where a result's samples come from: a rig that runs a plan, or a measurement.</summary>
/// <param name="Mode">Its name in a summary.</param>
/// <param name="Firmware">Null if it is not known.</param>
/// <param name="Run">Gives the sink the plan's samples.</param>
internal sealed record Origin(string Mode, Identity? Firmware, Action<TestPlan, ISampleSink, CancellationToken> Run)
{
    /// <summary>In a sentence, for a report.</summary>
    public string Where { get; init; } = "";

    /// <summary>Whether the device steps the plant, which rounds differently and gives only rows.</summary>
    public bool Streams => Mode == Names.Of(Dcvoc.Firmware.Mode.Stream);

    public Rig? Rig { get; private init; }

    /// <summary>What simulates the same test, where that is not the plan's own scenario.</summary>
    public Scenario? Scenario { get; init; }

    public static implicit operator Origin(Rig rig) => Of(rig);

    public static Origin Of(Rig rig)
    {
        Identity firmware = rig.Health is null ? rig.Identity with { Build = Provenance.FirmwareBuild } : rig.Identity;
        return new Origin(rig.ModeName, firmware, rig.Run)
        {
            Rig = rig,
            Where = $"Firmware {firmware.FirmwareVersion}{(firmware.Build is { } build ? $", build {build}" : "")}, " +
                (rig.Health is null
                    ? "in process."
                    : $"in {rig.ModeName} mode on a {Names.Words(firmware.Board)} device, " +
                        "with a simulated plant and the gates off."),
        };
    }
}
