using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Xtensa;

/// <summary>What a sensor map adds to the longest step: one sag, with the standard wiring and with others.</summary>
internal static class MapCost
{
    /// <summary>What commissioning usually finds, and the wiring that costs most.</summary>
    public static (string Key, string Wiring)[] Cases { get; } =
    [
        ("sensor_map_adds", "sensor.ia_gain=-1.02 sensor.ub_offset_counts=40"),
        ("dearest_map_adds", "sensor.line_to_line=true sensor.ub_input=none sensor.ic_input=none sensor.temperature_input=8"),
    ];

    public static Tape Record(Tally tally, string wiring)
    {
        string keys = $"duration_s=0.6 event.at_s=0.45 event.type=C event.retained_pu=0.3 control.law={tally.Law.Key} " +
            $"control.numeric={(tally.UsesFloat ? "float" : "fixed")} {wiring}";
        var plan = new TestPlan(new Scenario([]).With(keys.Trim().Split(' ')));
        using var device = new TapedDevice(keys);
        device.Start(Mode.Power, plan.Scenario.Control);
        new LockstepRun(plan, device, new SampleList()).Run(default);
        return device.Finish();
    }
}
