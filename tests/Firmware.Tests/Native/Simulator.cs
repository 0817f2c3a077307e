using System.Runtime.InteropServices;

namespace Dcvoc.Firmware.Tests.Native;

/// <summary>The gathered native library with simulated_hardware.c, compiled once. It serves one test at a time.</summary>
internal static class Simulator
{
    public const string Name = "dcvoc_simulator";

    private static readonly Lazy<nint> Library = new(Build);

    /// <summary>The folder that the build gathers for nanoFramework's image.</summary>
    public static string Gathered { get; } = Path.Combine(Needs.RepositoryRoot, "firmware", "Nano", "bin", "interop");

    public static string GatheredLibrary { get; } = Path.Combine(Gathered, "InteropAssemblies", "Dcvoc.Interop");

    public static void PowerOn()
    {
        Needs.That(!OperatingSystem.IsWindows(), "The simulated board is built for Linux and macOS.");
        Needs.Program("cc");
        _ = Library.Value;
        sim_power_on();
    }

    public static nint Variable(string name) => NativeLibrary.GetExport(Library.Value, "sim_" + name);

    [DllImport(Name, EntryPoint = "sim_run_until")]
    public static extern void RunUntil(long ticks);

    [DllImport(Name, EntryPoint = "sim_gates")]
    public static extern int Gates();

    [DllImport(Name, EntryPoint = "sim_send")]
    public static extern void Send(byte[] data, int count);

    [DllImport(Name, EntryPoint = "sim_receive")]
    public static extern int Receive([Out] byte[] target, int capacity);

    [DllImport(Name, EntryPoint = "board_serve_link")]
    public static extern void ServeLink();

    [DllImport(Name, EntryPoint = "board_reset")]
    public static extern void SoftReboot();

    [DllImport(Name)]
    private static extern void sim_power_on();

    private static nint Build()
    {
        using var scratch = new Scratch();

        // The warnings are those of nanoFramework's build.
        const string Options =
            "-std=c11 -O1 -ffp-contract=off -shared -fPIC -Wall -Wextra -Werror -Wshadow -Wno-unused-parameter";
        ShellResult result = Shell.Run("cc",
        [
            .. Options.Split(' '), "-I", GatheredLibrary, "-o", scratch["simulator.so"],
            Path.Combine(GatheredLibrary, "dcvoc_engine.c"),
            Path.Combine(Needs.RepositoryRoot, "tests", "Firmware.Tests", "Native", "simulated_hardware.c"),
        ]);
        Assert.True(result.ExitCode == 0, result.Error);
        nint library = NativeLibrary.Load(scratch["simulator.so"]);
        NativeLibrary.SetDllImportResolver(typeof(Simulator).Assembly, (name, _, _) => name == Name ? library : 0);
        return library;
    }
}
