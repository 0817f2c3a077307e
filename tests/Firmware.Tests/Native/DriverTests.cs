using static Dcvoc.Firmware.Tests.Native.SimulatedBoard;

namespace Dcvoc.Firmware.Tests.Native;

/// <summary>What real gate drivers need: time to wake, a bootstrap charge, and no pulse that is too short.</summary>
[Collection(Simulator.Name)]
public sealed class DriverTests
{
    private const int HighSides = 0b010101, LowSides = 0b101010;

    [Theory]
    [InlineData(5000, 1000)]
    [InlineData(20000, 1000)]
    [InlineData(10000, 20000)]
    public void A_driver_that_reports_a_fault_while_it_wakes_starts_and_the_contactor_waits_for_it(int rate, int wakeUs)
    {
        using var board = new SimulatedBoard($"control.sample_rate_hz={rate}", $"gate.wake_time_us={wakeUs}");
        board["driver_wake_ticks"] = wakeUs * Microsecond;
        board.Started();

        Assert.InRange(board["closed_at"] - board["enabled_at"], wakeUs * Microsecond, (wakeUs + 3000) * Microsecond);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2000)]
    public void A_fault_that_outlasts_the_wake_time_trips_with_the_contactor_never_closed(int wakeUs)
    {
        using var board = new SimulatedBoard($"gate.wake_time_us={wakeUs}");
        board["driver_wake_ticks"] = (wakeUs + 200) * Microsecond;
        board.Link.Arm(Mode.Power);
        board.Run(0.01);

        Assert.Equal((Trip.FaultInput, 0), (board.Trip, board["enabled"]));
        SafetyTests.AssertNeverOn(board);
    }

    [Theory]
    [InlineData(10000, 1000, 5000)]
    [InlineData(20000, 3000, 1000)]
    public void Short_low_side_pulses_come_just_before_the_first_high_side(int rate, int deadNs, int prechargeUs)
    {
        using var board = new SimulatedBoard(
            $"control.sample_rate_hz={rate}", $"pwm.dead_time_ns={deadNs}", $"gate.precharge_us={prechargeUs}");
        RunToFirstGate(board);
        int pulsed = 0, pause = 0;
        for (int gates; ((gates = board.RunPeriod(watched: true)) & HighSides) == 0 && pulsed + pause < 1000;)
        {
            (pulsed, pause) = gates == LowSides ? (pulsed + 1, 0) : (pulsed, pause + 1);
            if (pulsed < prechargeUs * rate / 1000000)
            {
                Assert.All(Compares(), compare => Assert.Equal(2 * Microsecond, LowPulse(board, compare)));
                Assert.Equal(ConverterState.Synchronising, (ConverterState)Interop.NativeBoard.State());
            }
        }

        Assert.InRange(pulsed - (prechargeUs * rate / 1000000), 0, 8);
        Assert.InRange(pause, 0, 2);
    }

    [Fact]
    public void With_no_precharge_the_first_pulses_are_the_modulators()
    {
        using var board = new SimulatedBoard("gate.precharge_us=0");
        RunToFirstGate(board);

        Assert.Equal(HighSides | LowSides, board.RunPeriod(watched: true));
    }

    [Fact]
    public void A_fault_a_stop_or_a_lost_grid_ends_the_precharge()
    {
        foreach (Action<SimulatedBoard> end in new Action<SimulatedBoard>[]
        {
            board => board["fault_from"] = board["now"], board => board.Link.Stop(), board => board.Source = 0,
        })
        {
            using var board = new SimulatedBoard("gate.precharge_us=100000");
            RunToFirstGate(board);
            end(board);
            board.Run(0.05);

            Assert.Equal(0, board.RunPeriod(watched: true));
        }
    }

    [Theory]
    [InlineData(10000, 1000, 300)]
    [InlineData(20000, 500, 2000)]
    public void A_saturated_modulator_leaves_both_switches_their_minimum_pulse(int rate, int deadNs, int pulseNs)
    {
        using SimulatedBoard board = new SimulatedBoard(
            $"control.sample_rate_hz={rate}", $"pwm.dead_time_ns={deadNs}", $"gate.min_pulse_ns={pulseNs}").Started();
        board.Source *= 1.6;
        var compares = new SortedSet<int>();
        for (int period = 0; period < rate / 100; period++)
        {
            board.RunPeriod();
            compares.UnionWith(Compares());
        }

        long least = pulseNs * Microsecond / 1000;
        Assert.InRange((2 * compares.Min) - board["dead_ticks"], least, least + 4);
        Assert.InRange(LowPulse(board, compares.Max), least, least + 4);
    }

    [Fact]
    public void With_the_drivers_unplugged_the_gate_signals_run_and_the_enable_stays_off()
    {
        using SimulatedBoard board = new SimulatedBoard("gate.drivers_unplugged=true").Started();

        Assert.Equal((HighSides | LowSides, 1, Never), (board.RunPeriod(watched: true), board["contactor"], board["enabled_at"]));
    }

    private static long LowPulse(SimulatedBoard board, int compare) => (2 * (board["peak"] - compare)) - board["dead_ticks"];

    private static void RunToFirstGate(SimulatedBoard board)
    {
        board.Link.Arm(Mode.Power);
        for (int period = 0; period < 15000 && board["switching_since"] == Never; period++)
        {
            board.RunPeriod();
        }

        Assert.NotEqual(Never, board["switching_since"]);
    }
}
