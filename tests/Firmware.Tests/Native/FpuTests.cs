using System.Runtime.InteropServices;
using Dcvoc.Firmware.Tests.Equivalence;
using Dcvoc.Firmware.Tests.Translator;

namespace Dcvoc.Firmware.Tests.Native;

/// <summary>The interrupt's saving of the FPU, on an emulated Xtensa core. See tests/xtensa/fpu.</summary>
[Collection(Simulator.Name)]
public sealed class FpuTests
{
    private static readonly string Machine = Path.Combine(Needs.RepositoryRoot, "tests", "xtensa");

    [Fact]
    public void A_float_step_that_interrupts_a_float_task_anywhere_changes_nothing_but_does_without_the_saving()
    {
        string qemu = Needs.Program("qemu-system-xtensa");
        using var scratch = new Scratch();
        Build(scratch);
        File.WriteAllBytes(scratch["engines"], [.. RunningEngine(0.9), .. RunningEngine(-0.3)]);
        Translation.Run(scratch, "sh", "-c",
            $"'{qemu}' -M sim -cpu de233_fpu -display none -monitor none -serial none -semihosting -icount shift=10,sleep=off " +
            "-device loader,file=image.elf,cpu-num=0 < engines > tallies");
        Span<Tally> tallies = MemoryMarshal.Cast<byte, Tally>(File.ReadAllBytes(scratch["tallies"]).AsSpan());
        (Tally saved, Tally unsaved) = (tallies[0], tallies[1]);
        TestContext.Current.TestOutputHelper!.WriteLine($"Saved: {saved}. Not saved: {unsaved}.");

        Assert.InRange(saved.Places, 600, 3000);
        Assert.Equal(new Tally(saved.Places, 0, 0, 0), saved);
        Assert.InRange(unsaved.TaskWrong, unsaved.Places / 4, unsaved.Places);
    }

    /// <summary>The test above has its own handler, which must be the board's but for its body.</summary>
    [Fact]
    public void The_boards_handler_does_nothing_outside_the_saving()
    {
        string source = File.ReadAllText(Path.Combine(Simulator.GatheredLibrary, "Esp32", "dcvoc_pwm.c"));

        Assert.Contains("__attribute__((noinline)) void serve_events(void)", source);
        Assert.Matches(
            @"on_interrupt\(void \*unused\)\s*{\s*Fpu (\w+);\s*fpu_save\(&\1\);\s*serve_events\(\);\s*fpu_restore\(&\1\);\s*}",
            source);
    }

    /// <summary>The engine holds no pointers, so its bytes mean the same on the emulated core. Its next sample follows.</summary>
    private static byte[] RunningEngine(double power)
    {
        using SimulatedBoard board = new SimulatedBoard("control.numeric=float", $"control.p_ref_pu={power}").Started();
        byte[] bytes = new byte[board["engine_bytes"] + (2 * Adc.Inputs)];
        Marshal.Copy((nint)board["engine_address"], bytes, 0, (int)board["engine_bytes"]);
        Marshal.Copy(Simulator.Variable("adc"), bytes, (int)board["engine_bytes"], 2 * Adc.Inputs);
        return bytes;
    }

    private static void Build(Scratch scratch)
    {
        string clang = Needs.Program("clang-22");
        foreach (string source in new[] { $"{Simulator.GatheredLibrary}/dcvoc_engine.c", $"{Machine}/fpu/interrupted.c" })
        {
            Translation.Run(scratch, clang,
                $"--target=xtensa {Player.EngineOptions} -fomit-frame-pointer -S -emit-llvm -o code.ll",
                "-I", Simulator.GatheredLibrary, source);
            Translation.Run(scratch, Needs.Program("llc-22"), "-O2 -mcpu=esp32 -no-integrated-as code.ll -o code.s");
            Assemble(source);
        }

        foreach (string source in new[] { $"{Machine}/start.S", $"{Machine}/fpu/interrupt.S" })
        {
            Translation.Run(scratch, clang, "-E -P -x assembler-with-cpp -o code.s", source);
            Assemble(source);
        }

        Translation.Run(scratch, Needs.Program("xtensa-lx106-elf-ld"),
            "--no-relax --no-warn-rwx-segments -z noexecstack -o image.elf start.o interrupt.o interrupted.o dcvoc_engine.o -T",
            $"{Machine}/link.ld");

        void Assemble(string source) => Translation.Run(scratch, Needs.Program("llvm-mc-22"),
            $"-triple=xtensa -mcpu=esp32 -filetype=obj code.s -o {Path.GetFileNameWithoutExtension(source)}.o");
    }

    private readonly record struct Tally(int Places, int TaskWrong, int InterruptWrong, int FpuLeftOn);
}
