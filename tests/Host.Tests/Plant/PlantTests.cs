using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Plant;

public class PlantTests
{
    private static readonly Complex s_line = new(0.1, 0.3);
    private static readonly ConverterFlags s_running = new((int)ConverterState.Running);

    [Theory]
    [InlineData(0.05, "averaged")]
    [InlineData(0, "averaged")]
    [InlineData(0.05, "switching")]
    [InlineData(0, "switching")]
    public void Open_loop_it_settles_on_the_phasor_solution(double c, string model)
    {
        Complex bridge = Complex.FromPolarCoordinates(1.05, 0.3);
        Complex inductor = new(0.005, 0.15);
        Complex branch = c == 0 ? 0 : 1 / new Complex(0.5, -1 / c);
        Complex u = ((bridge / inductor) + (1 / s_line)) / ((1 / inductor) + branch + (1 / s_line));

        List<Sample> trace = OpenLoop($"filter.c_pu={c} plant.model={model} pwm.dead_time_ns=100", bridge);
        double tolerance = model == "averaged" ? 0.001 : 0.01;
        AtMost(tolerance, (trace.Component(s => s.U, 50) - u).Magnitude, "the voltage's error");
        AtMost(tolerance, (trace.Component(s => s.I, 50) - ((u - 1) / s_line)).Magnitude, "the current's error");
    }

    [Theory]
    [InlineData("", 0.3, 0.06)]
    [InlineData("stage.ac=shorted", 0.002, 0.0005)]
    public void An_LCL_filter_and_a_transformer_lie_beyond_the_terminals(string changes, double r, double x)
    {
        // A short is at the filter's output, so it leaves out the transformer and the line.
        Complex source = changes == "" ? 1 : 0;
        Complex beyond = new(r, 0.07 + x + (changes == "" ? 0.3 : 0));
        Complex bridge = changes == "" ? Complex.FromPolarCoordinates(1.05, 0.3) : 0.2;
        Complex inductor = new(0.05, 0.15);
        Complex u = ((bridge / inductor) + (source / beyond)) / ((1 / inductor) + (1 / new Complex(0.5, -20)) + (1 / beyond));
        List<Sample> trace = OpenLoop(
            $"filter.r_pu=0.05 filter.l_grid_h={0.07 * 23.094 / 314.159} transformer.x_pu=0.06 transformer.r_pu=0.2 {changes}",
            bridge);
        AtMost(0.001, (trace.Component(s => s.U, 50) - u).Magnitude, "the voltage's error");
        AtMost(0.002, (trace.Component(s => s.I, 50) - ((u - source) / beyond)).Magnitude, "the current's error");
    }

    [Theory]
    [InlineData("plant.model=switching")]
    [InlineData("stage.dead_time=on")]
    public void Dead_time_costs_its_square_wave_of_voltage_against_the_current(string plant)
    {
        Complex bridge = Complex.FromPolarCoordinates(1.1, 0.5);
        Complex ideal = OpenLoop("filter.c_pu=0", bridge).Component(s => s.I, 50);
        Complex real = OpenLoop($"filter.c_pu=0 {plant} pwm.dead_time_ns=3000", bridge).Component(s => s.I, 50);
        Complex lost = (ideal - real) * (s_line + new Complex(0.005, 0.15));
        Assert.Equal(4 / Math.PI * 2.6 * 3e-6 * 10_000, lost.Magnitude, 0.003);
        Assert.Equal(0, (lost / real).Phase, 0.1);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0)]
    public void With_the_gates_off_the_diodes_block_until_the_grid_exceeds_the_DC_voltage(double c)
    {
        AtMost(1e-9, OpenLoop($"filter.c_pu={c} plant.dc_pu=1.8", null).Max(s => s.PeakCurrent), "the blocked current");
        Assert.InRange(OpenLoop($"filter.c_pu={c} plant.dc_pu=1.5", null).Average(s => s.Power.Real), -1, -0.05);
    }

    [Fact]
    public void As_a_rectifier_it_matches_a_fine_integration_of_ideal_diodes()
    {
        // In continuous conduction each leg sits on the rail that opposes its current.
        const double Step = 1e-6;
        Complex i = 0;
        Complex fundamental = 0;
        for (int n = 0; n < 400_000; n++)
        {
            Complex source = Complex.FromPolarCoordinates(1, Math.Tau * 50 * n * Step);
            (double a, double b, double c) = SpaceVector.Phases(i);
            Complex bridge = -0.3 * SpaceVector.FromPhases(Math.Sign(a), Math.Sign(b), Math.Sign(c));
            fundamental += n >= 300_000 ? i / source / 100_000 : 0;
            i += Step * Math.Tau * 50 / 0.45 * (bridge - source - (0.105 * i));
        }

        Complex current = OpenLoop("filter.c_pu=0 plant.dc_pu=0.6", null).Component(s => s.I, 50);
        AtMost(0.01 * fundamental.Magnitude, (current - fundamental).Magnitude, "the error");
    }

    [Fact]
    public void After_a_trip_the_bridge_current_dies_out_through_the_diodes_and_stays_out()
    {
        SampleList trace = Trace("duration_s=1.5 protection.uv1_pu=0.9 protection.uv1_s=0.1 event.at_s=1 event.retained_pu=0.7");
        double at = trace.First(s => s.Flags.Trip != Trip.None).TimeS;
        Assert.True(trace.Between(at - 0.002, at).Max(s => s.PeakCurrent) > 0.5);
        AtMost(1e-9, trace.Between(at + 0.005, 2).Max(s => s.PeakCurrent), "the current left");
    }

    /// <summary>Bollen's phase voltages for a retained voltage of 0.4: phase a, then b, with c its conjugate.</summary>
    [Theory]
    [InlineData("A", 0.4, -0.2, -0.34641)]
    [InlineData("B", 0.4, -0.5, -0.86603)]
    [InlineData("C", 1, -0.5, -0.34641)]
    [InlineData("D", 0.4, -0.2, -0.86603)]
    [InlineData("E", 1, -0.2, -0.34641)]
    [InlineData("F", 0.4, -0.2, -0.69282)]
    [InlineData("G", 0.8, -0.4, -0.34641)]
    public void Dips_have_the_phase_voltages_of_their_type(string type, double a, double bReal, double bImaginary)
    {
        var source = new GridSource(Scenario($"event.type={type} event.retained_pu=0.4 event.phase_jump_deg=30"));
        for (double t = 3; t < 3.02; t += 0.001)
        {
            Complex rotor = Complex.FromPolarCoordinates(1, (Math.Tau * 50 * t) + (Math.PI / 6));
            Complex expected = SpaceVector.FromPhases(
                (a * rotor).Real, (new Complex(bReal, bImaginary) * rotor).Real, (new Complex(bReal, -bImaginary) * rotor).Real);
            Assert.InRange((source.At(t) - expected).Magnitude, 0, 1e-5);
        }

        Assert.InRange((source.At(4) - 1).Magnitude, 0, 1e-9);
    }

    [Fact]
    public void A_frequency_ramp_keeps_the_phase_continuous_and_returns()
    {
        var source = new GridSource(
            Scenario("event.kind=frequency event.at_s=1 event.duration_s=1 event.delta_hz=2 event.rate_hz_per_s=5"));
        for (double t = 0.9; t < 2.6; t += 1e-4)
        {
            double expected = 50 + Math.Clamp(5 * (t - 1), 0, 2) - Math.Clamp(5 * (t - 2), 0, 2);
            Assert.Equal(expected, (source.At(t + 1e-4) / source.At(t)).Phase / Math.Tau / 1e-4, 0.001);
        }
    }

    [Theory]
    [InlineData(5, -250)]
    [InlineData(7, 350)]
    public void Harmonics_have_their_natural_sequence(int order, double hz)
    {
        var source = new GridSource(Scenario($"event.kind=harmonic event.at_s=0 event.order={order} event.magnitude_pu=0.04"));
        List<Sample> cycle = [.. Enumerable.Range(0, 200).Select(n => new Sample { TimeS = n * 1e-4, U = source.At(n * 1e-4) })];
        Assert.Equal(0.04, cycle.Component(s => s.U, hz).Magnitude, 1e-9);
    }

    /// <summary>The last 0.1 s of 0.4, with the bridge at this phasor or with its gates off.</summary>
    internal static List<Sample> OpenLoop(string changes, Complex? bridge, Complex? line = null)
    {
        Scenario scenario = Scenario(changes);
        var plant = new PowerStage(new Circuit(scenario, line ?? s_line), 1);
        static Complex Rotor(double step) => Complex.FromPolarCoordinates(1, Math.Tau * 50 * step * 1e-4);
        Drive DriveAt(double step)
        {
            (double a, double b, double c) = SpaceVector.Phases(bridge.GetValueOrDefault() * Rotor(step) / 2.6 * 4000);
            return bridge is null
                ? default
                : new Drive((int)Math.Round(2000 + a), (int)Math.Round(2000 + b), (int)Math.Round(2000 + c), s_running);
        }

        var trace = new List<Sample>();
        for (int step = 1; step <= 4000; step++)
        {
            plant.Advance(DriveAt(step - 0.5), DriveAt(step + 0.5), Rotor(step));
            trace.Add(new Sample(step * 1e-4, plant.Terminal, plant.LineCurrent, plant.TakePeak(), 50, default));
        }

        return trace[^1000..];
    }
}
