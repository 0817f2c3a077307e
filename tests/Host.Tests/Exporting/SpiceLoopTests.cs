using System.Globalization;
using System.Numerics;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Exporting.Exported;

namespace Dcvoc.Host.Tests.Exporting;

/// <summary>
/// The manual's converter in ngspice, phase by phase in volts and amperes, with a floating DC link and star point. The sag is
/// on one phase of a grounded source, so the terminal voltages have a zero sequence.
/// </summary>
public class SpiceLoopTests
{
    private const double PeakV = 326.5986323710904;
    private const double PeakA = 14.142135623730951;

    [Theory]
    [InlineData("dcvoc", "fixed", 0.2)]
    [InlineData("dvoc", "float", 0.5)]
    public void The_exported_C_in_ngspice_follows_dcvoc_run(string law, string numeric, double retained)
    {
        Needs.That(File.Exists("/usr/include/ngspice/sharedspice.h"), "ngspice's shared library is not installed.");
        using var scratch = new Scratch();
        string[] scenario =
        [
            Path.Combine(Needs.RepositoryRoot, "docs", "examples", "lab-converter.toml"),
            .. ($"law={law} numeric={numeric} duration_s=0.8 grid.r_ohm=1.5 grid.l_h=0.03 event.at_s=0.505 event.duration_s=0.15 "
                + $"event.type=B event.retained_pu={retained}").Split(' ').SelectMany(change => new[] { "--set", change }),
        ];
        Assert.Equal(0, Shell.Dcvoc(["export", .. scenario, "--format", "c", "--out", scratch.Folder]).ExitCode);
        Assert.InRange(Shell.Dcvoc(["run", .. scenario, "--units", "pu", "--out", scratch["run"]]).ExitCode, 0, 1);
        Run(scratch, "gcc", "-I. -o loop dcvoc.c", Source("spice_loop.c"), "-lngspice");
        ShellResult loop = Shell.Run(scratch["loop"], [scratch.Write("converter.cir", Netlist(retained))]);
        Assert.True(loop.ExitCode == 0, $"{loop.ExitCode}: {loop.Error}");

        static double[] Numbers(string[] cells) => [.. cells.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        double[][] theirs = [.. loop.Output.Trim().Split('\n').Select(line => Numbers(line.Split(' ')))];
        string[][] trace = [.. File.ReadLines(scratch["run/trace.csv"]).Select(line => line.Split(','))];
        int[] columns = [.. new[] { "t_s", "u_pu", "i_pu", "p_pu", "q_pu" }.Select(name => Array.IndexOf(trace[0], name))];
        (double outside, double inside, double mostCurrent) = (0, 0, 0);
        foreach (double[] ours in trace[2..^1].Select(row => Numbers([.. columns.Select(at => row[at])])))
        {
            double[] row = theirs[(int)Math.Round(ours[0] / 1e-4)];
            Assert.Equal(ours[0], row[0], 1e-8);
            Complex u = SpaceVector.FromPhases(row[1], row[2], row[3]) / PeakV;
            Complex i = SpaceVector.FromPhases(row[4], row[5], row[6]) / PeakA;
            Complex power = u * Complex.Conjugate(i);
            double gap =
                new[] { u.Magnitude, i.Magnitude, power.Real, power.Imaginary }.Zip(ours[1..], (a, b) => a - b).Max(Math.Abs);
            bool atEdge = new[] { 0, 0.505, 0.655 }.Any(edge => ours[0] > edge - 1e-6 && ours[0] < edge + 0.02);
            (outside, inside) = atEdge ? (outside, Math.Max(inside, gap)) : (Math.Max(outside, gap), inside);
            mostCurrent = Math.Max(mostCurrent, i.Magnitude);
        }

        Assert.InRange(mostCurrent, 0.7, 1.7);
        Simulate.AtMost(0.005, outside, $"{law}: the gap in u, i, p and q, where the first cycles have {inside:0.####}");
    }

    /// <summary>With the gates off a leg follows its terminal. The clock puts a point of the solver on each sample.</summary>
    private static string Netlist(double retained) => "A converter on a line\n" + string.Concat("abc".Select((p, index) => $"""
        Vduty{p} duty{p} 0 external
        Bleg{p} leg{p} minus V = v(on) * v(duty{p}) * 700 + (1 - v(on)) * v(t{p})
        Rf{p} leg{p} f{p} 0.1
        Lf{p} f{p} t{p} 8m
        Rd{p} t{p} c{p} 10
        Cf{p} c{p} star 4.7u IC={PeakV * SpaceVector.Axis(index).Real}
        Lg{p} t{p} l{p} 30m
        Rg{p} l{p} g{p} 1.5
        Bg{p} g{p} 0 V = {PeakV} * cos({100 * Math.PI} * time - {index * Math.Tau / 3}) * v({(p == 'a' ? "level" : "one")})

        """)) + $"""
        Vgateson on 0 external
        Vlevel level 0 PWL(0 1 0.5049 1 0.505 {retained} 0.6549 {retained} 0.655 1)
        Vone one 0 1
        Rminus minus 0 1e6
        Rstar star 0 1e6
        Vclock clock 0 PULSE(0 1 0 0.1u 0.1u 50u 100u)
        .save ta tb tc lfa#branch lfb#branch lfc#branch lga#branch lgb#branch lgc#branch
        .options method=gear abstol=1e-4 vntol=1e-3
        .tran 20u 0.8 0 20u uic
        .end

        """;
}
