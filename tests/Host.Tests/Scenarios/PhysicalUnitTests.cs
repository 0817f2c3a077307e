using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Scenarios;

public class PhysicalUnitTests
{
    [Theory]
    [InlineData("8 mH", "H", 0.008)]
    [InlineData("8mh", "H", 0.008)]
    [InlineData("8m", "H", 0.008)]
    [InlineData("4.7\u00A0µF", "F", 4.7e-6)]
    [InlineData("4.7 μF", "F", 4.7e-6)]
    [InlineData("50 mΩ", "ohm", 0.05)]
    [InlineData("2 Ohms", "ohm", 2.0)]
    [InlineData("-1.5 kVAr", "var", -1500.0)]
    [InlineData("2 MW", "W", 2e6)]
    [InlineData("2 mW", "W", 2e-3)]
    [InlineData("100 mV/A", "V/A", 0.1)]
    [InlineData("2 us", "ns", 2000.0)]
    [InlineData("150 ms", "s", 0.15)]
    [InlineData("0.5 pu", "pu", 0.5)]
    [InlineData("8 mF", "H", null)]
    [InlineData("8 Hz", "H", null)]
    [InlineData("4 kVA", "W", null)]
    [InlineData("4,7 uF", "F", null)]
    [InlineData("2u", "ns", null)]
    [InlineData("5k", "pu", null)]
    public void A_value_takes_a_prefix_and_its_own_unit(string text, string unit, double? expected)
    {
        double? value = Si.Parse(text, unit);
        Assert.Equal(expected, value is null ? null : Si.Round(value.Value, 12));
    }

    /// <summary>At 400 V and 10 A, 1 pu is 326.6 V and 14.14 A at the peak, 6928 W and 23.09 ohm.</summary>
    [Theory]
    [InlineData("p_ref_w=4kW", 0.577350)]
    [InlineData("q_ref_var=-2000", -0.288675)]
    [InlineData("i_max_a=12", 1.2)]
    [InlineData("r_max_ohm=2", 0.086603)]
    [InlineData("ramp_w_per_s=1000", 0.144338)]
    [InlineData("filter.l_h=8mH", 0.108828)]
    [InlineData("filter.c_f=4.7e-6", 0.034099)]
    [InlineData("r_damping_ohm=10", 0.433013)]
    [InlineData("grid.x_ohm=5", 0.216506)]
    [InlineData("grid.l_h=10mH", 0.136035)]
    [InlineData("grid.voltage_v=380", 0.95)]
    [InlineData("uv1_v=300", 0.75)]
    [InlineData("plant.dc_v=700", 2.143304)]
    [InlineData("dc_max_v=800", 2.449490)]
    [InlineData("overcurrent_peak_a=24", 1.697056)]
    [InlineData("current_v_per_a=0.25", 2.828427)]
    [InlineData("voltage_v_per_v=0.0125", 2.449490)]
    [InlineData("dc_v_per_v=0.01", 3.061862)]
    public void Each_kind_of_twin_has_its_base(string setting, double perUnit) =>
        Assert.Equal(perUnit, Simulate.Scenario(setting)[KeyTable.Lookup(setting.Split('=')[0])!.Parameter]);

    [Fact]
    public void Every_per_unit_key_has_a_twin() => Assert.Empty(
        KeyTable.Scenario.Parameters.Concat(KeyTable.Event.Parameters)
            .Where(p => p.Key.EndsWith("_pu", StringComparison.Ordinal) && Spelling.All(p).Length < 2).Select(p => p.Key));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("iso-8859-1")]
    public void A_micro_sign_reads_in_any_encoding(string encoding)
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["a.toml"], "[filter]\r\nc_f = \"4.7\u00A0µF\"\r\n", System.Text.Encoding.GetEncoding(encoding));
        Assert.Equal(0.034099, Scenario.Load(scratch["a.toml"])[Parameters.FilterC]);
    }

    [Fact]
    public void Events_take_twins_on_the_final_rating()
    {
        Scenario scenario = Simulate.Scenario(
            "event.retained_v=50 event.2.kind=setpoint event.2.p_ref_w=1kW event.at_s=500ms rating.voltage_v=200");
        Assert.Equal((0.5, 0.25), (scenario.Events[0][GridEvent.At], scenario.Events[0][GridEvent.Retained]));
        Assert.Equal(0.288675, scenario.ControlAt(3).Number(Parameters.PRef));
    }

    [Theory]
    [InlineData("grid.frequency_hz=60", 0.130594)]
    [InlineData("control.nominal_hz=60", 0.130594)]
    [InlineData("rating.current_a=20", 0.217656)]
    public void An_inductor_stays_the_same_when_the_bases_change(string change, double perUnit)
    {
        Scenario scenario = Simulate.Scenario($"filter.l_h=8mH filter.r_pu=0.01 {change}");
        Assert.Equal((perUnit, 0.01), (scenario[Parameters.FilterL], scenario[Parameters.FilterR]));
        Assert.Equal("filter.l_h = 8 mH", Units.For(scenario).Show(Parameters.FilterL, scenario.Control).ToString());
    }

    [Fact]
    public void A_later_source_replaces_either_twin_even_one_that_no_longer_fits()
    {
        Scenario file = Scenario.Parse("plant.dc_v = 700\ncontrol.p_ref_pu = 0.5");
        Scenario low = file.With("rating.voltage_v=24", "plant.dc_pu=2.5", "p_ref_w=0");
        Assert.Equal((2.5, 0), (low[Keys.Dc], low[Parameters.PRef]));
    }

    [Theory]
    [InlineData("[filter]\nl_pu = 0.1\nl_h = 0.008", "line 3: filter.l_pu (a, line 2) and filter.l_h give the same quantity")]
    [InlineData("[grid]\nx_ohm = 1\nl_h = 0.008", "grid.x_ohm (a, line 2) and grid.l_h")]
    [InlineData("[[event]]\nretained_v = 1\nretained_pu = 0.1", "event.1.retained_v (a, line 2) and event.1.retained_pu")]
    [InlineData("sensor.dc_v_per_v = 0.01\ndc_full_scale_pu = 4", "sensor.dc_v_per_v (a, line 1) and dc_full_scale_pu")]
    [InlineData("filter.l_h = 8", "filter.l_h = 8 is out of range: at a rating of 400 V, 10 A and 50 Hz it must be 1.47 mH to")]
    [InlineData("filter.l_h = '8 mF'", "filter.l_h = 8 mF is not a value in H")]
    [InlineData("filter.l_h = 8 mH", "values with a unit such as \"8 mH\", take straight double quotes")]
    [InlineData("sensor.current_v_per_a = 0", "out of range")]
    [InlineData("filter.l_mh = 8", "The nearest known name is filter.l_h")]
    [InlineData("rating.voltage_v = 24\nplant.dc_v = 700\np_ref_w = 4000", "\na, line 3: p_ref_w = 4000 is out of range")]
    [InlineData("event.retained_v = 500", "it must be 0 V to 400 V")]
    public void Bad_input_names_its_cause(string toml, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => new TestPlan(Scenario.Parse(toml, "a"))).Message);

    [Fact]
    public void One_command_line_may_not_give_both_twins()
    {
        const string Message = "control.p_ref_pu and control.p_ref_w give the same quantity";
        string[] both = ["p_ref_pu=1", "control.p_ref_w=4000"];
        Assert.Contains(Message, Assert.Throws<InputException>(() => TomlEntry.FromAssignments(both)).Message);
        IEnumerable<TomlEntry> typed = both.Select(text => TomlEntry.FromAssignment(text));
        Assert.Contains(Message, Assert.Throws<InputException>(() => ParameterFile.Of(typed)).Message);
    }

    [Theory]
    [InlineData("ua", "ua", "V", 326.599)]
    [InlineData("u_pu", "u_v", "V", 400)]
    [InlineData("dc", "dc", "V", 326.599)]
    [InlineData("i_peak_pu", "i_peak_a", "A", 14.1421)]
    [InlineData("iq_ref", "iq_ref", "A", 10)]
    [InlineData("q_pu", "q_var", "var", 6928.2)]
    [InlineData("duty_a", "duty_a", "pu", 1)]
    public void A_signal_is_scaled_by_its_name(string signal, string name, string unit, double factor)
    {
        Scaled scaled = Units.For(new ParameterSet(), UnitSystem.Si).Scale(signal);
        Assert.Equal((name, unit, factor), (scaled.Name, scaled.Unit, Si.Round(scaled.Factor, 6)));
    }
}
