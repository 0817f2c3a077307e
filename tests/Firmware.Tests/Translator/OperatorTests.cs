using System.Reflection;
using System.Runtime.InteropServices;
using Dcvoc.Translator;
using Microsoft.CodeAnalysis;

namespace Dcvoc.Firmware.Tests.Translator;

/// <summary>Runs each case on .NET and, translated, under UBSan: on pairs of edge values and of seeded random ones.</summary>
public sealed class OperatorTests
{
    private const int RandomPairs = 1000;

    private static readonly long[] IntegerEdges =
    [
        0, 1, -1, 2, -2, 7, 31, 32, 33, 63, 64, 127, 128, 255, 256, 32767, -32768, 65535, 65536, 16777217,
        int.MaxValue, int.MinValue, int.MinValue + 1, uint.MaxValue, 1L << 32, long.MaxValue, long.MinValue,
    ];

    private static readonly float[] FloatEdges =
    [
        0f, -0f, 1f, -1f, 0.5f, -0.99f, 1.5f, 16777216f, 2147483520f, 2147483648f, -2147483648f, -2147483904f, 4294967040f,
        4294967296f, float.Epsilon, 1.17549435e-38f, float.MaxValue, float.MinValue, float.PositiveInfinity,
        float.NegativeInfinity, float.NaN,
    ];

    [Theory]
    [InlineData("gcc", "-O1")]
    [InlineData("clang-22", "-O2")]
    public void Every_operator_conversion_and_order_of_evaluation_gives_the_same_bits(string compiler, string level)
    {
        string program = Needs.Program(compiler);
        Sources sources = Translation.Realtime(OperatorCases.Source());
        using var scratch = new Scratch();
        Translation.Write(sources, scratch);
        scratch.Write("main.c", Driver());
        (int Case, long A, long B)[] calls = [.. OperatorCases.All.SelectMany(Calls)];
        long[] words = [.. calls.SelectMany(it => new[] { it.Case, it.A, it.B })];
        File.WriteAllBytes(scratch["in"], MemoryMarshal.AsBytes<long>(words));

        // Trapping needs no sanitiser library, which clang may have been installed without.
        string sanitise = "-fsanitize=undefined,float-cast-overflow "
            + (compiler == "gcc" ? "-fno-sanitize-recover=all" : "-fsanitize-trap=all");
        Translation.Run(scratch, program, $"-std=c11 {level} -Wall -Werror -ffp-contract=off {sanitise} code.c main.c -o run");
        Translation.Run(scratch, scratch["run"], "in out");

        long[] fromC = MemoryMarshal.Cast<byte, long>(File.ReadAllBytes(scratch["out"])).ToArray();
        Assert.Equal(calls.Length, fromC.Length);
        object cases = Load(sources);
        MethodInfo[] methods = [.. OperatorCases.All.Select((_, i) => cases.GetType().GetMethod($"Case{i}")!)];
        foreach (((int index, long a, long b), long actual) in calls.Zip(fromC))
        {
            OperatorCase it = OperatorCases.All[index];
            object expected = Call(methods[index], cases, it, a, b);

            // Boxed floats are equal when both are NaN, whose payload no standard fixes. Zeros must agree in sign.
            object got = FromBits(it.Result, actual);
            if (!expected.Equals(got) || (expected is float zero and 0f && 1 / zero != 1 / (float)got))
            {
                Assert.Fail($"{it.Name} on {FromBits(it.A, a)} and {FromBits(it.B, b)}: C# gives {expected}, C gives {got}.");
            }
        }
    }

    private static object Load(Sources sources)
    {
        using var image = new MemoryStream();
        Assert.True(sources.Compilation.WithOptions(sources.Compilation.Options.WithOptimizationLevel(OptimizationLevel.Release))
            .Emit(image).Success);
        return Assembly.Load(image.ToArray()).CreateInstance("Cases")!;
    }

    private static object Call(MethodInfo method, object cases, OperatorCase it, long a, long b)
    {
        try
        {
            return method.Invoke(cases, [FromBits(it.A, a), FromBits(it.B, b)])!;
        }
        catch (TargetInvocationException error) when (error.InnerException is ArithmeticException)
        {
            // Where C# throws, the manual promises 0, or for int.MinValue / -1 the wrapped quotient.
            return FromBits(it.Result, error.InnerException is OverflowException && it.Body.Contains('/') ? int.MinValue : 0);
        }
    }

    private static IEnumerable<(int, long, long)> Calls(OperatorCase it, int index)
    {
        var random = new Random(index);
        IEnumerable<long> Edges(string type) =>
            type == "float" ? FloatEdges.Select(edge => (long)BitConverter.SingleToInt32Bits(edge)) : IntegerEdges;
        long Any(string type) => type == "float" && random.Next(2) == 0
            ? BitConverter.SingleToInt32Bits(float.ScaleB(random.NextSingle() - 0.5f, random.Next(36)))
            : random.NextInt64(long.MinValue, long.MaxValue) >> (type == "float" ? 0 : random.Next(64));

        return Edges(it.A).SelectMany(a => Edges(it.B).Select(b => (index, a, b)))
            .Concat(Enumerable.Range(0, RandomPairs).Select(_ => (index, Any(it.A), Any(it.B))));
    }

    private static object FromBits(string type, long bits) => type switch
    {
        "bool" => (bits & 1) != 0,
        "byte" => (byte)bits,
        "short" => (short)bits,
        "ushort" => (ushort)bits,
        "int" => (int)bits,
        "uint" => (uint)bits,
        "float" => BitConverter.Int32BitsToSingle((int)bits),
        _ => bits,
    };

    private static string Driver()
    {
        static string Argument(string type, int i) => type switch
        {
            "float" => $"to_float(in[{i}])",
            "bool" => $"in[{i}] & 1",
            _ => $"in[{i}]",
        };
        IEnumerable<string> cases = OperatorCases.All.Select((it, i) =>
            $"case {i}: return {(it.Result == "float" ? "to_bits" : "")}"
            + $"(Cases_Case{i}(&cases, {Argument(it.A, 1)}, {Argument(it.B, 2)}));");
        return $$"""
            #include <stdio.h>
            #include <string.h>
            #include "code.h"
            static Cases cases;
            static float to_float(uint32_t bits) { float x; memcpy(&x, &bits, 4); return x; }
            static uint32_t to_bits(float x) { uint32_t bits; memcpy(&bits, &x, 4); return bits; }
            static int64_t call(const int64_t *in) { switch (in[0]) { {{string.Join('\n', cases)}} } return 0; }
            int main(int count, char **paths)
            {
                FILE *from = fopen(paths[1], "rb"), *to = fopen(paths[2], "wb");
                int64_t in[3];
                memset(&cases, 0xA5, sizeof cases);
                Cases_Init(&cases);
                while (fread(in, sizeof in, 1, from) == 1)
                {
                    int64_t out = call(in);
                    fwrite(&out, sizeof out, 1, to);
                }
                fclose(from);
                return fclose(to);
            }
            """;
    }
}
