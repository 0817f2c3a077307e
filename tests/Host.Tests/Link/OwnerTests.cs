using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.Link;

/// <summary>Who keeps real power on. Time passes only in <see cref="Pass"/>, and each link stands for a program.</summary>
public sealed class OwnerTests : IDisposable
{
    private const int TimeoutSteps = 3000;

    private readonly Wire _wire = new();
    private readonly VirtualPowerStage _stage = new();
    private readonly DeviceLink _first;
    private readonly DeviceLink _second;

    public OwnerTests()
    {
        (_first, _second) = (new DeviceLink(_wire), new DeviceLink(_wire));
        _first.SetParameters([(Parameters.LinkTimeout, 100 * TimeoutSteps)]);
    }

    private bool GatesOn => _wire.Engine.Core.GatesOn;

    [Fact]
    public void Only_the_owner_keeps_the_gates_on_whatever_the_others_send()
    {
        using var owner = new Owner(_first);
        using var rival = new Owner(_second);
        owner.Arm();
        Pass(3 * TimeoutSteps, () => _first.Status());
        Assert.Equal((Keeper.Sender, Keeper.Another), (_first.Keeper(), _second.Keeper()));

        Pass(TimeoutSteps, () =>
        {
            using var newcomer = new DeviceLink(_wire);
            newcomer.Open(Mode.Power, 10);
            newcomer.SetParameters([(Parameters.QRef, 0)]);
            Assert.Contains("another program", Assert.Throws<InputException>(() => newcomer.Arm(Mode.Power)).Message);
            Assert.False(rival.Adopt());
            Assert.Throws<InputException>(rival.Arm);
            Message[] stops = [Message.Stop, Message.Clear, Message.StopSoftly];
            foreach (Message message in Enum.GetValues<Message>().Except(stops))
            {
                _wire.Write(Wire.Encode((int)message, 7));
                _wire.Drain();
            }
        });
        Assert.True(GatesOn);
        Pass(1);
        Assert.Equal((false, Trip.LinkLost), (GatesOn, _second.Status().Flags.Trip));

        // The ownership has ended with that arming.
        _second.Clear();
        rival.Arm();
        Assert.Equal(Keeper.Sender, _second.Keeper());
    }

    [Fact]
    public void With_no_owner_any_request_keeps_the_gates_on_until_a_program_adopts_them()
    {
        using (var earlier = new Owner(_first))
        {
            earlier.Arm();
        }

        _first.Arm(Mode.Power);
        Pass(3 * TimeoutSteps, () => _second.Status());
        Assert.Equal((true, Keeper.Anyone), (GatesOn, _second.Keeper()));

        using var owner = new Owner(_first);
        Assert.True(owner.Adopt());
        Pass(TimeoutSteps + 100, () => _second.Status());
        Assert.Equal(Trip.LinkLost, _second.Status().Flags.Trip);
    }

    [Fact]
    public void An_owner_goes_on_over_a_new_link_and_its_end_turns_the_gates_off()
    {
        using (var owner = new Owner(_first))
        {
            owner.Arm();
            owner.Move(_second);
            Assert.True(owner.Adopt());
            Pass(2 * TimeoutSteps, () => _second.Status());
            Assert.True(GatesOn);
        }

        Assert.Equal(ConverterState.Idle, _first.Status().Flags.State);
    }

    [Fact]
    public void A_stop_that_is_lost_on_the_line_still_ends_the_owners_hold()
    {
        var line = new Lossy(_wire);
        using var link = new DeviceLink(line);
        using var owner = new Owner(link);
        owner.Arm();
        Pass(TimeoutSteps, () => link.Status());
        line.Loses = true;
        owner.StopNow();
        line.Loses = false;
        Assert.True(GatesOn);
        Pass(TimeoutSteps + 100, () => link.Status());
        Assert.False(GatesOn);
    }

    [Fact]
    public void A_soft_stop_cannot_be_undone_by_arming_and_an_immediate_one_cuts_it_short()
    {
        using var owner = new Owner(_first);
        owner.Arm();
        Pass(5000, () => _first.Status());
        Assert.True(_second.BeginSoftStop());
        Pass(100);
        Assert.Contains("stopping", Assert.Throws<InputException>(owner.Arm).Message);
        Assert.True(GatesOn);
        _second.Stop();
        Assert.False(GatesOn);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_soft_stop_cuts_no_current_and_leaves_the_set_points_also_on_older_firmware(bool older)
    {
        using var link = new DeviceLink(older ? new Revision0(_wire, device: true) : _wire);
        link.SetParameters([(Parameters.QRef, Parameter.Scale / 4)]);
        ParameterSet before = link.GetParameters();
        using var owner = new Owner(link);
        owner.Arm();
        Pass(6000, () => link.Status());
        double last = link.Status().PPu;
        Assert.Equal(1, last, 0.05);
        Assert.True(link.StopSoftly(seconds => Pass((int)(seconds * 1e4), () => last = GatesOn ? link.Status().PPu : last)));
        Assert.Equal(0, last, 0.1);
        Assert.Equal(ConverterState.Idle, link.Status().Flags.State);
        Assert.Empty(ParameterFile.Differences(before, link.GetParameters()));
    }

    [Theory]
    [InlineData("", null)]
    [InlineData("link_timeout_s=0.2 overcurrent_pu=1.3 ov2_s=0.03 uv1_pu=0.85 dc_max_pu=3.5", null)]
    [InlineData("grid_trips=false", "protection.grid_trips is off")]
    [InlineData("sensor_check=false", "protection.sensor_check is off")]
    [InlineData("stability_check=false", "protection.stability_check is off")]
    [InlineData("drivers_unplugged=true", "gate.drivers_unplugged = true turns off")]
    [InlineData("link_timeout_s=600", "protection.link_timeout_s = 600 is unusually wide (the default is 2)")]
    [InlineData("overcurrent_pu=2.5", "overcurrent_pu = 2.5 is unusually wide")]
    [InlineData("dc_min_pu=1", "dc_min_pu = 1 is")]
    [InlineData("uv4_pu=0", "uv4_pu = 0 is")]
    [InlineData("ov1_pu=1.5", "ov1_pu = 1.5 is")]
    [InlineData("device_drop_pu=0.2", "device_drop_pu = 0.2 is")]
    public void A_protection_that_is_off_or_wide_is_named(string settings, string? phrase)
    {
        string[] weak = Protections.Weak(Simulate.Scenario(settings).Control);
        Assert.Equal(phrase is null ? 0 : 1, weak.Length);
        Assert.All(weak, found => Assert.Contains(phrase!, found));
    }

    [Fact]
    public void Every_protection_is_named_at_one_end_of_its_range() =>
        Assert.All(Protections.All, parameter =>
            Assert.Contains([parameter.Min, parameter.Max], value =>
            {
                var set = new ParameterSet();
                set.Set(parameter, value);
                return Protections.Weak(set).Length == 1;
            }));

    public void Dispose()
    {
        _first.Dispose();
        _second.Dispose();
    }

    /// <summary>Runs so many steps, and calls back after each hundred.</summary>
    private void Pass(int steps, Action? between = null)
    {
        for (; steps > 0; steps -= 100)
        {
            _stage.Run(_wire.Engine.Core, _wire.Supervisor.Active, Math.Min(steps, 100));
            between?.Invoke();
        }
    }

    private sealed class Lossy(IPort inner) : IPort
    {
        public bool Loses { get; set; }

        public string Name => inner.Name;

        public int Read(byte[] buffer, int timeoutMs) => inner.Read(buffer, timeoutMs);

        public void Write(byte[] buffer, int count) => inner.Write(buffer, Loses ? 0 : count);

        public void Dispose() => inner.Dispose();
    }
}
