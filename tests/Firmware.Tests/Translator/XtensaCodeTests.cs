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
    public void A_field_of_a_far_object_and_its_magnitude_take_one_instruction_each()
    {
        string assembly = Compile("""
            sealed class Far
            {
                public readonly int[] Buffer = new int[10000];
                public int A;
                public int B;
            }

            sealed class Cases
            {
                private readonly int[] _before = new int[9000];
                private readonly Far _far = new Far();
                public int Sum() => Abs(_far.A) + Abs(_far.B);
                private static int Abs(int a) => a < 0 ? -a : a;
            }
            """);
        string sum = assembly[assembly.IndexOf("Cases_Sum:", StringComparison.Ordinal)..];
        Assert.Equal(
            ["abs", "abs", "add", "add", "entry", "l32i", "l32i", "l32r"],
            Instruction().Matches(sum).Select(match => match.Groups[1].Value).TakeWhile(name => name != "retw").Order());
    }

    [Theory]
    [InlineData("// Inline: for a reason.", false)]
    [InlineData("// Any other comment.", true)]
    public void A_comment_has_a_long_method_inlined(string comment, bool called)
    {
        string assembly = Compile($$"""
            static class Cases
            {
                public static int Twice(int[] a, int[] b) => Long(a) + Long(b);

                {{comment}}
                private static int Long(int[] a) => {{string.Join(" ^ ", Enumerable.Range(0, 200).Select(n => $"a[{n}]"))}};
            }
            """);
        Assert.Equal(called, assembly.Contains("Cases_Long", StringComparison.Ordinal));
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
