using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Measures;

/// <summary>The meters on waveforms that are written down phase by phase, so that every figure is known.</summary>
public class MeterTests
{
    private const string Dip = "event.type=C event.at_s=1 event.duration_s=0.5 duration_s=2.6";

    [Theory]
    [InlineData(50, 0.001)]
    [InlineData(60, 0.001)]
    [InlineData(59.3, 0.0011)]
    public void Sequences_and_phase_peaks_are_those_of_the_phasors(double hz, double period)
    {
        // Phasors of phase a. I1 lags U1 by 60 degrees, and I2 leads U2 by 95.
        (Complex u1, Complex u2, Complex i1, Complex i2) = (Polar(0.6, 10), Polar(0.3, 40), Polar(0.7, -50), Polar(0.5, 135));
        Complex Phase(Complex one, Complex two, int k) => (one * Polar(1, -120 * k)) + (two * Polar(1, 120 * k));
        double Wave(Complex phasor, double t) => (phasor * Polar(1, 360 * hz * t)).Real;
        Figures f = Measure(
            $"{Dip} grid.frequency_hz={hz} output.period_s={period}",
            (k, t) => Wave(Phase(u1, u2, k), t), (k, t) => Wave(Phase(i1, i2, k), t));

        Sequences s = f.SequencesInEvent!;
        double[] found = [s.PositiveVoltagePu, s.ActiveCurrentPu, s.ReactiveCurrentPu, s.NegativeVoltagePu, s.NegativeCurrentPu];
        Assert.All(new[] { 0.6, 0.35, 0.35 * Math.Sqrt(3), 0.3, 0.5 }, (wanted, at) => Assert.Equal(wanted, found[at], 1e-6));
        Assert.Equal(95, s.NegativeAngleDeg!.Value, 1e-4);
        double[] peaks = [f.PhasePeaksInEvent!.APu, f.PhasePeaksInEvent.BPu, f.PhasePeaksInEvent.CPu];
        Assert.All(peaks, (peak, k) => Assert.Equal(Phase(i1, i2, k).Magnitude, peak, 0.001));
        Assert.Equal(peaks.Max(), s.LargestPhasePu, 0.001);

        // A steady negative sequence is no movement, also where a cycle is no whole number of samples.
        AtMost(0.002, f.MovementInEventPu!.Value, "the movement");
    }

    [Theory]
    [InlineData(50, 50)]
    [InlineData(60, 60)]
    [InlineData(50, 50.4)]
    public void Distortion_counts_what_the_samples_would_alias(double sourceHz, double hz)
    {
        // At the samples' 2 kHz, the 41st of 50 Hz falls on the fundamental.
        double Wave(double size, double order, int k, double t) => size * Math.Cos(order * Math.Tau * ((hz * t) - (k / 3.0)));
        PowerQuality q = Measure(
            $"duration_s=0.5 grid.frequency_hz={sourceHz}",
            (k, t) => Wave(0.9, 1, k, t) + Wave(0.045, 5, k, t),
            (k, t) => Wave(0.5, 1, k, t) + Wave(0.1, 1, -k, t) + Wave(0.03, 5, k, t) + Wave(0.04, 41, k, t)
                + (k == 0 ? 0.01 : -0.005)).QualityAtEnd!;
        Assert.Equal(100 * Math.Sqrt((0.03 * 0.03) + (0.04 * 0.04) + (2 * 0.01 * 0.01)), q.CurrentDistortionPercent, 0.03);
        Assert.Equal(5, q.VoltageDistortionPercent!.Value, 0.03);
        Assert.Equal(Math.Sqrt(2), q.DcInjectionPercent!.Value, 0.05);
        Assert.Equal(3, q.Harmonics.Single(h => h.Order == 5).CurrentPercent, 0.06);
        Assert.Equal(4, q.Harmonics.Single(h => h.Order == 41).CurrentPercent, 0.1);
    }

    [Fact]
    public void An_oscillation_between_the_orders_is_distortion()
    {
        double Wave(double size, double hz, int k, double t) => size * Math.Cos(Math.Tau * ((hz * t) - (k / 3.0)));
        PowerQuality q = Measure(
            "duration_s=0.5", (k, t) => Wave(1, 50, k, t), (k, t) => Wave(1, 50, k, t) + Wave(0.08, 825, k, t))
            .QualityAtEnd!;
        Assert.Equal(8, q.CurrentDistortionPercent, 0.01);
        Assert.Empty(q.Harmonics);
    }

    [Fact]
    public void Every_start_and_end_of_an_event_has_its_own_step_response()
    {
        // The active current follows each edge with a lag of 10, 20, 30 and 40 ms.
        double[] edges = [1, 1.5, 2, 2.5];
        double Active(double t) => 1 + edges.Select((at, n) =>
            t < at ? 0 : (n % 2 == 0 ? -0.5 : 0.5) * (1 - Math.Exp((at - t) / (0.01 * (n + 1))))).Sum();
        double Wave(int k, double t) => Math.Cos(Math.Tau * ((50 * t) - (k / 3.0)));
        IReadOnlyList<EventSteps> steps = Measure(
            "event.kind=setpoint event.p_ref_pu=0.5 event.at_s=1 event.duration_s=0.5 event.repeat=2 duration_s=3 " +
                "event.every_s=1",
            Wave, (k, t) => Active(t) * Wave(k, t)).Steps;
        Assert.Equal(edges, steps.Select(step => step.When.AtS));
        Assert.All(steps, (step, n) =>
        {
            Assert.Equal((StepSignal.ActivePower, n % 2 == 0 ? Edge.Start : Edge.End), (step.When.Main, step.When.Edge));
            Assert.Equal(0.01 * (n + 1) * Math.Log(9), step.Main()!.RiseS!.Value, 1e-4);
            Assert.Equal(0.01 * (n + 1) * Math.Log(20), step.Main()!.SettlingS!.Value, 1e-4);
            Assert.Null(step.Responses[StepSignal.ReactivePower].RiseS);
        });
    }

    [Theory]
    [InlineData(0.5, 0.39, false)]
    [InlineData(0.5, 0.41, true)]
    [InlineData(0.5, 0.71, false)]
    [InlineData(1.4, 0.89, false)]
    [InlineData(1.4, 0.91, true)]
    [InlineData(1.4, 1.59, true)]
    [InlineData(1.4, 1.61, false)]
    [InlineData(-1.4, -0.79, false)]
    [InlineData(-1.4, -0.81, true)]
    public void The_band_asks_for_no_more_than_the_rated_current(double demand, double current, bool inBand) =>
        Assert.Equal(inBand, ReactiveBand.About(demand).Holds(current));

    private static Complex Polar(double size, double degrees) =>
        Complex.FromPolarCoordinates(size, double.DegreesToRadians(degrees));

    internal static Figures Measure(string changes, Func<int, double, double> voltage, Func<int, double, double> current)
    {
        var plan = new TestPlan(Scenario(changes));
        var meter = new FullMeter(plan);
        long wanted = 0;
        for (long step = 0; step < plan.Steps; step++)
        {
            double t = step * plan.StepS;
            Complex u = SpaceVector.FromPhases(voltage(0, t), voltage(1, t), voltage(2, t));
            Complex i = SpaceVector.FromPhases(current(0, t), current(1, t), current(2, t));
            wanted = step == wanted ? meter.AddStep(step, u, i) : wanted;
            if (step % plan.SampleEvery == 0)
            {
                meter.Add(new Sample(t, u, i, 0, 50, new ConverterFlags((int)ConverterState.Running)));
            }
        }

        return meter.Read();
    }
}
