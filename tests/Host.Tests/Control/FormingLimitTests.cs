using Dcvoc.Firmware;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

/// <summary>What any law on the forming source gets at its limits, and on a dead bus.</summary>
public class FormingLimitTests
{
    private const string DeadBus = "forming.dead_bus_ramp_s=0.2 event.kind=breaker event.at_s=0";

    public static TheoryData<string> Variants => FormingTests.Variants;

    [Theory]
    [MemberData(nameof(Variants))]
    public void Far_from_the_nominal_frequency_it_gives_up_power_and_not_voltage(string variant)
    {
        double worst = 0;
        foreach ((double scr, double p, double hz) in new[] { (1.5, 1, -2.5), (10, 1, -2.5), (1.5, -0.9, 2.5), (10, -0.9, 2.5) })
        {
            Figures f = Figures(
                $"{variant} grid.scr={scr} p_ref_pu={p} duration_s=3.5 event.kind=frequency event.at_s=1.5 event.delta_hz={hz}");
            Assert.Equal(Trip.None, f.Trip);
            Assert.InRange(f.MovementAtEndPu!.Value, 0, 0.002);
            Assert.Equal(0.97 * 1.2, f.Final!.IPu, 0.005);
            Assert.InRange(f.Final.PPu / p, 1, 1.3);
            worst = Math.Max(worst, f.Before!.QPu - f.Final.QPu);
        }

        AtMost(0.15, worst, "The reactive power absorbed beyond that at the nominal frequency");
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void In_a_two_phase_fault_the_current_stays_a_sine_within_its_limit(string variant)
    {
        foreach (string fault in new[] { "grid.scr=20 event.retained_pu=0", "grid.scr=1.5 p_ref_pu=-0.9", "i_max_pu=0.8" })
        {
            var plan = new TestPlan(Scenario($"{variant} {fault} duration_s=1.6 event.at_s=1 event.duration_s=0.5 event.type=C"));
            var meter = new FullMeter(plan);
            Rig.InProcess.Run(plan, meter, TestContext.Current.CancellationToken);
            Figures f = meter.Read();
            Assert.Equal(Trip.None, f.Trip);
            AtMost(1.05, f.PhasePeaksInEvent!.LargestPu / plan.Scenario[Parameters.IMax], "The largest phase over its limit");
            AtMost(10, f.QualityInEvent!.CurrentDistortionPercent, "The distortion");
            Assert.InRange(f.SequencesInEvent!.NegativeAngleDeg!.Value, 90, 100);
        }
    }

    [Fact]
    public void In_a_sag_within_the_current_limit_droop_delivers_its_faded_set_point()
    {
        Figures f = Figures(
            "law=droop grid.scr=2 p_ref_pu=0.6 duration_s=3 event.at_s=1 event.duration_s=2 event.retained_pu=0.5");
        Assert.InRange(f.InEvent!.UPu, 0.8, 0.89);
        Assert.Equal(0.6 * Math.Pow(f.InEvent.UPu / 0.9, 6), f.InEvent.PPu, 0.003);
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void It_ramps_a_dead_bus_up_and_a_second_converter_joins(string variant)
    {
        foreach ((double load, string second) in new[] { (0, "dvoc"), (0.8, "dcvoc") })
        {
            var plan = new TestPlan(Scenario(
                $"{variant} {DeadBus} load.p_pu={load} p_ref_pu=0.4 duration_s=2.5 feeder.x_pu=0.05 feeder.r_pu=0.005 "
                + $"converter.law={second} converter.dead_bus_ramp_s=0 converter.p_ref_pu=0.3"));
            (SampleList first, SampleList other) = ([], []);
            Rig.InProcess.Run(plan, new EachConverter([first, other]), TestContext.Current.CancellationToken);
            double startS = first.Find(s => s.Flags.Switching).TimeS;
            Assert.All(
                first.Between(startS, startS + 0.15), s => Assert.InRange(s.U.Magnitude, 0, 0.12 + ((s.TimeS - startS) / 0.2)));
            AtMost(1.1, first.Max(s => s.U.Magnitude), "The highest voltage");
            Assert.Equal(1, first[^1].U.Magnitude, 0.02);
            Assert.True(first[^1].Flags.Switching && other[^1].Flags.Switching);
            Assert.InRange(other.Find(s => s.Flags.Switching).TimeS - startS, 0.1, 0.6);

            // A follower delivers its set point. Two equal droops share the lack of load.
            Assert.Equal(load > 0 ? 0.3 : -0.05, other[^1].Power.Real, 0.02);
            Assert.Equal(load, first[^1].Power.Real + other[^1].Power.Real, 0.02);
        }
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void Starting_into_a_short_circuit_trips_even_with_the_grid_trips_off(string variant)
    {
        string[] buses = [$"{DeadBus} load.p_pu=100", $"{DeadBus} load.p_pu=2", "dead_bus_ramp_s=0.05 grid.voltage_pu=0"];
        foreach (string bus in buses)
        {
            Figures f = Figures($"{variant} {bus} grid_trips=false duration_s=1.4");
            Assert.Equal(Trip.StartOverload, f.Trip);
            AtMost(1.4, f.PeakCurrentPu, "The peak current");
        }
    }

    [Fact]
    public void The_undervoltage_stages_wait_for_the_ramp_and_no_longer()
    {
        const string Tight = $"law=droop {DeadBus} dead_bus_ramp_s=1 uv1_s=0.1 load.p_pu=0.5 duration_s=2.8";
        Assert.Equal(Trip.None, Figures(Tight).Trip);
        Figures later = Figures($"{Tight} event.2.kind=load event.2.at_s=1.5 event.2.p_pu=5");
        Assert.Equal((Trip.Undervoltage, 1.6), (later.Trip, Math.Round(later.TripAtS!.Value, 1)));

        // With no voltage gain the bus never comes up.
        Assert.Equal(Trip.StartOverload, Figures($"{Tight} droop.kv=0").Trip);
    }

    [Fact]
    public void The_start_is_off_by_default_named_when_on_and_changes_nothing_on_a_live_grid()
    {
        Figures f = Figures("law=droop event.kind=breaker event.at_s=0 duration_s=3.2");
        Assert.Equal((Trip.NoGrid, null), (f.Trip, f.RunningAtS));
        Assert.Empty(Protections.Weak(Scenario("law=droop").Control));
        Assert.StartsWith(
            "forming.dead_bus_ramp_s = 0.2", Assert.Single(Protections.Weak(Scenario($"law=droop {DeadBus}").Control)));
        Assert.Equal(0, Gap(Trace("law=droop duration_s=1"), Trace("law=droop duration_s=1 dead_bus_ramp_s=0.2")));

        // A weak voltage is neither a dead bus nor a grid.
        Assert.Null(Figures("law=droop dead_bus_ramp_s=0.2 grid.voltage_pu=0.2 duration_s=1").RunningAtS);
    }

    [Theory]
    [InlineData("law=dcvoc", "needs a grid-forming law, and control.law = dcvoc follows a grid")]
    [InlineData("law=pll", "needs a grid-forming law")]
    [InlineData("law=pll_plus numeric=float", "needs a grid-forming law")]
    [InlineData("law=dvoc dead_bus_ramp_s=0.01", "is too short")]
    public void The_start_is_refused_where_it_cannot_work(string settings, string why) =>
        Assert.Contains(why, Scenario($"{DeadBus} {settings}").Refusal());
}
