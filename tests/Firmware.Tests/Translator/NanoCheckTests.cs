using Dcvoc.Translator;

namespace Dcvoc.Firmware.Tests.Translator;

/// <summary>The check, on code compiled against nanoFramework's own mscorlib.</summary>
public sealed class NanoCheckTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("class Box<T> { }", "NANO001")]
    [InlineData("T M<T>(T a) => a;", "NANO001")]
    [InlineData("Func<int> _f;", "NANO001")]
    [InlineData("int[,] _grid;", "NANO002")]
    [InlineData("object M() => new[,] { { 1 } };", "NANO002")]
    [InlineData("unsafe void M() { int* p = stackalloc int[2]; }", "NANO003")]
    [InlineData("int M(int a) => checked(a + 1);", "NANO004")]
    [InlineData("void M(int a) { checked { a++; } }", "NANO004")]
    [InlineData("void M(S a, S b, S c) { a = b = c; }", "NANO005")]
    [InlineData("void M(S b, S c) { S a = b = c; }", "NANO005")]
    [InlineData("int M(uint u) => (int)u >> 1;", "NANO006")]
    [InlineData("int P => (int)(_u + 1); uint _u;", "NANO006")]
    [InlineData("void M(ulong u) { long a = (long)u; }", "NANO006")]
    [InlineData("int _a; int M(uint u) => _a = (int)u;", "NANO006")]
    [InlineData("float M(float a, float b) => a / b;", "NANO007")]
    [InlineData("void M(double a, int b) { a %= b; }", "NANO007")]
    [InlineData("float M(float a) => a / 0;", "NANO007")]
    [InlineData("bool M(float a) => a > 1;", "NANO008")]
    [InlineData("bool M(double a) => 1 >= a;", "NANO008")]
    [InlineData("bool M(float a) => a is > 1;", "NANO008")]
    public void What_fails_or_differs_on_nanoCLR_is_an_error(string member, string code) =>
        Assert.Matches($@"^Code\.cs\(2,\d+\): error {code}: ", Assert.Single(Check(member, realtime: false)));

    [Theory]
    [InlineData("object M() => new object();")]
    [InlineData("int[] M() { return new int[2]; }")]
    [InlineData("byte[] M(int a) => BitConverter.GetBytes(a);")]
    [InlineData("object M(int a) => a;")]
    [InlineData("string M(string a) => a + a;")]
    public void Allocation_is_an_error_in_real_time_code_only(string member)
    {
        Assert.Contains("error NANO009", Assert.Single(Check(member, realtime: true)));
        Assert.Empty(Check(member, realtime: false));
    }

    [Theory]
    [InlineData("double M() => Math.Sqrt(2);")]
    [InlineData("float M() => MathF.Sqrt(2);")]
    [InlineData("void M(Span<byte> a) { }")]
    [InlineData("volatile int _a;")]
    [InlineData("System.Collections.IEnumerable M() { yield return 1; }")]
    [InlineData("async void M() { }")]
    [InlineData("System.Text.StringBuilder _text;")]
    public void What_mscorlib_lacks_does_not_compile(string member) =>
        Assert.False(Compile(member, realtime: false).Compilation.Emit(Stream.Null, cancellationToken: Cancellation).Success);

    [Theory]
    [InlineData("int M(uint u) => (int)(long)u + unchecked((int)0x80000000);")]
    [InlineData("int _a; void M(uint u) { _a = (int)u; }")]
    [InlineData("void M(int a, int b) { a = b = 2; }")]
    [InlineData("readonly int[][] _rows = new int[2][]; S _s; void M(ref S s) { }")]
    [InlineData("S _s; S M(S s) { S t = s; return new S(); }")]
    [InlineData("float M(float a) => a / 2;")]
    [InlineData("float M(float a, float b) => b == 0 ? 0 : a / b;")]
    [InlineData("// nanoCLR: b is a rating, which is positive.\nbool M(float a, float b) => a / b > 1;")]
    [InlineData("bool M(float a, int b) => 1 < a && b > 0.5f;")]
    public void The_safe_forms_pass(string member)
    {
        Assert.True(Compile(member, realtime: false).Compilation.Emit(Stream.Null, cancellationToken: Cancellation).Success);
        Assert.Empty(Check(member, realtime: false));
        Assert.Empty(Check(member, realtime: true));
    }

    private static Sources Compile(string member, bool realtime)
    {
        SourceFile[] files = [new("Code.cs", $"using System; struct S {{ }} class C {{\n{member}\n}}")];
        return new Sources(realtime ? files : [], files, [Translation.NanoMscorlib], null);
    }

    private static IEnumerable<string> Check(string member, bool realtime)
    {
        Sources sources = Compile(member, realtime);
        var problems = new Problems();
        Assert.True(sources.Compiles(problems), string.Join('\n', problems.Lines));
        NanoCheck.Run(sources, problems);
        return problems.Lines;
    }
}
