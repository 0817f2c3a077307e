using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using MathNet.Numerics.Statistics;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Plant;

/// <summary>The awkward parts of the simulated stage.</summary>
public class StageTests
{
    private static readonly ConverterFlags s_running = new((int)ConverterState.Running);

    [Theory]
    [InlineData("", 3000, 1500, 400)]
    [InlineData("stage.delay_us=24 control.sample_rate_hz=20000", 1900, 700, 100)]
    [InlineData("stage.delay_us=5 filter.l_pu=0.05", 2100, 3900, 600)]
    public void The_filtered_ripple_matches_a_filter_integrated_tick_by_tick(string changes, int a, int b, int c)
    {
        Scenario scenario = Scenario(changes);
        int peak = scenario.Control.PwmPeak;
        double corner = Math.Sqrt(2) / RippleFilter.FilterDelayS(scenario);
        int end = (20 * peak) + (int)Math.Round(Sensing.ConversionDelayS(scenario.Control) * 80e6);
        var drive = new Drive(a, b, c, s_running);
        Complex ripple = 0, seen = 0, rate = 0;
        for (int tick = 0; tick < end; tick++)
        {
            double counter = peak - Math.Abs((tick % (2 * peak)) + 0.5 - peak);
            Complex legs = SpaceVector.FromPhases(counter < a ? 1 : 0, counter < b ? 1 : 0, counter < c ? 1 : 0);
            ripple += 2.6 * (legs - drive.Mean(1.0 / peak)) * Math.Tau * 50 / scenario[Parameters.FilterL] / 80e6;
            rate += ((corner * corner * (ripple - seen)) - (Math.Sqrt(2) * corner * rate)) / 80e6;
            seen += rate / 80e6;
        }

        AtMost(2e-4, (new RippleFilter(scenario).Error(drive, 2.6) - seen).Magnitude, $"the error in {seen.Magnitude:0.####}");
    }

    [Fact]
    public void Drops_and_saturation_match_a_fine_integration_of_three_inductors()
    {
        const double Step = 1e-6;
        double[] i = new double[3];
        Complex expected = 0;
        double peak = 0;
        for (int n = 0; n < 400_000; n++)
        {
            Complex rotor = Complex.FromPolarCoordinates(1, Math.Tau * 50 * n * Step);
            (double a, double b, double c) = SpaceVector.Phases(new Complex(0.05, 0.25) * rotor);
            double[] push = [.. new[] { a, b, c }.Select((v, k) => v - (0.03 * Math.Sign(i[k])) - (0.025 * i[k]))];
            double[] x = [.. i.Select(current => 0.05 + (0.15 * Math.Max(1 / (1 + Math.Pow(current / 1.2, 4)), 0.25)))];
            double star = push.Zip(x, (v, l) => v / l).Sum() / x.Sum(l => 1 / l);
            i = [.. i.Select((current, k) => current + (Step * Math.Tau * 50 * (push[k] - star) / x[k]))];
            expected += n >= 300_000 ? SpaceVector.FromPhases(i[0], i[1], i[2]) / rotor / 100_000 : 0;
            peak = n >= 300_000 ? Math.Max(peak, i[0]) : 0;
        }

        List<Sample> trace = PlantTests.OpenLoop(
            "filter.c_pu=0 stage.drop_pu=0.03 stage.saturation_pu=1.2", new Complex(1.05, 0.25), new Complex(0.02, 0.05));
        Assert.True(expected.Magnitude > 1.3, "Unsaturated, the current would be under 1.27 pu.");
        AtMost(0.01, (trace.Component(s => s.I, 50) - expected).Magnitude, "the current's error");
        Assert.Equal(peak, trace.Max(s => s.PeakCurrent), 0.02);
    }

    [Fact]
    public void Off_the_line_the_capacitors_keep_their_charge_and_bleed_with_their_time_constant()
    {
        List<Sample> trace = PlantTests.OpenLoop("stage.ac=off stage.at_s=0.1 stage.bleed_s=0.25", null);
        Assert.Equal(Math.Exp(-0.3 / 0.25), trace[^1].U.Magnitude, 0.01);
        Assert.Equal(trace[0].U.Phase, trace[^1].U.Phase, 1e-6);
    }

    [Theory]
    [InlineData("stage.ac=off", 0.1 / (1 - (0.15 * 0.05)), 0)]
    [InlineData("stage.ac=off filter.c_pu=0 plant.model=switching pwm.dead_time_ns=100", 0.1, 0)]
    [InlineData("stage.ac=shorted", 0.0014, 0.1 / 0.1505)]
    public void Open_terminals_follow_the_bridge_and_shorted_ones_leave_only_the_inductor(string changes, double u, double i)
    {
        List<Sample> trace = PlantTests.OpenLoop(changes, 0.1);
        Assert.Equal(u, trace.Component(s => s.U, 50).Magnitude, 0.004);
        Assert.Equal(i, trace.Component(s => s.I, 50).Magnitude, 0.004);
    }

    /// <summary>Two phases then carry one current, which their line-to-line voltages drive through both in series.</summary>
    [Theory]
    [InlineData("stage.open_phase=a")]
    [InlineData("stage.open_phase=a plant.model=switching pwm.dead_time_ns=100")]
    [InlineData("stage.gate=disconnected")]
    public void With_a_phase_open_the_current_is_that_of_a_single_phase_circuit(string changes)
    {
        Complex bridge = Complex.FromPolarCoordinates(1.05, 0.3);
        Complex lineToLine = new(0, -Math.Sqrt(3));
        Complex expected = (bridge - 1) * lineToLine / (2 * new Complex(0.105, 0.45));
        List<Sample> trace = PlantTests.OpenLoop($"filter.c_pu=0 stage.at_s=0.1 {changes}", bridge);
        AtMost(0.002, trace.Max(s => Math.Abs(s.I.Real)), "the open phase's current");
        AtMost(0.008, ((2 * trace.Component(s => SpaceVector.Phases(s.I).B, 50)) - expected).Magnitude, "the others' error");
    }

    [Fact]
    public void A_fitted_contactor_closes_on_arming_and_a_link_with_no_supply_trips()
    {
        SampleList trace = Trace("duration_s=1.2 stage.contactor=true stage.dc=off stage.at_s=1");
        Assert.Equal(0, trace.Between(0, 0.019).Max(s => s.U.Magnitude));
        Assert.Equal(1, trace.Between(0.9, 1)[^1].Power.Real, 0.02);
        Assert.Equal(Trip.DcUndervoltage, trace[^1].Flags.Trip);
        AtMost(0.001, trace[^1].I.Magnitude, "the line current once the contactor has opened");
    }

    [Theory]
    [InlineData("", new[] { 1000, 366, -1366, 2000, -1000, -1000, 8192 })]
    [InlineData("stage.voltage_sensors=swapped stage.current_sensors=dead", new[] { 1000, -1366, 366, 0, 0, 0, 8192 })]
    [InlineData("stage.current_sensors=reversed stage.dc_sensor=frozen", new[] { 1000, 366, -1366, -2000, 1000, 1000, 16384 })]
    [InlineData("stage.input1=-ia stage.input4=none stage.input7=ub", new[] { -2000, 366, -1366, 0, -1000, -1000, 366 })]
    [InlineData("stage.drift=currents stage.drift_s=0.0002", new[] { 1000, 366, -1366, 1500, -750, -750, 8192 })]
    [InlineData("stage.drift=ub stage.drift_s=0 stage.drift_counts=17", new[] { 1000, 200, -1366, 2000, -1000, -1000, 8192 })]
    public void Faults_and_miswirings_begin_at_their_time(string changes, int[] expected)
    {
        var sensors = new Sensors(Scenario($"stage.at_s=0.0002 {changes}"));
        short[] adc = new short[8];
        void Convert(double dc) => sensors.Convert(new Complex(1000, 1000) * 2.5 / 32768, 2000 * 3.0 / 32768, dc, adc);
        Convert(2);
        Convert(2);
        Assert.Equal([1000, 366, -1366, 2000, -1000, -1000, 16384], adc[..7]);
        Convert(1);
        Assert.Equal(expected, adc[..7].Select(count => (int)count));
    }

    [Fact]
    public void Noise_and_gain_errors_have_their_stated_size_and_follow_the_seed()
    {
        double[] Samples(int seed)
        {
            var sensors = new Sensors(Scenario($"stage.noise_counts=10 stage.gain_error=0.03 stage.seed={seed}"));
            short[] adc = new short[8];
            return [.. Enumerable.Range(0, 1000).Select(_ =>
            {
                sensors.Convert(0, 0, 2, adc);
                return (double)adc[Adc.Dc];
            })];
        }

        Assert.Equal(Samples(1), Samples(1));
        Assert.Equal(10, Samples(1).StandardDeviation(), 0.7);
        Assert.InRange(Enumerable.Range(1, 20).Max(seed => Math.Abs((Samples(seed).Mean() / 16384) - 1)), 0.02, 0.0301);
    }
}
