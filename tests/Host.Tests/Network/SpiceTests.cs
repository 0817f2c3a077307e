using System.Globalization;
using System.Numerics;
using System.Text;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Network;

/// <summary>
/// ngspice gets the three-phase circuit, with its star points and its ground, and the voltages that the bridge gave. It finds
/// by itself when each phase of the fault clears. Volts, amperes and ohms stand for per unit.
/// </summary>
public class SpiceTests
{
    /// <summary>ngspice starts from rest at this time of the run, and has settled by the fault.</summary>
    private const double StartS = 0.6;
    private const double FaultS = 0.7;
    private const double ClearS = 0.745;
    private const double EndS = 0.78;
    private const double StepS = 1e-4;
    private const double Omega = 100 * Math.PI;

    [Theory]
    [InlineData("bcg")]
    [InlineData("ab")]
    public void An_unbalanced_fault_matches_ngspice(string phases)
    {
        Scenario scenario = Simulate.Scenario(
            $"duration_s={EndS} output.period_s={StepS} p_ref_pu=0.7 grid.r_pu=0.08 grid.x_pu=0.2 filter.r_pu=0.03 " +
            "feeder.r_pu=0.03 feeder.x_pu=0.06 load.p_pu=0.5 bank.c_pu=0.1 bank.r_pu=0.2 event.kind=fault " +
            $"event.phases={phases} event.at_s={FaultS} event.duration_s={ClearS - FaultS} event.r_pu=0.04 event.x_pu=0.1");
        var controller = new Recorder(new LocalController(scenario.Control));
        var trace = new SampleList();
        new LockstepRun(new TestPlan(scenario), controller, trace).Run(CancellationToken.None);
        Assert.True(trace[^1].Flags.Switching);

        List<Complex> bridge = [.. controller.Drives.Select(drive => drive.Mean(scenario[Keys.Dc] / scenario.Control.PwmPeak))];
        double[][] rows = Spice.Transient(
            Netlist(bridge, phases), StepS, EndS - StartS, "v(ta) v(tb) v(tc) i(Lfeedera) i(Lfeederb) i(Lfeederc)");
        List<Sample> judged = trace.Between(FaultS - 0.02, EndS);
        double Gap(Func<Sample, Complex> of, int first) => judged.Max(sample =>
        {
            double[] row = rows[(int)Math.Round((sample.TimeS - StartS - rows[0][0]) / StepS)];
            return (of(sample) - SpaceVector.FromPhases(row[first], row[first + 1], row[first + 2])).Magnitude;
        });

        Assert.InRange(trace.Between(FaultS + 0.02, FaultS + 0.04).Component(s => s.U, -50).Magnitude, 0.15, 0.5);
        Simulate.AtMost(0.02, Gap(s => s.U, 1), "the voltage's gap");
        Simulate.AtMost(0.02, Gap(s => s.I, 4), "the current's gap");
    }

    private static string Netlist(List<Complex> bridge, string faulted)
    {
        var text = new StringBuilder("A converter, its feeder, a load, a bank and a fault behind a line\n");
        foreach ((int index, char p) in "abc".Index())
        {
            // The answer to one sample acts between the next two.
            IEnumerable<string> points =
                from step in Enumerable.Range(0, (int)Math.Round((EndS - StartS) / StepS))
                let vector = bridge[(int)Math.Round(StartS / StepS) + step - 1]
                let volts = (vector * Complex.FromPolarCoordinates(1, -Math.Tau * index / 3)).Real
                select $"+ {(step + 0.001) * StepS:G9} {volts:G7} {(step + 0.999) * StepS:G9} {volts:G7}";
            text.AppendLine(CultureInfo.InvariantCulture, $"""
                Vgrid{p} grid{p} 0 SIN(0 1 50 0 0 {90 - (120 * index)})
                Rline{p} grid{p} line{p} 0.08
                Lline{p} line{p} bus{p} {0.2 / Omega}
                Rload{p} bus{p} load 2
                Rbank{p} bus{p} bank{p} 0.2
                Cbank{p} bank{p} bank {0.1 / Omega}
                Vbridge{p} leg{p} dc PWL(
                {string.Join('\n', points)})
                Rfilter{p} leg{p} filter{p} 0.03
                Lfilter{p} filter{p} t{p} {0.15 / Omega}
                Rdamping{p} t{p} cap{p} 0.5
                Cfilter{p} cap{p} star {0.05 / Omega}
                Rfeeder{p} t{p} feeder{p} 0.03
                Lfeeder{p} feeder{p} bus{p} {0.06 / Omega}
                """);
            if (faulted.Contains(p))
            {
                // The switch's hysteresis holds it closed after the clearing time, until its current is near zero.
                text.AppendLine(CultureInfo.InvariantCulture, $"""
                    Vfault{p} bus{p} sense{p} 0
                    Rfault{p} sense{p} fault{p} 0.04
                    Lfault{p} fault{p} pole{p} {0.1 / Omega}
                    Sfault{p} pole{p} {(faulted.EndsWith('g') ? "0" : "point")} order{p} 0 pole OFF
                    Rorder{p} wish{p} order{p} 1
                    Corder{p} order{p} 0 1u
                    Bwish{p} wish{p} 0 V = time < {FaultS - StartS} ? -1 :
                    + (time < {ClearS - StartS} ? 1 : (abs(i(Vfault{p})) < 0.004 ? -1 : 0))
                    """);
            }
        }

        return text + """
            Rstar star 0 1e4
            Rdc dc 0 1e4
            Rbank bank 0 1e4
            .model pole SW(vt=0 vh=0.5 ron=1e-5 roff=1e4)
            """;
    }

    private sealed class Recorder(IController inner) : IController
    {
        public List<Drive> Drives { get; } = [];

        public void Configure(ParameterSet set) => inner.Configure(set);

        public void Step(short[][] adc, int count, Span<Drive> drives, Span<short> frequencies)
        {
            inner.Step(adc, count, drives, frequencies);
            Drives.AddRange(drives[..count]);
        }
    }
}
