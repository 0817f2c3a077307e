using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Network;

public class NetworkTests
{
    private const string Sag = "duration_s=1.6 event.at_s=1 event.duration_s=0.3 event.retained_pu=0.5 event.type=C";

    /// <summary>The one converter runs on the plant that knows no network, with the feeder as part of its line.</summary>
    [Theory]
    [InlineData(2, 0, "")]
    [InlineData(5, 0.05, "")]
    [InlineData(10, 0, "law=pll numeric=float")]
    [InlineData(3, 0, "filter.r_damping_pu=0 grid.frequency_hz=60 feedforward=0.3")]
    [InlineData(3, 0, "filter.c_pu=0")]
    [InlineData(3, 0.05, "filter.c_pu=0 p_ref_pu=-0.5")]
    [InlineData(2, 0.05, "plant.model=switching")]
    [InlineData(2, 0, "plant.model=switching filter.c_pu=0")]
    [InlineData(3, 0.05, "plant.dc_pu=1.5 plant.dc_capacitance_f=0.05 plant.dc_power_pu=0", ConverterState.Tripped)]
    [InlineData(2, 0.05, "uv1_pu=0.9 uv1_s=0.1", ConverterState.Tripped)]
    [InlineData(2, 0, "stage.drop_pu=0.02 plant.dc_capacitance_f=0.002 plant.dc_sinks=false")]
    public void Equal_converters_match_one_of_their_whole_rating(
        int count, double feeder, string changes, object? end = null)
    {
        var many = new BusTrace($"{Sag} {changes} bus.converters={count} feeder.x_pu={feeder} grid.r_ohm=0.1 grid.x_ohm=0.6");
        SampleList one = Trace(
            $"{Sag} {changes} rating.current_a={10 * count} grid.r_ohm=0.1 grid.x_ohm={0.6 + (feeder * 23.094 / count)}");
        Assert.Equal(end ?? ConverterState.Running, one[^1].Flags.State);

        // The single plant starts with no current in its capacitor, and the network in its steady state.
        AtMost(0.01, many.Max(own => own.Zip(one, (a, b) => Gap(a.U, a.I, b.U, b.I)).Skip(200).Max()), "the gap");
    }

    /// <summary>
    /// A feeder of next to nothing puts the converter on the other plant, which solves its circuit in another way.
    /// </summary>
    [Theory]
    [InlineData("stage.saturation_pu=1.5 stage.drop_pu=0.02 filter.l_grid_pu=0.05 transformer.x_pu=0.04 transformer.r_pu=0.01")]
    [InlineData("stage.saturation_pu=1.5 filter.c_pu=0")]
    [InlineData("stage.contactor=true stage.dc=off p_ref_pu=0.2")]
    [InlineData("stage.contactor=true filter.c_pu=0 stage.gate=both_off")]
    [InlineData("stage.ac=off p_ref_pu=0 law=droop")]
    [InlineData("stage.ac=shorted filter.l_grid_pu=0.1")]
    [InlineData("gate.drivers_unplugged=true")]
    [InlineData("stage.open_phase=b p_ref_pu=0.2 law=droop")]
    [InlineData("stage.open_phase=c filter.c_pu=0 stage.at_s=0 grid.voltage_pu=0.9")]
    [InlineData("stage.gate=high_off stage.gate_leg=b")]
    [InlineData("stage.gate=low_on")]
    [InlineData("stage.gate=disconnected stage.gate_leg=c")]
    [InlineData("stage.drift=currents stage.drift_gain=0.9 plant.dc_capacitance_f=0.002 plant.model=switching")]
    public void Every_key_of_the_stage_does_the_same_in_a_network(string changes)
    {
        string common = $"duration_s=0.7 stage.at_s=0.6 {changes}";
        SampleList alone = Trace($"{common} grid.r_pu=0.02");
        SampleList networked = Trace($"{common} grid.r_pu=0.0199 feeder.r_pu=0.0001");
        Assert.Equal(alone[^1].Flags, networked[^1].Flags);
        Assert.NotEqual(alone, Trace("duration_s=0.7"));
        AtMost(
            0.02 * Math.Max(1, alone.Max(s => s.PeakCurrent)),
            alone.Zip(networked, (a, b) => Math.Max((a.U - b.U).Magnitude, (a.I - b.I).Magnitude)).Skip(200).Max(),
            "the gap");
    }

    [Theory]
    [InlineData(50.0, 0.0)]
    [InlineData(50.3, 0.4)]
    public void Unequal_converters_match_the_phasor_solution(double hz, double load)
    {
        var trace = new BusTrace(
            $"duration_s=4 grid.frequency_hz={hz} grid.r_pu=0.04 grid.x_pu=0.25 load.p_pu={load} load.q_l_pu={load / 2} " +
            $"load.q_c_pu={load / 8} bank.c_pu={load / 4} bank.r_pu=1 p_ref_pu=0.8 q_ref_pu=0.1 feeder.r_pu=0.02 " +
            "feeder.x_pu=0.1 converter.current_a=4 converter.p_ref_pu=-0.5 converter.q_ref_pu=0.2 converter.feeder.x_pu=0.2 " +
            "converter.filter.c_pu=0 converter.kp=40 converter.numeric=float");
        Complex j = new(0, hz / 50);
        Complex line = 0.04 + (0.25 * j);
        Complex shunt = load + (load / 2 / j) + (load / 8 * j) + (load / 4 * j / (1 + (load / 4 * j)));
        (Complex S, Complex Feeder, double Share)[] own =
            [(new(0.8, 0.1), 0.02 + (0.1 * j), 1), (new(-0.5, 0.2), 0.02 + (0.2 * j), 0.4)];
        Complex[] u = [1, 1];
        Complex Current(int k) => Complex.Conjugate(own[k].S / u[k]);
        for (int round = 0; round < 100; round++)
        {
            Complex bus = ((1 / line) + Current(0) + (own[1].Share * Current(1))) / ((1 / line) + shunt);
            u = [bus + (own[0].Feeder * Current(0)), bus + (own[1].Feeder * Current(1))];
        }

        for (int k = 0; k < 2; k++)
        {
            List<Sample> end = trace[k].Between(3.9, 4);
            AtMost(0.002, (end.Component(s => s.U, hz) - u[k]).Magnitude, "the voltage's gap");
            AtMost(0.002, (end.Component(s => s.I, hz) - Current(k)).Magnitude, "the current's gap");
        }
    }

    /// <summary>A converter of no consequence watches the bus, which only the line feeds.</summary>
    [Theory]
    [InlineData("abc")]
    [InlineData("ag")]
    [InlineData("cg")]
    [InlineData("bc")]
    [InlineData("ab")]
    [InlineData("cag")]
    public void A_fault_gives_the_sequence_voltages_of_the_textbooks_and_then_clears(string phases)
    {
        SampleList trace = Trace(
            $"duration_s=0.7 filter.c_pu=0 dc_min_pu=3 grid.r_pu=0.1 grid.x_pu=0.2 event.kind=fault event.phases={phases} " +
            "event.at_s=0.2 event.duration_s=0.3 event.r_pu=0.15 event.x_pu=0.05");
        Complex dip = 1 - (new Complex(0.15, 0.05) / new Complex(0.25, 0.25));
        Complex positive = 1 - (dip * (phases is "abc" ? 1 : phases is "ag" or "cg" ? 1.0 / 3 : phases is "cag" ? 2.0 / 3 : 0.5));
        double negative = dip.Magnitude * (phases is "abc" ? 0 : phases.EndsWith('g') ? 1.0 / 3 : 0.5);
        List<Sample> during = trace.Between(0.4, 0.5);
        AtMost(0.003, Math.Abs(during.Component(s => s.U, 50).Magnitude - positive.Magnitude), "the positive sequence's gap");
        AtMost(0.003, Math.Abs(during.Component(s => s.U, -50).Magnitude - negative), "the negative sequence's gap");
        AtMost(0.001, trace.Between(0.52, 0.7).Max(s => Math.Abs(s.U.Magnitude - 1)), "what is left");
    }

    [Fact]
    public void An_island_with_a_matched_load_runs_on_and_one_with_too_little_trips()
    {
        // With no negative-sequence support the converter is a plain current source, so the load alone decides.
        const string Island = "duration_s=4 p_ref_pu=0.6 k_negative=0 load.q_l_pu=0.6 load.q_c_pu=0.6 " +
            "event.kind=breaker event.at_s=1.5";
        List<Sample> matched = Trace($"{Island} load.p_pu=0.6").Between(1.5, 2.5);
        AtMost(0.01, matched.Max(s => Math.Abs(s.U.Magnitude - 1)), "the voltage's change");
        Sample end = Trace($"{Island} load.p_pu=0.15")[^1];
        Assert.Equal((Trip.Overvoltage, 0), (end.Flags.Trip, Math.Round(end.U.Magnitude, 6)));
    }

    /// <summary>The load's two other phases share their line-to-line voltage, and the open one sits at their middle.</summary>
    [Theory]
    [InlineData("a", 0, 0)]
    [InlineData("c", 2, 0.1)]
    public void A_phase_lost_upstream_leaves_the_load_on_one_line_to_line_voltage(string phase, int index, double atS)
    {
        List<Sample> trace = Trace(
            "duration_s=0.3 dc_min_pu=3 filter.c_pu=0 grid.r_pu=0.1 grid.x_pu=0.3 load.p_pu=1 event.kind=breaker " +
            $"event.phases={phase} event.at_s={atS}").Between(0.2, 0.3);
        Complex Turned(Sample s) => s.U * Complex.FromPolarCoordinates(1, -Math.Tau * index / 3);
        AtMost(1e-6, trace.Max(s => Math.Abs(Turned(s).Real)), "the open phase's voltage");
        Assert.Equal(1 / new Complex(1.1, 0.3).Magnitude, 2 * trace.Component(s => Turned(s).Imaginary, 50).Magnitude, 0.001);
    }

    [Fact]
    public void The_breaker_opens_and_closes_again_and_the_load_steps()
    {
        SampleList trace = Trace(
            "duration_s=1 dc_min_pu=3 filter.c_pu=0 grid.r_pu=0.25 grid.x_pu=0 load.p_pu=1 event.kind=breaker event.at_s=0.2 " +
            "event.duration_s=0.2 event.2.kind=load event.2.at_s=0.6 event.2.duration_s=0.2 event.2.p_pu=4");
        double[] times = [0.1, 0.3, 0.5, 0.7, 0.9];
        Assert.Equal([0.8, 0, 0.8, 0.5, 0.8], times.Select(t => Math.Round(trace.Between(t, 1)[0].U.Magnitude, 3)));
    }

    [Fact]
    public void A_set_point_step_reaches_the_converter_that_it_names_in_its_own_watts()
    {
        var trace = new BusTrace(
            "duration_s=3 grid.scr=30 p_ref_pu=0.5 converter.current_a=40 event.kind=setpoint event.at_s=1 event.converter=1 " +
            "event.p_ref_w=22170 event.2.kind=setpoint event.2.at_s=1 event.2.q_ref_pu=0.1");
        AtMost(0.003, (trace[0][^1].Power - new Complex(0.5, 0.1)).Magnitude, "the first's gap");
        AtMost(0.003, (trace[1][^1].Power - new Complex(0.8, 0.1)).Magnitude, "the second's gap");
    }

    [Fact]
    public void A_device_in_lockstep_gives_the_same_traces_as_the_first_converter_in_process()
    {
        Scenario scenario = Scenario(
            "duration_s=0.6 converter.law=pll feeder.x_pu=0.05 plant.dc_capacitance_f=2mF event.kind=fault event.phases=ag " +
            "event.at_s=0.5 event.duration_s=0.05 event.2.kind=setpoint event.2.at_s=0.45 event.2.p_ref_pu=0.5");
        using var device = Served.Device();
        using var link = DeviceLink.Connect(device.Port);
        Assert.Equal<SampleList>(new BusTrace(scenario), new BusTrace(scenario, new Rig(link, Mode.Lockstep)));
        Assert.Contains("needs --mode lockstep", new TestPlan(scenario).StreamRefusal);
    }

    [Theory]
    [InlineData("[[converter]]\n[[converter]]\nlaw = 'pll'", "dcvoc dcvoc pll")]
    [InlineData("converter = [{}, { control.law = 'pll', count = 2 }]", "dcvoc dcvoc pll pll")]
    [InlineData("bus.converters = 3\n[[converter]]\n[converter.control]\nlaw = 'pll'", "dcvoc pll dcvoc")]
    [InlineData("bus.converters = 2\n[[converter]]\nlaw = 'pll'\ncount = 0", "dcvoc dcvoc")]
    [InlineData("bus.converters = 2\n[[converter]]\nlaw = 'pll'\ncount = 2", "pll pll")]
    public void Tables_add_converters_and_copies_of_the_first_fill_the_bus(string toml, string laws) => Assert.Equal(
        laws, string.Join(' ', Host.Scenarios.Scenario.Parse(toml).Converters.Select(c => LawInfo.Of(c.Control).Key)));

    [Fact]
    public void The_short_circuit_ratio_of_the_bus_counts_every_rating() => Assert.Equal(
        new Complex(0.1, 0.075), Scenario("bus.scr=2 grid.x_over_r=0.75 converter.count=2 converter.current_a=15").Line);

    [Fact]
    public void The_settings_name_what_each_converter_differs_in() => Assert.Equal(
        """[{"feeder":{"x_pu":0.1},"control":{"law":"pll"}},{}]""",
        Scenario("bus.converters=3 converter.law=pll converter.feeder.x_pu=0.1").ToJson()["converter"]!.ToJsonString());

    [Theory]
    [InlineData("converter.grid.scr=2", "all the converters share grid.scr")]
    [InlineData("converter.sample_rate_hz=20000", "all the converters share sample_rate_hz")]
    [InlineData("converter.event.at_s=1", "all the converters share event.at_s")]
    [InlineData("converter.0.kp=40", "tables are numbered from 1")]
    [InlineData("converter.kpp=40", "unknown key converter.kpp. The nearest known name is control.kp")]
    [InlineData("converter.i_max_pu=1.9", "Converter 1: --set: control.i_max_pu = 1.9 must be below")]
    [InlineData("converter.count=1.5", "whole number")]
    [InlineData("converter.count=32", "at most 32 in all")]
    [InlineData("converter.count=3 bus.converters=2", "add 3 converters, and bus.converters is 2")]
    [InlineData("event.kind=setpoint event.converter=1", "numbered from 0 to 0")]
    public void Bad_input_names_its_cause(string changes, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => new TestPlan(Scenario(changes))).Message);
}
