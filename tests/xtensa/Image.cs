using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Dcvoc.Xtensa;

/// <summary>The engine and the player, built for the ESP32's instruction set. Paths are from the repository's root.</summary>
internal sealed class Image
{
    private const string Folder = "tests/xtensa/obj/image";

    public Image()
    {
        Directory.CreateDirectory(Folder);
        Player.WriteHeaders(Folder);
        Run("qemu-system-xtensa --version");
        Compile($"{Player.Generated}/dcvoc_engine.c", "engine");
        Compile(Player.Source, "player");
        Compile($"-DCOUNT_BOARD {Player.Source}", "board");
        Compile("firmware/Native/dcvoc_outputs.c", "outputs");
        Compile("tests/xtensa/hardware.c", "hardware");
        Run($"clang-22 -E -P -x assembler-with-cpp tests/xtensa/start.S -o {Folder}/start.s");
        Assemble("start");
        LibraryCalls = Run($"llvm-nm-22 --undefined-only --format=just-symbols {Folder}/engine.o");
        string[] sections = Run($"llvm-size-22 --format=sysv {Folder}/engine.o");
        CodeBytes = Sum(sections, 1, row => row[0].StartsWith(".text", StringComparison.Ordinal)
            || row[0].StartsWith(".literal", StringComparison.Ordinal));
        DataBytes = Sum(sections, 1, row => row[0].StartsWith(".rodata", StringComparison.Ordinal) || row[0] is ".data" or ".bss")
            + Sum(Run($"llvm-nm-22 --format=posix --radix=d {Folder}/player.o"), 3, row => row[0] == "engine");
        if (LibraryCalls.Length == 0)
        {
            Link("player");
            Link("board", "outputs", "hardware");
        }
    }

    /// <summary>What the engine uses and does not define. With any, the image cannot be linked.</summary>
    public string[] LibraryCalls { get; }

    /// <summary>The whole engine with its literals: both number types, the link, the instruments and the stream plant.</summary>
    public int CodeBytes { get; }

    /// <summary>One engine, and its tables.</summary>
    public int DataBytes { get; }

    /// <summary>Counts the engine's instructions, or with "board" those of the portable C around it.</summary>
    public static Outcome[] Play(Tape tape, string program = "player") => Player.Play(tape, "qemu-system-xtensa", (
        "-M sim -cpu de233_fpu -display none -monitor none -serial none -semihosting -icount shift=10,sleep=off "
        + $"-device loader,file={Folder}/{program}.elf,cpu-num=0").Split(' '));

    /// <summary>Clang does not know the ESP32, but LLVM's back end does.</summary>
    private static void Compile(string source, string name)
    {
        Run($"clang-22 --target=xtensa {Player.EngineOptions} -fomit-frame-pointer -I{Player.Generated} -I{Folder} "
            + $"-Itests/xtensa -Ifirmware/Native -S -emit-llvm {source} -o {Folder}/{name}.ll");
        Run($"llc-22 -O2 -mcpu=esp32 {Folder}/{name}.ll -o {Folder}/{name}.s");
        Assemble(name);
    }

    private static void Link(params string[] names) =>
        Run($"xtensa-lx106-elf-ld --no-relax --no-warn-rwx-segments -z noexecstack -T tests/xtensa/link.ld "
            + $"-o {Folder}/{names[0]}.elf {Folder}/start.o {Folder}/engine.o "
            + string.Join(' ', names.Select(name => $"{Folder}/{name}.o")));

    private static void Assemble(string name) =>
        Run($"llvm-mc-22 -triple=xtensa -mcpu=esp32 -filetype=obj {Folder}/{name}.s -o {Folder}/{name}.o");

    private static int Sum(string[] table, int column, Func<string[], bool> wanted) => table
        .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Where(wanted)
        .Sum(row => int.Parse(row[column], CultureInfo.InvariantCulture));

    private static string[] Run(string command)
    {
        string[] words = command.Split(' ');
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(words[0], words[1..]) { RedirectStandardOutput = true })!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                : throw new ToolException($"This failed: {command}");
        }
        catch (Win32Exception)
        {
            throw new ToolException(
                $"{words[0]} is not on PATH. On Debian, install clang-22, llvm-22, binutils-xtensa-lx106 and qemu-system-misc.");
        }
    }
}

/// <summary>A tool is missing or has failed, so nothing was measured.</summary>
internal sealed class ToolException(string message) : Exception(message);
