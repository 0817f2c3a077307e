using System.Text.RegularExpressions;

namespace Dcvoc.Firmware.Tests.Translator;

/// <summary>What LLVM makes of the translated C for the ESP32.</summary>
public sealed partial class XtensaCodeTests
{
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
    public void No_construct_of_the_subset_needs_a_library()
    {
        string assembly = Compile(OperatorCases.Source());
        Assert.Contains("Cases_Init:", assembly);
        Assert.DoesNotMatch(@"\b(__\w+[sd][fi]\d?|mem(set|cpy|move)|fabsf)\b", assembly);
    }

    private static string Compile(string source)
    {
        string clang = Needs.Program("clang-22"), llc = Needs.Program("llc-22");
        using var scratch = new Scratch();
        Translation.Write(Translation.Realtime(source), scratch);
        Translation.Run(scratch, clang, "--target=xtensa -O2 -ffreestanding -fomit-frame-pointer -S -emit-llvm code.c");
        Translation.Run(scratch, llc, "-O2 -mcpu=esp32 code.ll");
        return File.ReadAllText(scratch["code.s"]);
    }

    [GeneratedRegex(@"^\t([a-z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Instruction();
}
