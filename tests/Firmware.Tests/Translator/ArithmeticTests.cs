using Dcvoc.Translator;

namespace Dcvoc.Firmware.Tests.Translator;

/// <summary>What a law's author may write, against the firmware's own arithmetic as the build copies it for float.</summary>
public sealed class ArithmeticTests
{
    private static readonly SourceFile[] s_shared =
    [
        Read("Numerics/FixedNum.cs"), Read("Numerics/FloatNum.cs"), Read("Numerics/Ints.cs"),
        InFloat(Read("Control/Maths.cs")), InFloat(Read("Control/Complex.cs")), InFloat(Read("Control/NegativePhasor.cs")),
    ];

    [Theory]
    [InlineData("y = a * b;", "Num.Mul(a, b)")]
    [InlineData("y = 2 * a * z.Re;", "Num.Mul(a, b)")]
    [InlineData("y *= a;", "Num.Mul(a, b)")]
    [InlineData("y = a * gain;", "Num.Scale(a, gain)")]
    [InlineData("var c = a; y = c * Maths.One;", "Num.Mul(a, b)")]
    [InlineData("y = a / b;", "Maths.Reciprocal")]
    [InlineData("y = 1 / b;", "Maths.Reciprocal")]
    [InlineData("y /= 2;", "Num.Half")]
    [InlineData("y = a % b;", "Maths.Reciprocal")]
    [InlineData("y = 1;", "Num.Unit")]
    [InlineData("y = 1 - a;", "Num.Unit")]
    [InlineData("y++;", "Num.Unit")]
    [InlineData("y = (Real)0.5;", "Num.Unit")]
    [InlineData("y = (Real)0.5f;", "Num.Unit")]
    [InlineData("y = a * 0.5;", "Num.Unit")]
    [InlineData("y = (Real)(a * 0.5);", "Num.Unit")]
    [InlineData("y = a * (Real)0.5;", "Num.Unit")]
    [InlineData("const Real C = 2; y = C;", "Num.Unit")]
    [InlineData("y = a > 0.9 ? a : b;", "Num.Unit")]
    [InlineData("y = a > 0 ? a : 1;", "Num.Unit")]
    [InlineData("y = Maths.Limit(a, 2);", "Num.Unit")]
    [InlineData("y = Num.Mul(a, 2);", "Num.Unit")]
    [InlineData("y = Maths.Sin(3);", "Num.Unit")]
    [InlineData("y = steps;", "Num.Unit")]
    [InlineData("steps = (int)a;", "Num.Unit")]
    [InlineData("float f = a;", "Num.Unit")]
    [InlineData("double d = a;", "Num.Unit")]
    [InlineData("z = 2 * z;", "Num.Unit")]
    [InlineData("z = new Complex(1, 0);", "Num.Unit")]
    [InlineData("table[0] = 1;", "Num.Unit")]
    [InlineData("y = (Real)design.StepS;", "design.Value")]
    [InlineData("y = design.Whole(2);", "design.Value")]
    [InlineData("y += Num.Mul(a, gain);", "Scale")]
    [InlineData("y = Num.Scale(a, b);", "Scale")]
    [InlineData("y = a + gain;", "Scale")]
    [InlineData("z = gain * z;", "Scale")]
    [InlineData("z = z.Scale(a);", "Scale")]
    [InlineData("Real rise = Num.Mul(a, gain); y = Maths.Sqrt(rise);", "Scale")]
    [InlineData("y = (Real)System.Math.Sqrt(a);", "Maths.Sin, Cos, Sqrt")]
    [InlineData("y = System.Math.Sin(a);", "Maths.Sin, Cos, Sqrt")]
    [InlineData("y = (Real)System.MathF.Cos(a);", "Maths.Sin, Cos, Sqrt")]
    public void A_form_that_is_wrong_in_fixed_point_is_an_error_that_names_its_replacement(string statement, string advice)
    {
        string[] errors = Check(statement);
        Assert.All(errors, error => Assert.Matches(@"^Control/My/Law\.cs\(5,\d+\): error NUM", error));
        Assert.Contains(errors, error => error.Contains(advice, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("y = Num.Mul(a, b) + Num.Scale(a, gain) - Num.Scale(gain, b) + (3 * a) - (b * steps);")]
    [InlineData("y = a > 0 ? Maths.One / 3 : (Real)(Num.Unit / 0.9);")]
    [InlineData("y = Num.Scale(a, Maths.Min(Num.Mul(gain, b), (Real)(0.1 * Num.GainUnit)));")]
    [InlineData("z = (a * z) + z.Scale(2 * gain) + new Complex(0, Maths.Sin(a));")]
    [InlineData("table[steps / 2] = Num.FromQ26(Num.ToQ26(a) >> 1);")]
    [InlineData("float f = steps * 0.5f; steps = (int)(f * f);")]
    [InlineData("y = design.Value(System.Math.Sqrt(design.StepS) / 2);")]
    public void A_form_that_is_right_in_both_passes(string statement) => Assert.Empty(Check(statement));

    [Theory]
    [InlineData("public void SlowStep(int stage) { }", 0)]
    [InlineData("void SlowStep(int stage) { }", 1)]
    [InlineData("public void SlowStep() { }", 1)]
    public void A_slow_step_that_would_never_run_is_an_error(string method, int errors)
    {
        var problems = new Problems();
        LawCheck.Run(
            Translation.Realtime($$"""
                sealed class MyLaw { {{method}} }
                static class AtRest { public static void SlowStep(this MyLaw law, int stage) { } }
                static class Laws { static void Run(MyLaw law) => law.SlowStep(1); }
                """),
            problems);
        Assert.Equal(errors, problems.Lines.Count(line => line.Contains("RT003", StringComparison.Ordinal)));
    }

    private static SourceFile Read(string path) =>
        new(path, File.ReadAllText(Path.Combine(Needs.RepositoryRoot, "firmware", path)));

    private static SourceFile InFloat(SourceFile file) =>
        file with { Text = file.Text.Replace("System.Int32", "System.Single").Replace("Firmware.Fixed", "Firmware.Float") };

    private static string[] Check(string statement)
    {
        var law = new SourceFile("Control/My/Law.cs", $$"""
            using Real = System.Single;
            namespace Dcvoc.Firmware.Float { sealed class Law {
            Real a, b, y, gain; Complex z; int steps; readonly Real[] table = new Real[2];
            void Load(Design design) { gain = design.Gain(design.StepS); z = z.Scale(gain); } void Use(Design design) {
            {{statement}}
            } } }
            """);
        var support = new SourceFile(
            "Control/Support.cs",
            """
            namespace Dcvoc.Firmware { sealed class Design { public double StepS; public int Whole(double x) => 0; } }
            namespace Dcvoc.Firmware.Float { static class Block { static void Step(Design design) =>
                new NegativePhasor().Step(Complex.Zero, design.Gain(0.1), design.Gain(0.1)); } }
            """);
        var problems = new Problems();
        Arithmetic.Run(new Sources([.. s_shared, support, law], [], null, null), problems);
        return [.. problems.Lines];
    }
}
