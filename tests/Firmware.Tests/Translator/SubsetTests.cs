using Dcvoc.Translator;

namespace Dcvoc.Firmware.Tests.Translator;

public sealed class SubsetTests
{
    [Theory]
    [InlineData("double M(double a) => a;", "'double'")]
    [InlineData("float M(float a) => (float)(a * 0.5);", "'double'")]
    [InlineData("float M(float a) => a / 3;", "Float division")]
    [InlineData("void M(float a) { a %= 3; }", "Float division")]
    [InlineData("long M(long a) => a / 3;", "64-bit division")]
    [InlineData("float M(long a) => a;", "through int")]
    [InlineData("long M(float a) => (long)a;", "through int")]
    [InlineData("short M(float a) => (short)a;", "through int")]
    [InlineData("int M(int a) => checked(a + 1);", "'a + 1'")]
    [InlineData("string M() => null;", "'string'")]
    [InlineData("int[] M() => null;", "'int[]'")]
    [InlineData("bool M(int[] a, int[] b) => a == b;", "Computing with")]
    [InlineData("int M(int[] a) => a.Length;", "'Array.Length'")]
    [InlineData("int M(int a) => System.Math.Abs(a);", "'Math.Abs'")]
    [InlineData("void M() { int[] a = new int[2]; }", "'new int[2]'")]
    [InlineData("void M(int a) { while (a > 0) a--; }", "'while")]
    [InlineData("void M(int[] a) { foreach (int x in a) { } }", "'foreach")]
    [InlineData("void M() { for (;;) { } }", "counter and a bound")]
    [InlineData("void M(int a) { for (int i = 0; i < a--; i++) { } }", "loop's condition")]
    [InlineData("void M(int a) { switch (a) { case 1: goto case 2; case 2: break; } }", "'goto")]
    [InlineData("void M(int a) { switch (a) { case 1 when a > 0: break; } }", "'case 1 when")]
    [InlineData("void M() { throw new System.Exception(); }", "'throw")]
    [InlineData("void M() { try { } finally { } }", "'try")]
    [InlineData("void M() { void Local() { } }", "'void Local")]
    [InlineData("int M(int a) => N(a); int N(int a) => M(a);", "Recursion")]
    [InlineData("void M(ref int a) { }", "ref, in or out")]
    [InlineData("void M(int a) { ref int b = ref a; }", "ref local")]
    [InlineData("void M<T>() { }", "generic")]
    [InlineData("void M(int a) { } void M(uint a) { }", "overload")]
    [InlineData("public void Init() { }", "Cases_Init")]
    [InlineData("Cases() { }", "constructor")]
    [InlineData("int P { set { } }", "setter")]
    [InlineData("static int _count;", "A static")]
    [InlineData("static readonly int[] Table = new int[4];", "A static")]
    [InlineData("static readonly int[] Table = { 1 }; void M() => Table[0] = 2;", "static table")]
    [InlineData("int[] _data = new int[4];", "not readonly")]
    [InlineData("readonly int[][] _data = new int[4][];", "'int[][]'")]
    [InlineData("readonly Cases _next = new Cases();", "holds itself")]
    [InlineData("int _a = M(); static int M() => 1;", "not a constant")]
    [InlineData("volatile int _a;", "volatile")]
    [InlineData("struct S { public int A; }", "'S'")]
    [InlineData("struct S { public readonly int[] A; }", "'S'")]
    [InlineData("struct S { public int M(int a) => a; } S _s; int _n; int M() => _s.M(_n++);", "could change")]
    [InlineData("struct S { public int M(S a) => 1; } int M(S a, S b) => a.M(a = b);", "could change")]
    [InlineData("int M(Design d) => (int)d.StepS;", "'double'")]
    [InlineData("int M(Design d) { double x = d.StepS; return x < 1 ? 1 : 0; }", "'double'")]
    [InlineData("int M(Design d) => d.Whole(d.Whole(1));", "while another")]
    [InlineData("int M(Design d) { double x = d.Whole(1); return 0; }", "while another")]
    [InlineData("class Open { }", "'Open'")]
    [InlineData("interface I { }", "'I'")]
    [InlineData("delegate void D();", "'D'")]
    public void What_is_outside_the_subset_is_named_with_its_line(string member, string cause)
    {
        var problems = new Problems();
        Assert.Null(CModule.Translate(Translation.Realtime($"sealed class Cases {{\n{member}\n}}"), ["Cases"], "code", problems));
        string line = Assert.Single(problems.Lines);
        Assert.Matches(@"^Code\.cs\(\d,\d+\): error RT001: ", line);
        Assert.StartsWith(cause == "Cases_Init" ? "Code.cs(" : "Code.cs(2,", line);
        Assert.Contains(cause, line);
    }

    [Fact]
    public void A_file_compiled_twice_fails_once_at_its_own_line()
    {
        using var scratch = new Scratch();
        const string Text = "namespace Fixed { static class Pll {\nstatic float M(float a) => a % 2; } }";
        string original = scratch.Write("My Pll.cs", Text);
        string copy = scratch.Write("Pll.g.cs", $"#line 1 \"{original}\"\n{Text.Replace("Fixed", "Float")}");

        ShellResult result = Translate("--realtime", original, "--realtime", copy, "--output", scratch["out"]);

        Assert.Equal(1, result.ExitCode);
        Assert.StartsWith($"{original}(2,32): error RT001: Float division", Assert.Single(result.Error.Trim().Split('\n')));
        Assert.False(File.Exists(scratch["out.c"]));
    }

    [Fact]
    public void A_missing_file_or_class_is_named()
    {
        using var scratch = new Scratch();
        Assert.Matches("^translator : error RT000: .*Gone.cs", Translate("--source", scratch["Gone.cs"]).Error);
        Assert.Matches("^translator : error RT002: .*'Gone'", Translate("--export", "Gone", "--output", scratch["out"]).Error);
    }

    [Fact]
    public void Only_exported_methods_are_external_and_comments_carry_over()
    {
        using var scratch = new Scratch();
        Translation.Write(
            Translation.Realtime("""
                static class Intrinsics { public static void Fence() { } }
                sealed class Part { public int Used() => 1; public int Unused() => 2; }
                sealed class Cases
                {
                    readonly Part _part = new Part();

                    /// <summary>Steps <see cref="Part"/> */ once.</summary>
                    public int Step()
                    {
                        // Data first.
                        Intrinsics.Fence();
                        return _part.Used();
                    }
                }
                """),
            scratch);
        string code = File.ReadAllText(scratch["code.c"]), header = File.ReadAllText(scratch["code.h"]);
        Assert.Contains("/* Code.cs:8 */\n/* Steps Part * / once. */\nint32_t Cases_Step(Cases *self);", header);
        Assert.Contains("/* Data first. */\n    DCVOC_FENCE();\n    return Part_Used(&self->_part);", code);
        Assert.DoesNotContain("Part_Used", header);
        Assert.DoesNotContain("Part_Unused", code);
    }

    [Fact]
    public void A_load_takes_its_words_in_order_and_says_whether_they_were_as_many_as_it_wanted()
    {
        string compiler = Needs.Program("gcc");
        using var scratch = new Scratch();
        Translation.Write(
            Translation.Realtime("""
                sealed class Cases
                {
                    public int A, B, C;

                    public bool Load(Design d)
                    {
                        double step = d.StepS * 2;
                        A = d.Whole(step) - Scaled(d, 1 / step, 10);
                        if (A > 0) { B = d.Whole(3); } else { C = d.Whole(4) + d.Whole(5); }
                        return d.Complete;
                    }

                    static int Scaled(Design d, double x, int by) => d.Whole(x) * by;
                }
                """),
            scratch);
        scratch.Write("main.c", """
            #include "code.h"
            static Cases c;
            static bool load(int a, int n) { int32_t w[] = { a, 2, 7, 8 }; return Cases_Load(&c, &(Design){ w, n }); }
            int main(void)
            {
                return !(load(25, 3) && c.A == 5 && c.B == 7 && c.C == 0 && load(5, 4) && c.A == -15 && c.C == 15
                    && !load(25, 4) && !load(5, 3));
            }
            """);
        Translation.Run(scratch, compiler, "-std=c11 -Wall -Werror code.c main.c -o run");
        Translation.Run(scratch, scratch["run"], "");
    }

    private static ShellResult Translate(params string[] arguments) =>
        Shell.Run("dotnet", [typeof(CModule).Assembly.Location, .. arguments]);
}
