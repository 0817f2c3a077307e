using System.Globalization;
using Dcvoc.Firmware;
using Dcvoc.Host.Exporting;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Exporting.Exported;

namespace Dcvoc.Host.Tests.Exporting;

public class PortabilityTests
{
    private const string Strict = "-std=c99 -pedantic -Wall -Wextra -Werror";

    [Theory]
    [InlineData("c")]
    [InlineData("fmu")]
    [InlineData("cigre")]
    public void Every_file_is_C99_with_no_warning(string format)
    {
        using var scratch = new Scratch();
        ControllerExport export = Save(scratch, new Scenario([]), Enum.Parse<ExportFormat>(format, true));
        foreach (string file in format == "c" ? export.Compiled : export.Compiled.Skip(1))
        {
            Run(scratch, "gcc", $"{Strict} -O2 -S {file}");
            Run(scratch, "clang-22", $"{Strict} -fsyntax-only {file}");
            Run(scratch, "tcc", $"-std=c99 -Wall -Werror -c {file}");

            // TCC does know some of GCC's extensions, so see that it is shown none.
            Assert.DoesNotMatch(@"__attribute__|__asm|__typeof|__builtin_(?!va_)|_Static_assert|#pragma", OwnText(scratch, file));
        }

        Run(scratch, "g++", "-pedantic -Wall -Wextra -Werror -fsyntax-only -x c++ dcvoc.h");
    }

    [Fact]
    public void For_a_Cortex_M4_it_has_no_variable_outside_the_controller_and_calls_no_library()
    {
        using var scratch = new Scratch();
        Save(scratch, new Scenario([]), ExportFormat.C);
        Run(scratch, "clang-22", $"{Strict} -O2 --target=thumbv7em-none-eabihf -mcpu=cortex-m4 -ffreestanding -c dcvoc.c");

        // Code, constants, and the compiler's own routines for doubles.
        Assert.All(
            Run(scratch, "llvm-nm-22", "--format=posix dcvoc.o").Trim().Split('\n'),
            line => Assert.Matches(@"^(\S+ [Ttr]|__aeabi_(d\w+|i2d|ui2d) U) ", line));
        Assert.DoesNotMatch(@"\bvfn?m[as]", Run(scratch, "llvm-objdump-22", "-d dcvoc.o"));
    }

    [Fact]
    public void GCC_fuses_no_product_even_without_its_option()
    {
        using var scratch = new Scratch();
        Needs.That(System.Runtime.Intrinsics.X86.X86Base.IsSupported, "The instruction that is sought is x86's.");
        Save(scratch, new Scenario([]), ExportFormat.C);
        Assert.DoesNotMatch(@"\bvfn?m(add|sub)", Run(scratch, "gcc", "-O2 -mfma -S -o - dcvoc.c"));
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("r_max_pu=1 p_ref_pu=0.5", false)]
    [InlineData("phi_deg=90", false)]
    [InlineData("phi_deg=60 p_ref_pu=0 r_max_pu=0.8", false)]
    [InlineData("phi_deg=90 p_ref_pu=1.5 q_ref_pu=-1.5", false)]
    [InlineData("phi_deg=90 stability_check=false", true)]
    public void A_set_point_is_held_where_the_firmware_would_take_it(string changes, bool allowsAll)
    {
        using var scratch = new Scratch();
        Scenario scenario = Simulate.Scenario(changes);
        Save(scratch, scenario, ExportFormat.C);
        scratch.Write("held.c", """
            #include <stdio.h>
            #include "dcvoc.h"
            int main(void)
            {
                dcvoc c;
                dcvoc_init(&c);
                for (int n = 0; n < 101 * 101; n++)
                {
                    double p = (n / 101 - 50) * 0.033, q = (n % 101 - 50) * 0.033;
                    int status = dcvoc_set_point(&c, p * DCVOC_RATED_W, q * DCVOC_RATED_W);
                    printf("%f %f %f %f %d\n", p, q, c.p_set_w / DCVOC_RATED_W, c.q_set_var / DCVOC_RATED_W, status);
                }
                return 0;
            }
            """);
        Run(scratch, "tcc", "-o held held.c dcvoc.c");
        ParameterSet set = scenario.Control;
        bool Allowed(double p, double q)
        {
            set.Set(Parameters.PRef, Parameter.Millionths(p));
            set.Set(Parameters.QRef, Parameter.Millionths(q));
            return Parameters.PRef.Allows(set.Get(Parameters.PRef)) && Parameters.QRef.Allows(set.Get(Parameters.QRef))
                && (set.Index(Parameters.StabilityCheck) == 0 || LawInfo.Of(set).Instability(set) is null);
        }

        double[][] rows =
        [
            .. Run(scratch, scratch["held"], "").Trim().Split('\n')
                .Select(line => line.Split(' ').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
        ];
        Assert.All(rows, row => Assert.True(Allowed(row[2], row[3]), $"{row[0]}, {row[1]} became {row[2]}, {row[3]}"));
        Assert.All(rows, row => Assert.Equal(row[4] == 0, (row[0], row[1]) == (row[2], row[3])));
        Assert.Equal(allowsAll, rows.All(row => Math.Max(Math.Abs(row[0]), Math.Abs(row[1])) > 1.5 || row[4] == 0));

        // One that is held although it is allowed lies near the edge.
        Assert.DoesNotContain(rows, row => row[4] != 0 && Allowed(row[0], row[1]) && Enumerable.Range(0, 16).All(
            n => Allowed(row[0] + (0.06 * Math.Cos(n * Math.Tau / 16)), row[1] + (0.06 * Math.Sin(n * Math.Tau / 16)))));
    }

    /// <summary>What the preprocessor leaves of the export's own files.</summary>
    private static string OwnText(Scratch scratch, string file)
    {
        bool own = true;
        return string.Join('\n', Run(scratch, "tcc", $"-E {file}").Split('\n').Where(line =>
            (own = line.StartsWith("# ", StringComparison.Ordinal) ? !line.Contains("\"/") : own)));
    }
}
