using System.Globalization;
using System.Numerics;
using System.Text;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Plant;

/// <summary>
/// ngspice gets six switches with their diodes, an LCL filter, a transformer's leakage and a line, phase by phase, and the gate
/// signals of a bridge with no feedback. A kilovolt and a kiloampere stand for 1 pu, so that the diodes' drop is small.
/// </summary>
public class StageSpiceTests
{
    private const double StepS = 1e-4;
    private const int Steps = 300;
    private const double DeadS = 1e-7;
    private const double FaultS = 0.007;
    private const double Omega = 100 * Math.PI;

    [Theory]
    [InlineData("ok", "b", true, 0.003)]
    [InlineData("high_off", "none", true, 0.03)]
    [InlineData("low_off", "none", true, 0.03)]
    [InlineData("high_on", "none", true, 0.005)]
    [InlineData("low_on", "none", false, 0.005)]
    public void The_stage_and_its_faults_match_ngspice(string gate, string open, bool gatesOn, double limit)
    {
        Scenario scenario = Simulate.Scenario(
            "plant.model=switching pwm.dead_time_ns=100 filter.r_pu=0.1 filter.l_grid_pu=0.05 transformer.x_pu=0.06 " +
            $"transformer.r_pu=0.02 grid.r_pu=0.1 grid.x_pu=0.1 stage.at_s={FaultS + StepS} stage.gate={gate} stage.gate_leg=c " +
            $"stage.open_phase={open}");
        Drive[] drives = [.. Enumerable.Range(0, Steps + 1).Select(step => gatesOn ? DriveAt(step + 0.5) : default)];
        double[][] rows = Spice.Transient(
            Netlist(drives, gate, open), StepS, Steps * StepS, "v(ta) v(tb) v(tc) i(Lgrida) i(Lgridb) i(Lgridc)");
        var plant = new PowerStage(new Circuit(scenario, scenario.Line), 1);
        (double voltageGap, double currentGap, double largest) = (0, 0, 1);
        for (int step = 1; step < Steps; step++)
        {
            plant.Advance(drives[step - 1], drives[step], Complex.FromPolarCoordinates(1, Omega * step * StepS));
            double[] row = rows[(int)Math.Round(step - (rows[0][0] / StepS))];
            Complex Theirs(int first) => SpaceVector.FromPhases(row[first], row[first + 1], row[first + 2]) / 1000;
            voltageGap = Math.Max(voltageGap, (plant.Terminal - Theirs(1)).Magnitude);
            currentGap = Math.Max(currentGap, (plant.LineCurrent - Theirs(4)).Magnitude);
            largest = Math.Max(largest, Theirs(4).Magnitude);
        }

        Simulate.AtMost(2 * limit, voltageGap, $"the voltage's gap with {gate}, {open}");
        Simulate.AtMost(limit, currentGap / largest, $"the current's gap over {largest:0.00} pu");
    }

    private static string Edge(double atS, int from, int to) => $"{atS - 5e-9:G10} {from} {atS + 5e-9:G10} {to}";

    private static Drive DriveAt(double step)
    {
        (double a, double b, double c) = SpaceVector.Phases(Complex.FromPolarCoordinates(1800, (Omega * step * StepS) + 0.25));
        return new Drive(2000 + (int)a, 2000 + (int)b, 2000 + (int)c, new ConverterFlags((int)ConverterState.Running));
    }

    private static string Netlist(Drive[] drives, string gate, string open)
    {
        var text = new StringBuilder("A bridge behind an LCL filter\nVdc plus minus 2600\nRdc minus 0 1e3\nRstar star 0 1e3\n");
        foreach ((int index, char p) in "abc".Index())
        {
            IEnumerable<string> edges =
                from item in drives.Index()
                let onS = new[] { item.Item.CompareA, item.Item.CompareB, item.Item.CompareC }[index] / 80e6
                let fall = (item.Index * StepS) + onS
                let rise = ((item.Index + 1) * StepS) - onS
                where onS > 0
                select $"+ {Edge(fall, 1, 0)} {Edge(fall + DeadS, 0, -1)} {Edge(rise, -1, 0)} {Edge(rise + DeadS, 0, 1)}";
            string fault = p == 'c' ? gate : "ok";
            string Gate(string sound, string on, params string[] off) =>
                $"time < {FaultS} ? {sound} : {(fault == on ? "1" : off.Contains(fault) ? "-1" : sound)}";
            string order = drives[0].Flags.Switching ? $"v(pwm{p})" : "0";

            // The pole's hysteresis holds it closed after the fault's time, until its current is near zero.
            text.AppendLine(CultureInfo.InvariantCulture, $"""
                Vpwm{p} pwm{p} 0 PWL(0 1
                {string.Join('\n', edges.Append("+ 1 1"))})
                Bhigh{p} high{p} 0 V = {Gate(order, "high_on", "high_off", "low_on")}
                Blow{p} low{p} 0 V = {Gate($"-{order}", "low_on", "low_off", "high_on")}
                Shigh{p} plus leg{p} high{p} 0 transistor
                Slow{p} leg{p} minus low{p} 0 transistor
                Dhigh{p} leg{p} plus diode
                Dlow{p} minus leg{p} diode
                Rfilter{p} leg{p} filter{p} 0.1
                Lfilter{p} filter{p} t{p} {0.15 / Omega}
                Rdamping{p} t{p} cap{p} 0.5
                Cfilter{p} cap{p} star {0.05 / Omega} IC={1000 * SpaceVector.Axis(index).Real}
                Lgrid{p} t{p} out{p} {0.05 / Omega}
                Vsense{p} out{p} pole{p} 0
                Spole{p} pole{p} winding{p} order{p} 0 pole ON
                Rorder{p} wish{p} order{p} 1
                Corder{p} order{p} 0 1u IC=1
                Bwish{p} wish{p} 0 V = time < {(open == $"{p}" ? FaultS : 1)} ? 1 : (abs(i(Vsense{p})) < 2 ? -1 : 0)
                Lleak{p} winding{p} leak{p} {0.06 / Omega}
                Rleak{p} leak{p} bus{p} 0.02
                Lline{p} bus{p} line{p} {0.1 / Omega}
                Rline{p} line{p} grid{p} 0.1
                Vgrid{p} grid{p} 0 SIN(0 1000 50 0 0 {90 - (120 * index)})
                """);
        }

        return text + """
            .options abstol=1e-3 vntol=1e-3
            .model transistor SW(vt=0.5 ron=1e-4 roff=1e3)
            .model pole SW(vt=0 vh=0.5 ron=1e-5 roff=1e4)
            .model diode D(is=1e-3 rs=1e-4)
            """;
    }
}
