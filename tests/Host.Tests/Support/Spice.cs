using System.Globalization;

namespace Dcvoc.Host.Tests.Support;

internal static class Spice
{
    /// <summary>
    /// Runs ngspice on a circuit with no analysis. Each row is a time, in steps of this size, and then the probes.
    /// </summary>
    public static double[][] Transient(string circuit, double stepS, double endS, string probes)
    {
        string ngspice = Needs.Program("ngspice");
        using var scratch = new Scratch();
        string netlist = circuit + $"""

            .options method=gear
            .control
            set wr_singlescale
            set num_threads=1
            tran {stepS} {endS} 0 5u uic
            linearize
            wrdata rows.txt {probes}
            quit
            .endc
            .end

            """;
        ShellResult result = Shell.Run(ngspice, ["-b", scratch.Write("test.cir", netlist)], scratch.Folder);
        Assert.DoesNotContain("abort", result.Output + result.Error);
        return
        [
            .. File.ReadLines(scratch["rows.txt"]).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Select(cells => cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()),
        ];
    }
}
