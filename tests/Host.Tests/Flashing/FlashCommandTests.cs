using System.Diagnostics;
using System.Runtime.Versioning;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.Flashing;

/// <summary>The command, with a script that stands in for nanoff and a virtual device on the link.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class FlashCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public FlashCommandTests()
    {
        _scratch.Write("Stock.bin", "NFMRK1\0mscorlib\0NFMRK1\0Dcvoc.Stock\0");
        _scratch.Write("Native.bin", "NFMRK1\0mscorlib\0NFMRK1\0Dcvoc.Interop\0NFMRK1\0Dcvoc.Native\0");
        _scratch.Write("Lone.pe", "NFMRK1\0Dcvoc.Stock\0");
        File.WriteAllBytes(_scratch["nanoCLR.bin"], [0xE9, .. "mscorlib\0Dcvoc.Interop\0"u8]);
        File.WriteAllBytes(_scratch["plain.bin"], [0xE9, .. "mscorlib\0"u8]);
    }

    private string[] Calls => File.Exists(_scratch["calls"]) ? File.ReadAllLines(_scratch["calls"]) : [];

    private string[] BothRuns =>
    [
        $"--update --target ESP32_REV0 --serialport USB --clrfile {_scratch["nanoCLR.bin"]}",
        $"--target ESP32_REV0 --serialport USB --deploy --image {_scratch["Native.bin"]}",
    ];

    [Fact]
    public void It_flashes_the_image_then_the_application_and_reads_the_identity_back()
    {
        InstallNanoff("echo Writing");
        using var device = new HostedDevice();
        ShellResult result = Flash(device.PortName, "--app Native.bin --clr nanoCLR.bin");

        Assert.Equal($"Flashed: virtual board, firmware {Device.FirmwareVersion}, protocol 1.\n", result.Output);
        Assert.Equal(0, result.ExitCode);
        Assert.Equal(BothRuns, Calls);
        Assert.Contains("Writing", result.Error);
    }

    [Fact]
    public void A_dry_run_prints_the_commands_and_touches_nothing()
    {
        InstallNanoff("");
        ShellResult result = Flash(_scratch["no such port"], "--app Native.bin --clr nanoCLR.bin --dry-run");

        Assert.Equal((0, string.Concat(BothRuns.Select(run => $"nanoff {run}\n"))), (result.ExitCode, result.Output));
        Assert.Empty(Calls);
    }

    [Fact]
    public void It_refuses_an_armed_converter_even_when_told_that_it_is_unpowered()
    {
        InstallNanoff("");
        using var device = new HostedDevice();
        using (DeviceLink link = device.Connect())
        {
            link.SetParameters([(Parameters.LinkTimeout, Parameter.Millionths(600))]);
            link.Arm(Mode.Power);
        }

        AssertFails(2, "is armed", Flash(device.PortName, "--app Stock.bin --unpowered"));
        Assert.Empty(Calls);
    }

    [Fact]
    public void A_silent_board_is_flashed_only_when_unpowered_and_must_answer_afterwards()
    {
        InstallNanoff("");
        using var silent = new PseudoTerminal();

        AssertFails(3, "--unpowered", Flash(silent.Name, "--app Stock.bin"));
        AssertFails(3, "no such port", Flash(_scratch["absent"], "--app Stock.bin --unpowered"));
        Assert.Empty(Calls);

        AssertFails(3, "gives no identity", Flash(silent.Name, "--app Native.bin --app-only --unpowered"));
        Assert.Equal([BothRuns[1]], Calls);
    }

    [Fact]
    public void A_failure_of_nanoff_ends_it()
    {
        InstallNanoff("echo Error E4000; exit 7");
        using var device = new HostedDevice();
        ShellResult result = Flash(device.PortName, "--app Stock.bin --target ESP32_REV3 --image-version 1.2.3.4");

        AssertFails(3, "exit code 7", result);
        Assert.Contains("Error E4000", result.Error);
        Assert.Equal(["--update --target ESP32_REV3 --serialport USB --fwversion 1.2.3.4"], Calls);
    }

    [Fact]
    public void It_says_how_to_install_nanoff()
    {
        Needs.PseudoTerminal();
        using var device = new HostedDevice();

        AssertFails(2, "dotnet tool install -g nanoff", Flash(device.PortName, "--app Stock.bin"));
    }

    [Theory]
    [InlineData("--app Absent.bin", "there is no file")]
    [InlineData("--app nanoCLR.bin", "not a nanoFramework deployment")]
    [InlineData("--app Lone.pe", "not a nanoFramework deployment")]
    [InlineData("--app Stock.bin --clr Stock.bin", "not an ESP32 image")]
    [InlineData("--app Native.bin", "which a stock image lacks")]
    [InlineData("--app Native.bin --clr plain.bin", "which plain.bin lacks")]
    [InlineData("--app Native.bin --clr nanoCLR.bin --app-only", "cannot go with")]
    public void Files_that_could_not_start_are_refused(string options, string reason)
    {
        InstallNanoff("");

        AssertFails(2, reason, Flash(_scratch["no such port"], options));
    }

    public void Dispose() => _scratch.Dispose();

    private static void AssertFails(int code, string reason, ShellResult result)
    {
        Assert.Contains(reason, result.Error.Split('\n').Single(line => line.StartsWith("error:", StringComparison.Ordinal)));
        Assert.Equal((code, ""), (result.ExitCode, result.Output));
    }

    private void InstallNanoff(string body)
    {
        Needs.PseudoTerminal();
        string path = _scratch.Write("nanoff", $"#!/bin/sh\necho \"$*\" >> '{_scratch["calls"]}'\n{body}\n");
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    /// <summary>The scratch folder is the whole PATH and the home, so that a real nanoff is never found.</summary>
    private ShellResult Flash(string port, string options)
    {
        string[] arguments = [Shell.DcvocDll, "flash", "--port", port, "--usb-port", "USB", .. options.Split(' ')];
        using Process process = Process.Start(new ProcessStartInfo(Needs.Program("dotnet"), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = _scratch.Folder,
            Environment = { ["PATH"] = _scratch.Folder, ["HOME"] = _scratch.Folder },
        })!;
        return Shell.Finish(process);
    }
}
