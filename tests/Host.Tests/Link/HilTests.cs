using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Paper;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using Dcvoc.Host.Virtual;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Link;

/// <summary>Both HIL modes against the in-process run, on clean and on damaged lines.</summary>
public class HilTests
{
    private const string Busy =
        "duration_s=1.2 event.1.at_s=0.5 event.1.duration_s=0.15 event.1.type=C " +
        "event.2.kind=setpoint event.2.at_s=0.7001 event.2.p_ref_pu=-0.4 " +
        "event.3.kind=impedance event.3.at_s=0.9 event.3.x_pu=0.5";

    [Theory]
    [InlineData("")]
    [InlineData("plant.model=switching control.numeric=float")]
    [InlineData("filter.c_pu=0 control.law=pll control.sample_rate_hz=5000")]
    public void Lockstep_on_a_pseudo_terminal_is_the_in_process_run(string changes)
    {
        using var device = Served.Device();
        using var link = DeviceLink.Connect(device.Port);
        Scenario scenario = Scenario($"{Busy} {changes}");
        Assert.Equal(Trace(scenario), Trace(scenario, new Rig(link, Mode.Lockstep)));
    }

    [Fact]
    public void Stream_follows_the_in_process_run_through_the_papers_cases()
    {
        using var device = Served.Device();
        using var link = DeviceLink.Connect(device.Port);
        double gap = PaperCase.All.Max(c => Gap(Trace(c.Scenario), Trace(c.Scenario, new Rig(link, Mode.Stream))));
        AtMost(0.01, gap, "the largest gap");
    }

    [Theory]
    [InlineData("")]
    [InlineData("filter.c_pu=0 control.numeric=float")]
    [InlineData("control.sample_rate_hz=20000 output.period_s=0.00005")]
    [InlineData("control.sample_rate_hz=7000 grid.frequency_hz=60")]
    [InlineData("protection.uv1_s=0.05")]
    [InlineData("event.4.kind=swell event.4.at_s=0.4 event.4.voltage_pu=1.8 event.4.phase_jump_deg=180")]
    public void Stream_through_a_pipe_follows_it_too_and_repeats_exactly(string changes)
    {
        using var device = new HostedDevice(pipe: true);
        using DeviceLink link = device.Connect();
        Scenario scenario = Scenario($"{Busy} {changes}");
        SampleList streamed = Trace(scenario, new Rig(link, Mode.Stream));
        AtMost(0.01, Gap(Trace(scenario), streamed), "the largest gap");
        Assert.Equal(streamed, Trace(scenario, new Rig(link, Mode.Stream)));
    }

    [Theory]
    [InlineData("control.p_ref_pu=1", true)]
    [InlineData("control.p_ref_pu=0.2 control.kp=10 control.k_plli=10", false)]
    public void On_a_very_weak_grid_a_stream_agrees_with_lockstep_or_says_that_the_run_is_too_sensitive(string changes, bool lost)
    {
        // With no equilibrium, the published law slips poles, and no two slips are alike.
        using var link = new DeviceLink(new Wire());
        var rig = new Rig(link, Mode.Stream);
        Scenario scenario = Scenario($"duration_s=2 grid.scr=0.5 control.lvrt=off protection.grid_trips=false {changes}");
        double gap = Gap(Trace(scenario), Trace(scenario, rig));
        Assert.InRange(gap, lost ? 0.03 : 0, lost ? 9 : 0.003);
        IReadOnlyList<string> warnings = rig.Warnings(TestContext.Current.CancellationToken);
        Assert.Equal(lost ? [true] : [], warnings.Select(warning => warning.Contains("sensitive")));
    }

    [Theory]
    [InlineData("Stream", 10_000)]
    [InlineData("Stream", 1_500)]
    [InlineData("Lockstep", 10_000)]
    public void Damaged_bytes_cost_retries_and_change_nothing(string modeName, int oneIn)
    {
        Mode mode = Enum.Parse<Mode>(modeName);
        Scenario scenario = Scenario(mode == Mode.Stream ? $"{Busy} duration_s=4" : Busy);
        using var clean = new DeviceLink(new Wire());
        using var device = new Served((port, stop) => new VirtualDevice().Serve(new FaultyPort(port, oneIn, seed: 5), stop));
        using var link = DeviceLink.Connect(device.Port);
        Assert.Equal(Trace(scenario, new Rig(clean, mode)), Trace(scenario, new Rig(link, mode)));
        Assert.True(link.Channel.Health is { Retries: >= 5, BadFrames: >= 5 }, link.Channel.Health.ToString());
        Assert.InRange(link.Status().BadFrames, 5, int.MaxValue);
    }

    [Fact]
    public void Boot_text_and_a_killed_hosts_telemetry_are_passed_over()
    {
        using var device = new Served((port, stop) =>
        {
            // The first request is lost in the reset that opening the port caused.
            while (port.Read(new byte[256], 20) == 0 && !stop.IsCancellationRequested)
            {
            }

            byte[] text =
                "ets Jul 29 2019 12:21:46\r\n\r\nrst:0x1 (POWERON_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)\r\n"u8.ToArray();
            byte[] stale = Wire.Encode((int)Message.Stream | Protocol.ReplyFlag, 9, frame => frame.PutLong(-1));
            byte[] all = [.. stale[5..], .. stale, .. text];
            port.Write(all, all.Length);
            Thread.Sleep(400);
            new VirtualDevice().Serve(port, stop);
        });
        using var link = DeviceLink.Connect(device.Port);
        Scenario scenario = Scenario("duration_s=0.6");
        AtMost(0.01, Gap(Trace(scenario), Trace(scenario, new Rig(link, Mode.Stream))), "the largest gap");
    }

    [Fact]
    public void A_second_program_on_the_port_is_told_so_and_disturbs_nothing()
    {
        using var device = Served.Device();
        using var link = DeviceLink.Connect(device.Port);
        Assert.Contains("another program", Assert.Throws<LinkException>(() => DeviceLink.Connect(device.Port)).Message);
        Assert.Equal(ConverterState.Idle, link.Status().Flags.State);
    }

    [Fact]
    public void Stream_positions_wrap_without_a_fault()
    {
        // The device's counters are set to where they stand after about 60 hours, or 12 days for the rows.
        const int Near = int.MaxValue - 100;
        var wire = new Wire();
        using var link = new DeviceLink(wire);
        link.Open(Mode.Stream, 1);
        link.LoadPlant(new TestPlan(Scenario("")).Circuit.ToWords());
        var numbers = new List<int>();
        using var session = new StreamSession(link, row => numbers.Add(row.Number));
        Stepper stepper = wire.Engine.Core.Stepper;
        Set(stepper, Near, "<Steps>k__BackingField");
        Set(stepper.Queue, Near, "<Received>k__BackingField", "<Used>k__BackingField");
        Set(stepper.Telemetry, Near, "_written", "_acknowledged", "_sent", "_number");
        Set(session, (long)Near, "<Added>k__BackingField", "<Used>k__BackingField", "<Rows>k__BackingField", "_sendFrom");
        while (numbers.Count < 1000)
        {
            session.Feed(_ => 1, Near + 1000L, pause: true);
        }

        Assert.Equal(Enumerable.Range(0, 1000).Select(n => (Near + n) & 0xFFFF), numbers);
        Assert.Equal(Near + 1000L, session.Used);
    }

    private static void Set(object target, object value, params string[] fields) => Array.ForEach(fields, name =>
        target.GetType().GetField(name, System.Reflection.BindingFlags.Instance | System.Reflection.BindingFlags.NonPublic)!
            .SetValue(target, value));
}
