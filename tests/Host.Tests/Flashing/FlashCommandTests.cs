using System.Diagnostics;
using System.IO.Compression;
using System.Runtime.Versioning;
using System.Text;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Flashing;
using Dcvoc.Host.Link;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.Flashing;

/// <summary>The command, with nanoff.py in place of nanoff. DCVOC_NANOFF names another stand-in.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class FlashCommandTests : IDisposable
{
    /// <summary>In nanoFramework's partition tables for the ESP32, since September 2025 and before.</summary>
    private const int Present = 0x1E0000, Earlier = 0x1C0000;

    private readonly Scratch _scratch = new();
    private readonly FlashedBoard _board;

    public FlashCommandTests()
    {
        _board = new FlashedBoard(_scratch["USB"]);
        _scratch.Write("Old.bin", "NFMRK1\0mscorlib\0NFMRK1\0Dcvoc.Stock\0");
        _scratch.Write("Stock.bin", "NFMRK1\0mscorlib\0NFMRK1\0Dcvoc.Stock\0dcvoc-build:51ce\0");
        _scratch.Write("Native.bin", "NFMRK1\0mscorlib\0NFMRK1\0Dcvoc.Interop\0NFMRK1\0Dcvoc.Native\0dcvoc-build:fa57\0");
        _scratch.Write("Lone.pe", "NFMRK1\0Dcvoc.Stock\0");
        File.WriteAllBytes(_scratch["nanoCLR.bin"], [0xE9, .. "mscorlib\0Dcvoc.Interop\0"u8]);
        File.WriteAllBytes(_scratch["plain.bin"], [0xE9, .. "mscorlib\0"u8]);
        InstallNanoff(Environment.GetEnvironmentVariable("DCVOC_NANOFF")
            ?? $"'{Needs.Program("python3")}' '{Needs.RepositoryRoot}/tests/Host.Tests/Flashing/nanoff.py'");
    }

    [Theory]
    [InlineData(Present, "ESP32_REV0")]
    [InlineData(Earlier, "ESP32_REV0")]
    [InlineData(Present, "LilygoTWatch2020")]
    public void The_application_goes_where_the_published_image_looks_for_it(int address, string target)
    {
        Run("Old.bin", Present);
        Publish("published", $"{target}-1.2.3.4", address);
        ShellResult result = Flash($"--app Stock.bin --target {target} --image-version 1.2.3.4");

        Assert.Equal(
            (0, $"Flashed: stock board, firmware {Device.FirmwareVersion}, protocol 1. " +
                "It runs build 51ce, the one in the file.\n"),
            (result.ExitCode, result.Output));
        Assert.Equal(Padded("Stock.bin", 0x1C0000), _board[address]);
        Assert.Contains("Flashing deployment partition", result.Error);
    }

    [Fact]
    public void A_built_image_needs_no_network_and_a_rebuilt_one_is_not_taken_from_the_cache()
    {
        Run("Stock.bin", Earlier);
        Directory.CreateDirectory(_scratch["bootloader"]);
        _scratch.Write("bootloader/bootloader.bin", "loader");
        File.WriteAllBytes(_scratch["partitions_4mb.bin"], FlashedBoard.Table(Present));
        for (int build = 0; build < 2; build++)
        {
            File.AppendAllText(_scratch["nanoCLR.bin"], "more");

            Assert.Contains("build fa57", Flash("--app Native.bin --clr nanoCLR.bin").Output);
            Assert.Equal(Bytes("nanoCLR.bin"), _board[0x10000]);
        }

        Assert.Equal("loader"u8.ToArray(), _board[0x1000]);
    }

    [Fact]
    public void With_no_network_it_says_what_to_do_and_an_archive_serves()
    {
        Run("Stock.bin", Present);
        AssertFails(3, "With no network, use --archive", Flash("--app Native.bin --clr nanoCLR.bin"));

        Publish("shelf", "ESP32_REV0-1.2.3.4", Present);
        AssertFails(3, "The archive has no image", Flash("--app Stock.bin --archive shelf --image-version 1.0.0.0"));
        Assert.Contains("build fa57", Flash("--app Native.bin --clr nanoCLR.bin --archive shelf").Output);
        Assert.Equal(Bytes("nanoCLR.bin"), _board[0x10000]);
    }

    [Theory]
    [InlineData("Stock.bin", "it reports build 51ce, and the file has build fa57")]
    [InlineData("Old.bin", "it reports no build identity")]
    public void A_board_that_keeps_its_old_application_is_a_failure(string before, string reason)
    {
        Run(before, Earlier);

        AssertFails(3, reason, Flash("--app Native.bin --app-only"));
        Assert.Contains("build fa57", Flash("--app Native.bin --app-only --address 0x1C0000").Output);
    }

    [Fact]
    public void An_application_of_the_first_release_is_flashed_with_a_warning()
    {
        Run("Stock.bin", Present);
        ShellResult result = Flash("--app Old.bin --app-only");

        Assert.Equal(0, result.ExitCode);
        Assert.Contains("nothing proves", result.Error);
    }

    [Fact]
    public void A_dry_run_prints_the_commands_and_touches_nothing()
    {
        const string Board = "--platform esp32 --target ESP32_REV0 --serialport USB --suppressnanoffversioncheck";
        ShellResult result = Flash("--app Native.bin --clr nanoCLR.bin --dry-run", _scratch["no such port"]);

        Assert.Equal(
            (0, "nanoff --updatearchive --platform esp32 --target ESP32_REV0 --suppressnanoffversioncheck " +
                $"--archivepath TEMPORARY\nnanoff --update {Board} --verbosity m --clrfile {_scratch["nanoCLR.bin"]} " +
                "--fromarchive --archivepath TEMPORARY\n" +
                $"nanoff {Board} --deploy --image TEMPORARY/Native.padded.bin --address 0x1E0000\n"),
            (result.ExitCode, result.Output));
        Assert.Empty(_board.Written);
    }

    [Fact]
    public void It_refuses_an_armed_converter_even_when_told_that_it_is_unpowered()
    {
        using var device = new HostedDevice();
        using (DeviceLink link = device.Connect())
        {
            link.SetParameters([(Parameters.LinkTimeout, Parameter.Millionths(600))]);
            link.Arm(Mode.Power);
        }

        AssertFails(2, "is armed", Flash("--app Stock.bin --app-only --unpowered", device.PortName));
        Assert.Empty(_board.Written);
    }

    [Fact]
    public void A_silent_board_is_flashed_only_when_unpowered_and_must_answer_afterwards()
    {
        AssertFails(3, "--unpowered", Flash("--app Stock.bin"));
        AssertFails(3, "no such port", Flash("--app Stock.bin --unpowered", _scratch["absent"]));
        Assert.Empty(_board.Written);

        AssertFails(3, "gives no identity", Flash("--app Native.bin --app-only --unpowered"));
        Assert.Equal(["1E0000"], _board.Written);
    }

    [Fact]
    public void It_says_how_to_get_the_right_nanoff()
    {
        const string Command = "dotnet tool install -g nanoff --version 2.5.162";
        Run("Stock.bin", Present);
        InstallNanoff("echo nanoff 3.0.1+abc; true");
        AssertFails(2, $"version 3.0.1, and dcvoc needs 2.5.162. Install it with `{Command}", Flash("--app Stock.bin"));

        File.Delete(_scratch["nanoff"]);
        AssertFails(2, Command, Flash("--app Stock.bin"));
    }

    [Theory]
    [InlineData("--app Absent.bin", "there is no file")]
    [InlineData("--app nanoCLR.bin", "not a nanoFramework deployment")]
    [InlineData("--app Lone.pe", "not a nanoFramework deployment")]
    [InlineData("--app Stock.bin --clr Stock.bin", "not an ESP32 image")]
    [InlineData("--app Native.bin", "which a stock image lacks")]
    [InlineData("--app Native.bin --clr plain.bin", "which plain.bin lacks")]
    [InlineData("--app Native.bin --clr nanoCLR.bin --app-only", "cannot go with")]
    [InlineData("--app Stock.bin --app-only --target ESP32_S3_QUAD", "with --address")]
    [InlineData("--app Stock.bin --address 1966080", "written like 0x1C0000")]
    [InlineData("--app Stock.bin --address 0x1E000", "from 0x100000 up")]
    public void What_could_not_start_is_refused(string options, string reason) =>
        AssertFails(2, reason, Flash(options, _scratch["no such port"]));

    [Fact]
    public void An_application_too_large_for_its_partition_is_refused_before_anything_is_written()
    {
        _scratch.Write("bootloader.bin", "loader");
        File.WriteAllBytes(_scratch["partitions_4mb.bin"], FlashedBoard.Table(Present, deploySize: 16));

        AssertFails(2, "has room for 16", Flash("--app Native.bin --clr nanoCLR.bin --unpowered"));
        Assert.Empty(_board.Written);
    }

    /// <summary>The first assembly is real, and 0x1549C856 is its checksum in nanoFramework's corlib_native.cpp.</summary>
    [Theory]
    [InlineData("NFMRK1", 0x1549C856, 0xB798CE30, null)]
    [InlineData("NFMRK2", 0x1549C856, 0xB798CE30, "only assemblies of the format NFMRK2")]
    [InlineData("NFMRK1", 0xF0208DC0, 0xB798CE30, "go with mscorlib 1.17.11 (checksum 0x1549C856).")]
    [InlineData("NFMRK1", 0x1549C856, 0xB798CE31, "go with System.IO.Ports 1.17.11 (checksum 0xB798CE30).")]
    public void An_image_that_cannot_load_the_application_is_refused_before_anything_is_written(
        string format, uint core, uint ports, string? reason)
    {
        File.WriteAllBytes(_scratch["Real.bin"], [.. CoreLibrary(), .. Library("System.IO.Ports", 0xB798CE30),
            .. Library("dcvoc-build:51ce", 0)]);
        File.WriteAllBytes(_scratch["plain.bin"],
            [0xE9, .. Encoding.ASCII.GetBytes($"{format}\0"), .. BitConverter.GetBytes(core), .. BitConverter.GetBytes(ports)]);
        Publish("published", "ESP32_REV0-1.2.3.4", Present);
        Run("Old.bin", Present);
        foreach (string source in reason is null ? [""] : new[] { "", " --archive published", " --clr plain.bin" })
        {
            ShellResult result = Flash($"--app Real.bin{source}");
            Assert.Contains(reason ?? "build 51ce", result.Error + result.Output);
            Assert.Equal(reason is null ? (0, 4) : (2, 2), (result.ExitCode, _board.Written.Count()));
        }

        Assert.Equal(reason is null ? Padded("Real.bin", 0x1C0000) : Bytes("Old.bin"), _board[Present]);
        File.WriteAllBytes(_scratch["Real.bin"], Bytes("Real.bin")[..^1]);
        Assert.Contains("cut short", Assert.Throws<InputException>(() => new Deployment(_scratch["Real.bin"])).Message);
    }

    /// <summary>The sizes are those of nanoFramework's tables. The saved parameters follow the partition.</summary>
    [Theory]
    [InlineData(0, "--clr plain.bin", 0x10000)]
    [InlineData(100_000, "--clr plain.bin", 0x1C0000)]
    [InlineData(100_000, "--app-only", 0x80000)]
    public void The_padding_stays_inside_the_partition_whatever_the_size_of_the_flash(int more, string options, int written)
    {
        Run("Old.bin", Present);
        File.WriteAllBytes(_scratch["Stock.bin"], [.. Library("a", 0), .. Library("dcvoc-build:51ce", 0), .. new byte[more]]);
        _scratch.Write("bootloader.bin", "loader");
        foreach ((int megabytes, int size) in new[] { (2, 0x10000), (4, 0x1C0000), (8, 0x2B0000) })
        {
            File.WriteAllBytes(_scratch[$"partitions_{megabytes}mb.bin"], FlashedBoard.Table(Present, size));
        }

        Assert.Equal(0, Flash($"--app Stock.bin {options}").ExitCode);
        Assert.Equal(Padded("Stock.bin", written), _board[Present]);
    }

    public void Dispose()
    {
        _board.Dispose();
        _scratch.Dispose();
    }

    private static void AssertFails(int code, string reason, ShellResult result)
    {
        Assert.Contains(reason, result.Error.Split('\n').Single(line => line.StartsWith("error:", StringComparison.Ordinal)));
        Assert.Equal((code, ""), (result.ExitCode, result.Output));
    }

    private static byte[] CoreLibrary()
    {
        string packages = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        string path = Path.Combine(packages, "nanoframework.corelibrary", "1.17.11", "lib", "mscorlib.pe");
        Needs.That(File.Exists(path), "It needs nanoFramework's core library, which restoring firmware/Nano fetches.");
        return File.ReadAllBytes(path);
    }

    /// <summary>The core library's header, on an assembly that has only its name.</summary>
    private static byte[] Library(string name, uint checksum)
    {
        byte[] bytes = [.. CoreLibrary()[..124], .. Encoding.ASCII.GetBytes($"{name}\0")];
        bytes[36] = bytes[37] = 0;
        BitConverter.GetBytes(checksum).CopyTo(bytes, 20);
        BitConverter.GetBytes(124).CopyTo(bytes, 84);
        BitConverter.GetBytes(bytes.Length).CopyTo(bytes, 100);
        return bytes;
    }

    private byte[] Padded(string name, int size) => [.. Bytes(name).Concat(Enumerable.Repeat((byte)0xFF, size)).Take(size)];

    private byte[] Bytes(string name) => File.ReadAllBytes(_scratch[name]);

    private void Run(string app, int address) => (_board[0x8000], _board[address]) = (FlashedBoard.Table(address), Bytes(app));

    /// <summary>A package, and the note that an archive keeps beside it.</summary>
    private void Publish(string folder, string name, int address)
    {
        string path = Path.Combine(Directory.CreateDirectory(_scratch[folder]).FullName, $"{name}.zip");
        File.WriteAllText($"{path}.json", $$"""{"Name": "{{name.Split('-')[0]}}", "Version": "{{name.Split('-')[1]}}"}""");
        using ZipArchive package = ZipFile.Open(path, ZipArchiveMode.Create);
        package.CreateEntryFromFile(_scratch["plain.bin"], "bootloader.bin");
        package.CreateEntryFromFile(_scratch["plain.bin"], "nanoCLR.bin");
        using Stream table = package.CreateEntry("partitions_4mb.bin").Open();
        table.Write(FlashedBoard.Table(address));
    }

    private void InstallNanoff(string command) => File.SetUnixFileMode(
        _scratch.Write("nanoff", $"#!/bin/sh\nPATH='{Environment.GetEnvironmentVariable("PATH")}'\n{command} \"$@\"\n"),
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);

    /// <summary>The scratch folder is the whole PATH and the home, so that a real nanoff is never found.</summary>
    private ShellResult Flash(string options, string? port = null)
    {
        string[] arguments = [Shell.DcvocDll, "flash", "--port", port ?? _board.Port, "--usb-port", "USB", .. options.Split(' ')];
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
