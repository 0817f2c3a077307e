using System.Numerics;
using Dcvoc.Host.Link;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;
using Dcvoc.Interop;
using static Dcvoc.Firmware.Tests.Native.SimulatedBoard;

namespace Dcvoc.Firmware.Tests.Native;

/// <summary>The native library at its work: real power, both HIL modes, and starting up.</summary>
[Collection(Simulator.Name)]
public sealed class BoardTests
{
    private const string Sag = """
        duration_s = 0.8
        [[event]]
        kind = "sag"
        at_s = 0.6
        duration_s = 0.1
        type = "C"
        retained_pu = 0.4
        """;

    [Theory]
    [InlineData("fixed")]
    [InlineData("float")]
    public void Real_power_reaches_its_set_point_through_the_read_out_and_the_compare_registers(string numeric)
    {
        using SimulatedBoard board = new SimulatedBoard($"control.numeric={numeric}", "control.p_ref_pu=0.5").Started();
        board.Link.SetParameters([(Parameters.QRef, Parameter.Millionths(0.2))]);
        board.Run(0.5);

        Complex power = board.Plant.Terminal * Complex.Conjugate(board.Plant.LineCurrent);
        Assert.Equal(0.5, power.Real, tolerance: 0.02);
        Assert.Equal(0.2, power.Imaginary, tolerance: 0.02);
    }

    [Theory]
    [InlineData(10000)]
    [InlineData(20000)]
    public void While_samples_come_there_is_one_interrupt_in_a_period(int rate)
    {
        using SimulatedBoard board = new SimulatedBoard($"control.sample_rate_hz={rate}").Started();
        (board["ticks"], board["interrupt_ticks"]) = (0, 0);
        board.RunPeriod();
        board.RunPeriod();

        // The entry takes 3 us, the read-out 9.6 with the last step's rest inside it, and the duties 6.
        Assert.Equal((0, 2 * 186 * Microsecond / 10), (board["ticks"], board["interrupt_ticks"]));
    }

    [Fact]
    public void The_wiring_chooses_the_ADCs_clock_and_one_that_ends_with_its_pins_gets_8_MHz()
    {
        using var board = new SimulatedBoard();
        int[] pins = Wiring.All()[..^1];
        foreach ((int[] wiring, int divider) in new (int[], int)[] { ([.. pins, 40], 40), (pins, 10) })
        {
            Simulator.PowerOn();
            Assert.Equal((0, divider), (NativeBoard.Start(Fingerprint, wiring), board["adc_divider"]));
        }

        AssertRefused("AdcClockDivider", Fingerprint, [.. pins, 5]);
        AssertRefused("AdcClockDivider", Fingerprint, [.. pins, 41]);
    }

    [Fact]
    public void The_carrier_and_the_dead_time_follow_the_parameters()
    {
        using SimulatedBoard board = new SimulatedBoard().Started();
        Assert.Equal((4000, 80), (board["peak"], board["dead_ticks"]));

        board.Link.Stop();
        board.Configure("control.sample_rate_hz=16000", "pwm.dead_time_ns=2500");
        board.Started();

        Assert.Equal((2500, 200), (board["peak"], board["dead_ticks"]));
    }

    [Theory]
    [InlineData((int)Mode.Stream, "fixed", true)]
    [InlineData((int)Mode.Stream, "float", false)]
    [InlineData((int)Mode.Lockstep, "fixed", false)]
    [InlineData((int)Mode.Lockstep, "float", true)]
    public void HIL_gives_the_samples_of_the_managed_firmware_with_every_output_off(int mode, string numeric, bool bare)
    {
        var plan = new TestPlan(Scenario.Parse(Sag).With($"control.numeric={numeric}"));
        using var board = new SimulatedBoard();
        if (bare)
        {
            // With nothing on them, BUSY is noise and the fault input reads as active.
            (board["adc_present"], board["busy_noise_ticks"], board["fault_from"]) = (0, 5 * Microsecond, board["now"]);
        }

        using var managed = new HostedDevice(pipe: true);
        using DeviceLink link = managed.Connect();
        List<Sample> samples = Samples(board.Link, (Mode)mode, plan);

        Assert.Equal(Samples(link, (Mode)mode, plan), samples);
        Assert.Contains(samples, sample => sample.Flags.State == ConverterState.RidingThrough);
        SafetyTests.AssertNeverOn(board);
    }

    [Theory]
    [InlineData(0, 1, 0)]
    [InlineData(120, 2, 500)]
    public void A_stream_is_paced_by_the_carrier_and_a_slow_step_only_slows_it(int extraUs, int periodsEach, int overruns)
    {
        using var board = new SimulatedBoard();
        board.Link.Open(Mode.Stream, 0);
        board.Link.LoadPlant(new TestPlan(Scenario.Parse("")).Circuit.ToWords());
        board["extra_step_ticks"] = extraUs * Microsecond;
        using var session = new StreamSession(board.Link, _ => { });
        session.Feed(_ => 1, 500, pause: true);
        (int before, long from) = (board.Link.Status().Steps, board["now"]);
        board.Run(0.03);
        int steps = board.Link.Status().Steps - before;
        double periods = (double)(board["now"] - from) / board.Period;
        board.Run(0.1);

        Assert.Equal(periods / periodsEach, steps, tolerance: 1);
        Assert.Equal((500, overruns), (board.Link.Status().Steps, board.Link.Status().Overruns));
    }

    [Fact]
    public void Real_power_runs_straight_after_a_HIL_test()
    {
        using var board = new SimulatedBoard();
        board.Link.Open(Mode.Lockstep, 0);
        board.Link.Arm(Mode.Lockstep);
        board.Run(0.01);
        SafetyTests.AssertNeverOn(board);

        NativeBoard.Open((int)Mode.Power, 0);
        NativeBoard.Arm();
        board.Started();
    }

    [Fact]
    public void A_fault_of_the_board_does_not_trip_a_simulated_converter()
    {
        using var board = new SimulatedBoard();
        board.Link.Open(Mode.Lockstep, 0);
        board.Link.Arm(Mode.Lockstep);
        board["interrupt_works"] = 0;
        board.Run(0.02);

        Assert.Equal(ConverterState.Synchronising, board.Link.Status().Flags.State);
    }

    [Theory]
    [InlineData(10000, 13, 13)]
    [InlineData(10000, 0, 0)]
    [InlineData(20000, 24, 12.5)]
    public void Conversions_start_late_by_the_sensors_delay_up_to_a_quarter_period(int rate, int delayUs, double expectedUs)
    {
        using SimulatedBoard board = new SimulatedBoard($"control.sample_rate_hz={rate}", $"sensor.delay_us={delayUs}").Started();

        Assert.Equal(expectedUs * Microsecond, board["conversion_ticks"]);
    }

    [Fact]
    public void An_ADC_that_is_powered_after_the_board_is_reset_and_then_runs()
    {
        using var board = new SimulatedBoard();
        board.Run(0.05);
        board["adc_needs_reset"] = 1;
        board.Run(0.01);
        board.Started();

        Assert.Equal(0, board["adc_needs_reset"]);
    }

    [Fact]
    public void The_radio_is_turned_off_again_when_the_application_restarts()
    {
        using var board = new SimulatedBoard();
        Simulator.SoftReboot();
        board["radio"] = 1;
        board.StartApplication();

        Assert.Equal(0, board["radio"]);
    }

    [Fact]
    public void The_power_signals_and_the_fault_input_may_be_inverted()
    {
        Simulator.PowerOn();
        int[] pins = [.. Wiring.All().Select((gpio, pin) => pin <= 8 ? gpio | Wiring.Inverted : gpio)];

        Assert.Equal(0, NativeBoard.Start(Fingerprint, pins));
    }

    [Theory]
    [InlineData(Wiring.UHigh, Wiring.Contactor)]
    [InlineData(Wiring.UHigh, Wiring.Contactor | Wiring.Inverted)]
    [InlineData(Wiring.ULow, 36)]
    [InlineData(Wiring.VHigh, -1)]
    [InlineData(Wiring.Contactor, 14)]
    [InlineData(Wiring.FaultN, 12)]
    [InlineData(Wiring.LinkRx, 12)]
    [InlineData(Wiring.Cs, 12)]
    [InlineData(Wiring.Busy, 0)]
    [InlineData(Wiring.Busy, Wiring.Busy | Wiring.Inverted)]
    [InlineData(Wiring.Dout, 24)]
    [InlineData(Wiring.Timing, 6)]
    public void Bad_wiring_is_refused(int moved, int gpio)
    {
        Simulator.PowerOn();
        int[] pins = Wiring.All();
        pins[Array.IndexOf(pins, moved)] = gpio;

        AssertRefused("Wiring.cs", Fingerprint, pins);
        AssertRefused("Wiring.cs", Fingerprint, Wiring.All()[2..]);
    }

    [Fact]
    public void An_application_from_other_sources_or_with_new_wiring_is_refused()
    {
        using var board = new SimulatedBoard();

        AssertRefused("different sources", Fingerprint + 1, Wiring.All());
        AssertRefused("changed since power-up", Fingerprint, [.. Wiring.All()[..^2], 0, Wiring.AdcClockDivider]);
    }

    [Fact]
    public void A_peripheral_that_fails_is_reported_each_time()
    {
        using var board = new SimulatedBoard();
        Simulator.PowerOn();
        board["set_up_works"] = 0;

        AssertRefused("did not start", Fingerprint, Wiring.All());
        AssertRefused("did not start", Fingerprint, Wiring.All());
    }

    [Fact]
    public void Arguments_that_the_engine_would_overrun_are_refused()
    {
        using var board = new SimulatedBoard();

        Assert.Throws<ArgumentOutOfRangeException>(() => NativeBoard.TakeRequest(new byte[Protocol.MaxFrame - 1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => NativeBoard.SendReply(new byte[4], 5));
        Assert.Throws<ArgumentOutOfRangeException>(() => NativeBoard.SendReply(new byte[4], -1));
        Assert.Throws<ArgumentOutOfRangeException>(() => NativeBoard.Configure(Design.WordsOf(new ParameterSet())[1..]));
        Assert.Throws<ArgumentOutOfRangeException>(() => NativeBoard.Open((int)Mode.Changing, 0));
    }

    private static void AssertRefused(string reason, int fingerprint, int[] pins) =>
        Assert.Contains(reason, Assert.Throws<InvalidOperationException>(() => new NativeEngine(fingerprint, pins)).Message);

    private static List<Sample> Samples(DeviceLink link, Mode mode, TestPlan plan)
    {
        var samples = new SampleList();
        new Rig(link, mode).Run(plan, samples, TestContext.Current.CancellationToken);
        return samples;
    }

    private sealed class SampleList : List<Sample>, ISampleSink
    {
        void ISampleSink.Add(in Sample sample) => Add(sample);
    }
}
