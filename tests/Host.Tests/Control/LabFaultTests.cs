using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

/// <summary>Open phases, drifting sensors and stuck gates, on the switching plant with noise: a sample of the surveys.</summary>
public class LabFaultTests
{
    private const string Real = "plant.model=switching stage.noise_counts=10";

    public static TheoryData<string> Laws => [.. LawInfo.Keys()];

    [Theory]
    [InlineData("stage.open_phase=a")]
    [InlineData("stage.open_phase=b stage.contactor=true law=droop")]
    [InlineData("stage.open_phase=c filter.c_pu=0 grid.voltage_pu=1.1 numeric=float")]
    [InlineData("load.p_pu=0.3 event.kind=breaker event.phases=b event.at_s=0")]
    [InlineData("event.at_s=0 event.duration_s=5 event.type=C event.retained_pu=0.05")]
    public void It_does_not_start_on_an_open_phase(string changes)
    {
        SampleList trace = Trace($"duration_s=3.1 {changes}");
        Assert.Equal(Trip.Unbalance, trace[^1].Flags.Trip);
        Assert.DoesNotContain(trace, s => s.Flags.Switching);
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void A_phase_that_opens_trips_and_is_not_over_1_4_pu_for_50_ms(string law)
    {
        foreach (string where in new[] { "scr=3 p_ref_pu=1 stage.open_phase=a", "scr=20 p_ref_pu=0.2 stage.open_phase=c" })
        {
            Watch watch = Run($"duration_s=5 law={law} stage.at_s=0.903 {where}", 0.903);
            Assert.Contains(watch.Trip, new[] { Trip.OpenPhase, Trip.Overvoltage });
            AtMost(0.05, watch.HighS, "the time from the first voltage over 1.4 pu to the last");
        }
    }

    [Theory]
    [InlineData("dcvoc")]
    [InlineData("pll")]
    public void Nor_is_one_that_is_lost_upstream_of_a_load(string law)
    {
        Watch watch = Run($"duration_s=0.9 law={law} load.p_pu=0.3 event.kind=breaker event.phases=b event.at_s=0.7", 0.7);
        Assert.Equal(Trip.Overvoltage, watch.Trip);
        AtMost(0.05, watch.HighS, "the time from the first voltage over 1.4 pu to the last");
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void Current_sensors_that_lose_gain_trip_before_the_true_current_passes_the_limit(string law)
    {
        string[] cases =
        [
            "grid.scr=1.5 stage.drift=currents",
            "grid.scr=20 stage.drift=currents plant.l_factor=0.7 stage.drift_gain=0.2 stage.drift_s=0.6",
            "grid.scr=5 stage.drift=currents pwm.dead_time_ns=3000",
            "grid.scr=5 stage.drift=ib sensor.ia_input=none",
            "grid.scr=5 stage.drift=ib sensor.ic_input=none pwm.dead_time_ns=4000 p_ref_pu=0.85 q_ref_pu=-0.5",
            "grid.scr=10 stage.drift=currents q_ref_pu=0.5 stage.gain_error=0.03 sample_rate_hz=20000 pwm.dead_time_ns=3000",
        ];
        foreach (string changes in cases)
        {
            Watch watch = Run($"duration_s=1.3 law={law} filter.l_pu=0.1 stage.at_s=0.9 {changes}", 0.9);
            Assert.Equal(Trip.SensorDrift, watch.Trip);
            AtMost(1.7, watch.Peak, "the true current");
        }
    }

    [Fact]
    public void So_do_they_at_low_power_where_the_measured_current_fades_as_the_true_one_grows()
    {
        Watch watch = Run(
            "duration_s=2.3 law=droop grid.scr=5 p_ref_pu=0.18 q_ref_pu=-0.5 filter.l_pu=0.1 pwm.dead_time_ns=4000 " +
            "stage.at_s=1 stage.drift=currents stage.drift_gain=0.1 stage.drift_s=1",
            1);
        Assert.Equal(Trip.SensorDrift, watch.Trip);
        AtMost(1.7, watch.Peak, "the true current");
    }

    [Theory]
    [InlineData("stage.gate=high_off", "SensorMismatch", 0.015)]
    [InlineData("stage.gate=low_off stage.gate_leg=b", "SensorMismatch", 0.015)]
    [InlineData("stage.gate=both_off stage.gate_leg=c", "SensorMismatch", 0.003)]
    [InlineData("stage.gate=disconnected", "SensorMismatch", 0.003)]
    [InlineData("stage.gate=low_on", "SensorMismatch", 0.003)]
    [InlineData("stage.drift=voltages", "SensorMismatch", 0.1)]
    [InlineData("stage.drift=ub sensor.uc_input=none", "SensorMismatch", 0.1)]
    [InlineData("stage.drift=dc stage.drift_gain=0.75", "SensorMismatch", 0.2)]
    [InlineData("stage.drift=ia stage.drift_gain=1 stage.drift_counts=5000", "SensorStuck", 0.12)]
    public void Each_other_fault_trips_by_name(string changes, string cause, double withinS)
    {
        Watch watch = Run($"duration_s=0.85 stage.at_s=0.6 {changes}", 0.6);
        Assert.Equal(cause, $"{watch.Trip}");
        AtMost(withinS, watch.TripS - 0.6, "the time to trip");
    }

    [Fact]
    public void Sound_converters_ride_through_sags_and_bolted_faults_with_no_trip_on_these()
    {
        var random = new Random(3);
        string Any(params string[] values) => values[random.Next(values.Length)];
        for (int seed = 0; seed < 24; seed++)
        {
            string disturbance = seed % 3 == 0
                ? $"grid.scr=1.5 event.kind=fault event.phases={Any("abc", "bc", "ag")} event.r_pu=0.001 event.x_pu=0"
                : $"{Real} grid.scr={Any("2", "10")} event.type={Any("A", "C", "D", "F")} event.retained_pu={Any("0.1", "0.6")}";
            string changes =
                $"duration_s=1 {disturbance} event.at_s={0.7 + (seed * 0.0007)} event.duration_s=0.15 stage.seed={seed} " +
                $"law={Any(LawInfo.Keys())} p_ref_pu={Any("0", "0.8")} q_ref_pu={Any("-0.3", "0.3")} stage.gain_error=0.02 " +
                $"plant.l_factor={Any("0.7", "1.3")} stage.saturation_pu=1.8 pwm.dead_time_ns={Any("1000", "4000")} " +
                "overcurrent_pu=2.9";
            Assert.True(Trace(changes)[^1].Flags.Trip == Trip.None, changes);
        }
    }

    [Fact]
    public void A_bolted_fault_that_clears_pole_by_pole_on_a_weak_grid_is_no_open_phase() => Assert.Equal(
        Trip.None,
        Trace("duration_s=1.3 law=pll_plus grid.scr=1.5 p_ref_pu=0.5 event.kind=fault event.at_s=1.0005 event.duration_s=0.135 " +
            "event.phases=bcg event.r_pu=0.001")[^1].Flags.Trip);

    [Fact]
    public void Nor_is_a_fault_to_earth_whose_clearing_raises_three_half_cycles() => Assert.Equal(
        Trip.None,
        Trace("duration_s=1.3 grid.scr=1.5 p_ref_pu=0.8 q_ref_pu=-0.3 event.kind=fault event.at_s=1.0014 " +
            "event.phases=cg event.r_pu=0.001 event.x_pu=0 pwm.dead_time_ns=4000 plant.l_factor=1.3 stage.gain_error=0.02 " +
            "event.duration_s=0.149 stage.seed=89 stage.saturation_pu=1.8")[^1].Flags.Trip);

    [Fact]
    public void An_unbalanced_current_that_dips_twice_a_cycle_is_no_drift() => Assert.Equal(
        Trip.None,
        Trace($"{Real} duration_s=1.1 stage.seed=192 stage.gain_error=0.03 plant.l_factor=0.7 filter.l_pu=0.08 law=pll_plus " +
            "filter.l_grid_pu=0.05 pwm.dead_time_ns=2000 sample_rate_hz=5000 grid.scr=15 q_ref_pu=-0.17 event.at_s=0.9035 " +
            "event.type=D event.retained_pu=0.22 event.phase_jump_deg=14")[^1].Flags.Trip);

    [Fact]
    public void Nor_is_the_end_of_a_sag_with_gain_errors_of_3_percent() => Assert.Equal(
        Trip.None,
        Trace($"{Real} duration_s=1.5 stage.seed=458 stage.gain_error=0.03 stage.saturation_pu=1.7 plant.l_factor=1.3 law=dvoc " +
            "filter.l_pu=0.1 filter.c_pu=0 pwm.dead_time_ns=500 sample_rate_hz=5000 grid.scr=3.2 grid.x_over_r=7.5 " +
            "q_ref_pu=-0.44 event.at_s=0.9693 event.duration_s=0.3 event.type=G event.retained_pu=0.13")[^1].Flags.Trip);

    [Theory]
    [InlineData("plant.l_factor=0.7 stage.seed=308 stage.gain_error=0.03 stage.saturation_pu=2 event.phase_jump_deg=22")]
    [InlineData("plant.l_factor=1.3 filter.l_pu=0.05 sample_rate_hz=20000 q_ref_pu=0.4 event.return_s=0.4")]
    public void Nor_is_a_long_dead_time_in_an_unbalanced_sag(string changes) => Assert.Equal(
        Trip.None,
        Trace("duration_s=2.5 filter.l_pu=0.1 pwm.dead_time_ns=4000 grid.scr=4 event.at_s=0.9 event.duration_s=0.9 " +
            $"event.type=D event.retained_pu=0.15 overcurrent_pu=2 {changes}")[^1].Flags.Trip);

    [Theory]
    [InlineData(5000, true)]
    [InlineData(8000, false)]
    public void The_check_warns_of_a_filter_whose_ripple_distorts_a_weak_grid_until_it_trips(int rateHz, bool warned)
    {
        string changes = $"{Real} duration_s=0.6 law=pll grid.scr=1.62 grid.x_over_r=4.5 p_ref_pu=0 q_ref_pu=0.34 " +
            $"filter.l_pu=0.08 plant.l_factor=0.7 filter.c_pu=0.027 filter.l_grid_pu=0.05 sample_rate_hz={rateHz}";
        Assert.Equal(warned ? Trip.Overvoltage : Trip.None, Trace(changes)[^1].Flags.Trip);
        Assert.Equal(warned, new Check(Scenario(changes)).Warnings.Any(warning => warning.Contains("resonate at 1286 Hz")));
    }

    [Fact]
    public void Nor_is_a_quick_step_through_a_large_inductor_that_is_30_percent_larger_still() => Assert.All(
        Enumerable.Range(0, 4),
        late => Assert.Equal(
            Trip.None,
            Trace("duration_s=0.8 filter.l_pu=0.4 plant.l_factor=1.3 plant.dc_pu=3 grid.scr=10 p_ref_pu=0 ramp_pu_per_s=25 " +
                $"event.kind=setpoint event.p_ref_pu=1 event.at_s={0.6 + (late * 0.0025)}")[^1].Flags.Trip));

    private static Watch Run(string changes, double faultS)
    {
        var plan = new TestPlan(Scenario($"{Real} {changes}"));
        var watch = new Watch(plan.StepS, faultS);
        Rig.InProcess.Run(plan, watch, TestContext.Current.CancellationToken);
        Assert.True(watch.Trip == Trip.None || watch.TripS >= faultS, $"It trips before the fault: {changes}");
        return watch;
    }

    private sealed class Watch(double stepS, double fromS) : ISampleSink
    {
        private double? _firstHighS;

        public Trip Trip { get; private set; }

        public double TripS { get; private set; }

        public double Peak { get; private set; }

        /// <summary>From the first step with a phase over 1.4 pu to the last.</summary>
        public double HighS { get; private set; }

        public void Add(in Sample sample)
        {
            Peak = Math.Max(Peak, sample.PeakCurrent);
            (Trip, TripS) = Trip == Trip.None ? (sample.Flags.Trip, sample.TimeS) : (Trip, TripS);
        }

        public long AddStep(long step, Complex u, Complex i)
        {
            if (step * stepS > fromS && SpaceVector.LargestPhase(u) > 1.4)
            {
                HighS = (step * stepS) - (_firstHighS ??= step * stepS);
            }

            return step + 1;
        }
    }
}
