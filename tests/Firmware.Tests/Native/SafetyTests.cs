using static Dcvoc.Firmware.Tests.Native.SimulatedBoard;

namespace Dcvoc.Firmware.Tests.Native;

/// <summary>When the gates are on, and how soon they go off.</summary>
[Collection(Simulator.Name)]
public sealed class SafetyTests
{
    private const int AllSix = 0b111111;

    public static TheoryData<int> Rates => [5000, 10000, 20000];

    [Fact]
    public void All_gates_are_off_from_boot_until_armed()
    {
        using var board = new SimulatedBoard();
        board.Run(0.3);

        AssertNeverOn(board);
        Assert.Equal(ConverterState.Idle, board.Link.Status().Flags.State);
    }

    [Fact]
    public void The_contactor_closes_on_arming_and_the_gates_wait_for_the_lock_and_their_first_duties()
    {
        using var board = new SimulatedBoard();
        board.Link.Arm(Mode.Power);
        board.Run(0.01);

        Assert.Equal(ConverterState.Synchronising, board.Link.Status().Flags.State);
        Assert.Equal((1, 1, Never), (board["contactor"], board["enabled"], board["switching_since"]));

        board.Run(0.6);
        Assert.Equal(AllSix, board.RunPeriod(watched: true));

        // Against a live grid the legs' duties are far apart. Equal ones would be a short circuit.
        int[] first = Compares("first_compares");
        Assert.InRange(first.Max() - first.Min(), board["peak"] / 2, board["peak"]);
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void A_fault_input_turns_the_gates_off_at_once_and_latches_however_short(int rate)
    {
        using SimulatedBoard board = At(rate).Started();
        for (int eighth = 0; eighth < 8; eighth += 3)
        {
            long at = board["fault_from"] = board["now"] + 1 + (board.Period * eighth / 8);
            board["fault_until"] = at + 8;
            AssertTrips(board, Trip.FaultInput, at, within: 0);
            board.Link.Clear();
            board.Started();
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5000)]
    public void A_fault_just_as_the_brake_lifts_is_not_forgotten(int prechargeUs)
    {
        using var board = new SimulatedBoard($"gate.precharge_us={prechargeUs}");
        board["fault_at_release"] = 1;
        board.Link.Arm(Mode.Power);
        board.Run(0.6);

        Assert.Equal(board["switching_since"], board["switching_until"]);
        Assert.Equal((Trip.FaultInput, 0), (board.Trip, board["contactor"]));
    }

    [Fact]
    public void A_standing_fault_keeps_even_the_contactor_open_and_an_old_one_does_not_trip()
    {
        using var board = new SimulatedBoard();
        board["fault_from"] = board["now"];
        board.Link.Arm(Mode.Power);
        board.Run(0.01);

        Assert.Equal(Trip.FaultInput, board.Trip);
        AssertNeverOn(board);

        board["fault_until"] = board["now"];
        board.Link.Clear();
        board.Started();
    }

    [Theory]
    [InlineData(10000, 0.75)]
    [InlineData(10000, 1.5)]
    [InlineData(10000, 40)]
    [InlineData(20000, 0.5)]
    public void An_overrun_turns_the_gates_off_by_the_deadline_that_it_misses(int rate, double extraPeriods)
    {
        using SimulatedBoard board = At(rate).Started();
        long zero = board["now"] + 1;
        board["extra_step_ticks"] = (long)(extraPeriods * board.Period);
        board.RunPeriod();
        board["extra_step_ticks"] = 0;

        AssertTrips(board, Trip.Overrun, zero, within: board.Period);
        Assert.Equal(1, board.Link.Status().Overruns);
    }

    [Theory]
    [InlineData("extra_step_ticks")]
    [InlineData("masked_ticks")]
    public void A_slow_or_late_step_that_meets_its_deadline_trips_nothing_and_is_measured_from_the_carrier(string delay)
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        board[delay] = 20 * Microsecond;
        board.Run(0.01);
        board[delay] = 0;
        board.Run(0.01);

        // The conversion starts after 13 us and takes 4, the entry 3, and the read-out 9.6, which hides the last
        // step's rest. The duties follow in 6.
        var status = board.Link.Status();
        Assert.Equal((Trip.None, 0, 35_600, 55_600), (status.Flags.Trip, status.Overruns, status.StepNs, status.LongestStepNs));
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void One_lost_sample_turns_the_gates_off_within_its_period(int rate)
    {
        using SimulatedBoard board = At(rate).Started();
        long zero = board["now"] + 1;
        board["adc_present"] = 0;
        board.RunPeriod();
        board["adc_present"] = 1;

        AssertTrips(board, Trip.SamplesLost, zero, within: board.Period * 6 / 10);
    }

    [Theory]
    [InlineData("spi_works", 0)]
    [InlineData("busy_noise_ticks", 60 * Microsecond)]
    public void A_bad_read_out_turns_the_gates_off_within_its_period(string variable, long value)
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        board[variable] = value;

        AssertTrips(board, Trip.SamplesLost, board["now"] + 1, within: board.Period);
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void If_the_interrupt_stops_the_hardware_turns_the_gates_off_and_the_link_task_reports_it(int rate)
    {
        using SimulatedBoard board = At(rate).Started();
        board["interrupt_works"] = 0;

        AssertTrips(board, Trip.SamplesLost, board["now"] + 1, within: board.Period);
    }

    [Theory]
    [MemberData(nameof(Rates))]
    public void Samples_that_stop_for_good_trip_and_the_board_runs_again_when_they_return(int rate)
    {
        using SimulatedBoard board = At(rate).Started();
        board["adc_present"] = 0;
        AssertTrips(board, Trip.SamplesLost, board["now"] + 1, within: board.Period * 6 / 10);

        board["adc_present"] = 1;
        board.Link.Clear();
        board.Started();
    }

    [Fact]
    public void A_step_that_has_begun_in_time_may_use_the_whole_period()
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        board["extra_step_ticks"] = 60 * Microsecond;
        board.Run(0.01);

        Assert.Equal((Trip.None, Never), (board.Trip, board["switching_until"]));
    }

    [Fact]
    public void An_interrupt_that_begins_after_the_hold_has_ended_is_an_overrun_even_while_the_drivers_wake()
    {
        using var board = new SimulatedBoard("gate.wake_time_us=20000");
        board.Link.Arm(Mode.Power);
        board.Run(0.005);
        board["masked_ticks"] = 45 * Microsecond;
        board.RunPeriod();
        board["masked_ticks"] = 0;
        board.Run(0.05);

        Assert.Equal(Trip.Overrun, board.Trip);
        AssertNeverOn(board);
    }

    [Fact]
    public void An_interrupt_that_comes_back_does_not_turn_the_gates_on_again()
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        long zero = board["now"] + 1;
        board["interrupt_works"] = 0;
        board.RunPeriod();
        board["interrupt_works"] = 1;

        AssertTrips(board, Trip.Overrun, zero, within: board.Period);
        Assert.Equal(1, board.Link.Status().Overruns);
    }

    [Fact]
    public void Outputs_that_the_hardware_has_dropped_trip_the_converter()
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        board["contactor"] = 0;

        AssertTrips(board, Trip.Overrun, board["now"], within: board.Period);
    }

    [Fact]
    public void New_timing_that_reaches_a_running_engine_trips_it_before_the_timers_change()
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        ParameterSet set = board.Link.GetParameters();
        set.Set(Parameters.DeadTime, Parameter.Millionths(500));
        Interop.NativeBoard.Configure(Design.WordsOf(set));

        AssertTrips(board, Trip.SamplesLost, board["now"], within: board.Period);
    }

    [Fact]
    public void A_lost_heartbeat_turns_the_gates_off_after_two_seconds()
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        long due = board["now"] + (2_000_000 * Microsecond);
        board.SupervisorRuns = false;
        board.Run(1.99);

        AssertTrips(board, Trip.HeartbeatLost, due - board.Period, within: board.Period);
    }

    [Fact]
    public void A_silent_host_turns_the_gates_off()
    {
        using SimulatedBoard board = new SimulatedBoard("protection.link_timeout_s=0.1").Started();
        long due = board["now"] + (100_000 * Microsecond);
        board.HostPolls = false;
        board.Run(0.09);

        AssertTrips(board, Trip.LinkLost, due, within: board.Period);
    }

    [Fact]
    public void A_stop_needs_no_supervisor()
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        board.SupervisorRuns = false;
        board.Link.Stop();

        AssertTrips(board, Trip.None, board["now"], within: board.Period);
    }

    [Fact]
    public void A_stop_and_an_arming_between_two_interrupts_still_turn_the_gates_off()
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        board.Link.Channel.Begin(Message.Stop);
        board.Link.Channel.Post();
        Frame arm = board.Link.Channel.Begin(Message.Arm);
        arm.PutByte((int)Mode.Power);
        arm.PutInt(Protocol.ArmKey);
        board.Link.Channel.Post();
        board.RunPeriod();
        board.RunPeriod();

        Assert.Equal(0, board.RunPeriod(watched: true));
        Assert.Equal(ConverterState.Synchronising, board.Link.Status().Flags.State);
    }

    [Fact]
    public void A_restart_of_the_application_turns_the_gates_off_and_ends_the_session()
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        Simulator.SoftReboot();

        Assert.Equal((0, 0), (Simulator.Gates(), board["contactor"]));
        board.StartApplication();
        Assert.Contains("restarted", Assert.Throws<Host.Link.LinkException>(board.Link.Status).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2 * Microsecond)]
    public void A_bare_board_trips_when_armed_and_keeps_time_for_its_tasks(long noiseTicks)
    {
        using var board = new SimulatedBoard();
        (board["adc_present"], board["busy_noise_ticks"]) = (0, noiseTicks);
        board.Run(0.01);
        (long from, board["interrupt_ticks"]) = (board["now"], 0);
        board.Link.Arm(Mode.Power);
        board.Run(0.1);

        Assert.Equal(Trip.SamplesLost, board.Trip);
        Assert.Equal(Never, board["switching_since"]);
        Assert.InRange(board["interrupt_ticks"], 0, (board["now"] - from) / 2);
    }

    internal static void AssertNeverOn(SimulatedBoard board) =>
        Assert.Equal((0, Never, 0), (board.RunPeriod(watched: true), board["switching_since"], board["closings"]));

    private static SimulatedBoard At(int rate) => new($"control.sample_rate_hz={rate}");

    private static void AssertTrips(SimulatedBoard board, Trip trip, long from, long within)
    {
        long since = board["switching_since"];
        board.Run(0.02);

        Assert.InRange(board["switching_until"] - from, 0, within);
        Assert.Equal((0, 0, 0), (board.RunPeriod(watched: true), board["enabled"], board["contactor"]));
        Assert.Equal((trip, since), (board.Trip, board["switching_since"]));
    }
}
