using System.Diagnostics;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Link;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Link;

/// <summary>Several programs on one port, and the ways in which the one that runs the converter can end.</summary>
public sealed class HolderTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Served _device = Served.Device();
    private readonly List<Process> _started = [];

    /// <summary>With this timeout, only a stop can turn the gates off.</summary>
    public HolderTests()
    {
        using DeviceLink link = Visit();
        link.SetParameters([(Parameters.LinkTimeout, 600 * Parameter.Scale), (Parameters.PRef, Parameter.Scale / 5)]);
    }

    [Fact]
    public void Every_shell_command_works_through_arm_and_by_any_name_of_the_port()
    {
        Process arm = Arm();
        string alias = File.CreateSymbolicLink(_scratch["by-id"], _device.Port).FullName;
        Assert.Equal("running", (string?)Json("info", "--port", alias)["state"]);
        Assert.Equal(40, (double)Json("set", "kp=40", "--port", _device.Port)["control.kp"]!);
        Assert.Contains("while the converter is armed", Shell.Dcvoc("save", "--port", _device.Port).Error);
        Assert.Equal(2048, (int)Json("scope", "--out", _scratch["a.csv"], "--port", _device.Port)["samples"]!);
        Assert.Equal("idle", (string?)Json("stop", "--port", _device.Port)["state"]);
        ShellResult ended = Shell.Finish(arm);
        Assert.Equal((0, "The converter is idle.\n"), (ended.ExitCode, ended.Output));
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("QUIT")]
    [InlineData("HUP")]
    [InlineData("output")]
    public void However_arm_ends_the_converter_is_stopped(string ending)
    {
        Process arm = Arm();
        if (ending == "output")
        {
            arm.StandardOutput.BaseStream.Close();
            arm.StandardError.BaseStream.Close();
        }
        else
        {
            Shell.Run("sh", ["-c", $"kill -{ending} {arm.Id}"]);
        }

        Assert.True(arm.WaitForExit(TimeSpan.FromMinutes(1)));
        using DeviceLink link = Visit();
        Assert.Equal(ConverterState.Idle, link.Status().Flags.State);
    }

    [Fact]
    public void A_guest_of_a_killed_arm_does_not_keep_the_converter_alive()
    {
        Process arm = Arm();
        using DeviceLink guest = Visit();
        arm.Kill();
        arm.WaitForExit();
        guest.SetParameters([(Parameters.LinkTimeout, Parameter.Scale / 2)]);
        for (int look = 0; look < 1000 && guest.Status().Flags.Armed; look++)
        {
            Thread.Sleep(10);
        }

        Assert.Equal(Trip.LinkLost, guest.Status().Flags.Trip);
    }

    [Fact]
    public void On_older_firmware_a_guest_stops_the_converter_of_a_holder_that_has_gone()
    {
        using var link = new DeviceLink(new Revision0(new Wire(), device: true));
        using (DeviceLink real = Visit())
        {
            real.Arm(Mode.Power);
        }

        DeviceLink guest;
        using (var holder = new Holder(link, _device.Port, HolderRole.Driver, Assert.Fail))
        {
            guest = holder.While(Visit, TestContext.Current.CancellationToken);
        }

        using (guest)
        {
            Assert.Equal(ConverterState.Idle, guest.Status().Flags.State);
        }
    }

    [Fact]
    public void A_soft_stop_from_another_shell_ends_arm_and_both_name_the_weak_protection()
    {
        Process arm = Start("running", "arm", "--yes", "--json");
        JsonNode info = Json("info", "--port", _device.Port);
        Assert.True((bool)info["owned"]!);
        Assert.Contains("link_timeout_s = 600", (string?)Assert.Single(info["weak_protections"]!.AsArray()));
        Assert.Equal("idle", (string?)Json("stop", "--soft", "--port", _device.Port)["state"]);
        ShellResult ended = Shell.Finish(arm);
        Assert.Equal((0, true), (ended.ExitCode, ended.Output.Contains("link_timeout_s = 600", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_scope_that_waits_for_a_trip_outlives_the_arm_that_the_trip_ends()
    {
        Process arm = Arm();
        Process scope = Start("Ctrl-C gives up.", "scope", "--trigger", "trip", "--every", "5", "--out", _scratch["trip.csv"]);
        ShellResult set = Shell.Dcvoc("set", "dc_max_pu=2", "--port", _device.Port);
        Assert.True(set.ExitCode == 0, set.Error);
        Assert.Equal(1, Shell.Finish(arm).ExitCode);
        Assert.Contains("tripped: dc overvoltage", Shell.Finish(scope).Error);

        Capture capture = CaptureFile.Read(CaptureFile.Find(_scratch["trip.csv"])!);
        Assert.Equal(2, (double)capture.Settings!["protection.dc_max_pu"]!);
        Assert.Equal("protection.dc_max_pu", Assert.Single(capture.SettingsBefore!).Key);
        Assert.Contains("warning: the converter is tripped", Shell.Dcvoc("set", "kp=30", "--port", _device.Port).Error);
    }

    [Fact]
    public void A_waiting_scope_lets_a_stop_through_and_keeps_its_capture_to_itself()
    {
        using (DeviceLink link = Visit())
        {
            link.Arm(Mode.Power);
        }

        Start("Ctrl-C gives up.", "scope", "--trigger", "trip", "--out", _scratch["a.csv"]);
        using DeviceLink guest = Visit();
        var second = new ScopeSettings([Signal.P], ScopeTrigger.Now);
        Assert.Contains("in use", Assert.Throws<InputException>(() => second.Arm(guest, 50)).Message);
        Assert.True(guest.Status().Flags.Armed);
        guest.Stop();
        Assert.False(guest.Status().Flags.Armed);
    }

    [Fact]
    public async Task A_stop_reaches_the_device_while_the_holder_is_stuck()
    {
        using DeviceLink link = Visit();
        link.Arm(Mode.Power);
        using var holder = new Holder(link, _device.Port, HolderRole.Driver, Assert.Fail);
        using var port = new GuestPort(_device.Port, SerialLine.DefaultBaud);
        byte[] stop = Wire.Encode((int)Message.Stop, 1);
        port.Write(stop, stop.Length);
        for (int look = 0; look < 3000 && link.Status().Flags.Armed; look++)
        {
            await Task.Delay(10, TestContext.Current.CancellationToken);
        }

        Assert.False(link.Status().Flags.Armed);
    }

    [Fact]
    public void A_guest_cannot_arm_end_a_test_or_change_a_measurement()
    {
        using DeviceLink link = Visit();
        link.Open(Mode.Lockstep, 0);
        using var holder = new Holder(link, _device.Port, HolderRole.Tester, Assert.Fail);
        DeviceStatus status = holder.While(
            () =>
            {
                using DeviceLink guest = Visit();
                Assert.Throws<InputException>(() => guest.Arm(Mode.Lockstep));
                Assert.Throws<InputException>(() => guest.Open(Mode.Power, 0));
                Assert.Throws<InputException>(() => guest.SetParameters([(Parameters.PRef, 0)]));
                return guest.Status();
            },
            TestContext.Current.CancellationToken);
        Assert.Equal((Mode.Lockstep, ConverterState.Idle, false), (status.Mode, status.Flags.State, holder.Stopped));
    }

    [Fact]
    public void Only_its_user_may_open_the_door_and_it_goes_with_the_holder()
    {
        using DeviceLink link = Visit();
        string door = Door.NameOf(_device.Port);
        using (new Holder(link, _device.Port, HolderRole.Driver, Assert.Fail))
        {
            UnixFileMode others = (UnixFileMode)0b000_111_111;
            Assert.Equal(UnixFileMode.None, new FileInfo(door).UnixFileMode & others);
        }

        Assert.False(File.Exists(door));
    }

    [Fact]
    public void No_rate_is_set_on_a_pseudo_terminal_because_macos_refuses_it()
    {
        Assert.True(SerialLine.IsPseudoTerminal("/dev/ttys004"));
        Assert.DoesNotContain(["/dev/ttyS0", "/dev/ttyUSB0", "/dev/tty.usbserial-0001"], SerialLine.IsPseudoTerminal);
        string speed = Shell.Run("sh", ["-c", $"stty speed < {_device.Port}"]).Output;
        Assert.InRange(int.Parse(speed, System.Globalization.CultureInfo.InvariantCulture), 9600, 38400);
    }

    public void Dispose()
    {
        _started.ForEach(process => process.Kill());
        _started.ForEach(process => process.Dispose());
        File.Delete(Door.NameOf(_device.Port));
        _device.Dispose();
        _scratch.Dispose();
    }

    private static JsonNode Json(params string[] arguments)
    {
        ShellResult result = Shell.Dcvoc([.. arguments, "--json"]);
        Assert.True(result.ExitCode == 0, result.ToString());
        return JsonNode.Parse(result.Output)!;
    }

    private DeviceLink Visit() => new(new GuestPort(_device.Port, SerialLine.DefaultBaud));

    private Process Arm() => Start("running", "arm", "--yes");

    /// <summary>Starts a command, and waits for a line that ends so. GNU env undoes what a test runner has ignored.</summary>
    private Process Start(string ready, params string[] arguments)
    {
        Needs.That(OperatingSystem.IsLinux(), "It needs GNU env.");
        Process process =
            Shell.Start("env", ["--default-signal", "dotnet", Shell.DcvocDll, .. arguments, "--port", _device.Port]);
        _started.Add(process);
        while (!process.StandardError.ReadLine()!.EndsWith(ready, StringComparison.Ordinal))
        {
        }

        return process;
    }
}
