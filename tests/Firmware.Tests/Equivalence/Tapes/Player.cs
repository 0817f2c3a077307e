using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>
/// What the C gave for one call. Only the emulator counts instructions: before the ADC is read, while it is, from then to
/// the duties, and in the second interrupt.
/// </summary>
internal readonly record struct Outcome(int Digest, ushort Before, ushort During, ushort ToDuties, ushort Tick)
{
    public int Instructions => Before + During + ToDuties + Tick;
}

/// <summary>The C# side of player.c, which makes a tape's calls to the generated C.</summary>
internal static class Player
{
    public const string Source = "tests/Firmware.Tests/Equivalence/Tapes/player.c";
    public const string Generated = "firmware/Nano/obj/generated";
    public const string EngineOptions = "-std=c11 -O2 -ffreestanding -ffp-contract=off -fno-jump-tables";

    /// <summary>Writes the two lists that player.c includes.</summary>
    public static void WriteHeaders(string folder)
    {
        File.WriteAllLines(Path.Combine(folder, "fields.h"), EngineState.ListInC);
        File.WriteAllLines(Path.Combine(folder, "ops.h"), Enum.GetNames<Op>().Select(name => $"Op_{name},"));
    }

    /// <summary>Runs a program that reads the tape and writes the outcomes. It throws unless every call has one.</summary>
    public static Outcome[] Play(Tape tape, string program, params IEnumerable<string> arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        using var output = new MemoryStream();
        Task reading = process.StandardOutput.BaseStream.CopyToAsync(output);
        Task<string> error = process.StandardError.ReadToEndAsync();
        Task feeding = Task.Run(() => Feed(process, tape));
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill();
        }

        Task.WaitAll(reading, feeding, error);
        process.WaitForExit();
        Outcome[] outcomes = MemoryMarshal.Cast<byte, Outcome>(output.ToArray()).ToArray();
        return process.ExitCode == 0 && outcomes.Length == tape.Calls.Count
            ? outcomes
            : throw new InvalidOperationException(
                $"{tape.Name}: exit code {process.ExitCode} after {outcomes.Length} of {tape.Calls.Count} calls. {error.Result}");
    }

    /// <summary>Where the C first differs from the C#, or null.</summary>
    public static string? Difference(Tape tape, Outcome[] outcomes)
    {
        int index = tape.Calls.Zip(outcomes).TakeWhile(pair => pair.First.Digest == pair.Second.Digest).Count();
        return index == tape.Calls.Count ? null : $"{tape.Name}: the C differs from the C# at call {index}, {tape.Calls[index]}.";
    }

    private static void Feed(Process process, Tape tape)
    {
        try
        {
            using Stream input = process.StandardInput.BaseStream;
            input.Write(CollectionsMarshal.AsSpan(tape.Bytes));
        }
        catch (IOException)
        {
            // The player has died, and its exit code says why.
        }
    }
}
