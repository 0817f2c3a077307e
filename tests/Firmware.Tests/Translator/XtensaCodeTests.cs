using System.Text.RegularExpressions;

namespace Dcvoc.Firmware.Tests.Translator;

/// <summary>What LLVM makes of the translated C for the ESP32.</summary>
public sealed partial class XtensaCodeTests
{
    private const string LibraryCall = @"\b(__\w+[sd][fi]\d?|mem(set|cpy|move)|fabsf)\b";

    [Fact]
    public void A_fixed_point_product_is_one_instruction()
    {
        string assembly = Compile("""
            static class Num { public static int Mul(int a, int b) => (int)(((long)a * b) >> 32); }
            static class Cases { public static int Product(int a, int b) => Num.Mul(a, b); }
            """);
        Assert.Equal(["entry", "mulsh", "retw"], Instruction().Matches(assembly).Select(match => match.Groups[1].Value));
    }

    [Fact]
    public void A_factor_known_to_be_positive_does_not_lengthen_a_product()
    {
        string assembly = Compile("""
            static class Cases
            {
                public static int Product(int a, int b, int[] more)
                {
                    int sum = (int)(((long)a * more[0]) >> 32);
                    return b > 0 ? (int)(((long)a * (b & 0xFFFFFF)) >> 32) + sum : sum;
                }
            }
            """);
        IEnumerable<string> instructions = Instruction().Matches(assembly).Select(match => match.Groups[1].Value);
        Assert.Equal(["mulsh", "mulsh"], instructions.Where(name => name.StartsWith("mul", StringComparison.Ordinal)));
    }

    [Fact]
    public void No_construct_of_the_subset_needs_a_library()
    {
        string assembly = Compile(OperatorCases.Source());
        Assert.Contains("Cases_Init:", assembly);
        Assert.DoesNotMatch(LibraryCall, assembly);
    }

    [Fact]
    public void The_firmware_needs_no_library()
    {
        using var scratch = new Scratch();
        string assembly = Compile(Path.Combine(Needs.RepositoryRoot, "firmware/Nano/obj/generated/dcvoc_engine.c"), scratch);
        Assert.Contains("Engine_Step:", assembly);
        Assert.DoesNotMatch(LibraryCall, assembly);
    }

    private static string Compile(string source)
    {
        using var scratch = new Scratch();
        Translation.Write(Translation.Realtime(source), scratch);
        return Compile("code.c", scratch);
    }

    private static string Compile(string path, Scratch scratch)
    {
        string clang = Needs.Program("clang-22"), llc = Needs.Program("llc-22");
        Translation.Run(scratch, clang, "--target=xtensa -O2 -ffreestanding -fomit-frame-pointer -S -emit-llvm -o code.ll", path);
        Translation.Run(scratch, llc, "-O2 -mcpu=esp32 code.ll");
        return File.ReadAllText(scratch["code.s"]);
    }

    [GeneratedRegex(@"^\t([a-z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Instruction();
}
