using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>Tapes of the converter on the simulated plant: start-up, a seeded series of faults, and a trip.</summary>
internal static class ClosedLoop
{
    private static readonly string[] s_rules = ["continuous", "paper", "off"];

    /// <summary>Each law in fixed point and in float.</summary>
    public static int Variants => 2 * LawInfo.All.Length;

    /// <summary>Seeds that differ only in their remainder by <see cref="Variants"/> have the same faults.</summary>
    public static Tape Record(Mode mode, int seed)
    {
        using var device = new TapedDevice($"closed loop, {mode}, seed {seed}");
        var plan = new TestPlan(Faults(seed));
        if (mode == Mode.Power)
        {
            device.Start(mode, plan.Scenario.Control);
            new LockstepRun(plan, device, new SampleList()).Run(default);
        }
        else
        {
            new Rig(device.Link, mode).Run(plan, new SampleList());
        }

        return device.Finish();
    }

    private static Scenario Faults(int seed)
    {
        int round = seed / Variants;
        var random = new Random(round);
        string Between(double low, double high) => $"{low + ((high - low) * random.NextDouble()):F3}";
        string[] events =
        [
            $"kind = 'sag', retained_pu = {Between(0.2, 0.5)}",
            $"kind = 'setpoint', p_ref_pu = {Between(-1.5, 1.5)}, q_ref_pu = {Between(-1, 1)}",
            $"kind = 'sag', type = '{(char)('B' + (round % 6))}', retained_pu = {Between(0.2, 0.7)}, phase_jump_deg = -15",
            $"kind = 'phase_jump', phase_jump_deg = {Between(-45, 45)}",
            $"kind = 'swell', voltage_pu = {Between(1.15, 1.4)}",
            $"kind = 'impedance', x_pu = {Between(0.1, 0.8)}",
            $"kind = 'frequency', delta_hz = {Between(-2, 2)}",
            $"kind = 'harmonic', magnitude_pu = {Between(0.02, 0.1)}",
            "kind = 'sag', retained_pu = 0, duration_s = 0.2",
        ];
        IEnumerable<string> timed = events.Select((text, index) =>
            $"{{ at_s = {0.42 + (0.11 * index):F2}, {text}{(index < events.Length - 1 ? ", duration_s = 0.07" : "")} }}");
        return Scenario.Parse($"""
            duration_s = 1.5
            event = [{string.Join(", ", timed)}]
            output.period_s = 0.0001
            grid.x_pu = {Between(0.1, 0.3)}
            control.numeric = '{(seed % 2 == 0 ? "fixed" : "float")}'
            control.law = '{LawInfo.All[seed % Variants / 2].Key}'
            control.lvrt = '{s_rules[round % 3]}'
            control.dispatch = '{(round % 2 == 0 ? "exact" : "paper")}'
            control.phi_deg = {(round % 4 == 1 ? "90" : "'auto'")}
            protection.stability_check = false
            protection.overcurrent_pu = 2.9
            protection.uv1_s = 0.12
            """);
    }
}
