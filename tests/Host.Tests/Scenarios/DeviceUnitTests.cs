using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Tests.Scenarios;

/// <summary>A set of parameters, as a device holds it, through one <c>dcvoc set</c> after another.</summary>
public class DeviceUnitTests
{
    [Fact]
    public void What_was_given_physically_stays_so_and_the_rest_keeps_its_per_unit_value()
    {
        ParameterSet set = After("l_h=8mH filter.r_pu=0.01 p_ref_w=2kW current_v_per_a=0.25", "nominal_hz=60", "current_a=12");
        Assert.Equal(
            ["filter.l_h = 8 mH", "filter.r_pu = 0.01", "control.p_ref_w = 2000 W", "sensor.current_v_per_a = 0.25 V/A"],
            new[] { Parameters.FilterL, Parameters.FilterR, Parameters.PRef, Parameters.CurrentScale }
                .Select(p => new Shown(PhysicalMarks.Given(set, p), set.Get(p), Bases.Of(set)).ToString()));
        Assert.Equal(120 * Math.PI * 0.008 / (400 / Math.Sqrt(3) / 12), set.Number(Parameters.FilterL), 1e-6);
    }

    /// <summary>Devices store these bits. A new parameter with a twin must come after them, and then be added here.</summary>
    [Fact]
    public void Each_stored_bit_keeps_its_parameter() => Assert.Equal(
        "2 3 7 8 13 14 15 25 26 27 28 32 33 34 36 37 38 44 46 48 50 52 54 61 62 63 67 131 133 134",
        string.Join(' ', PhysicalMarks.Bits.Select(p => p.Id).TakeWhile(id => id < 200)));

    [Fact]
    public void A_gain_follows_the_range_of_the_ADC() =>
        Assert.Equal(1.414214, After("current_v_per_a=0.25", "adc_range_v=5").Number(Parameters.CurrentScale));

    [Fact]
    public void Many_changes_of_the_rating_lose_no_digit()
    {
        const string Hardware = "l_h=8.2mH r_ohm=0.047 c_f=4.7uF dc_max_v=815";
        string[] ratings = [.. Enumerable.Range(0, 40).Select(n => $"voltage_v={380 + n} current_a={9 + (n % 7 * 0.3)}")];
        Assert.Empty(ParameterFile.Differences(After(Hardware), After([Hardware, .. ratings, "voltage_v=400 current_a=10"])));
    }

    [Fact]
    public void A_value_given_in_per_unit_again_stops_following() =>
        Assert.Equal(0.1, After("l_h=8mH", "l_pu=0.1", "nominal_hz=60").Number(Parameters.FilterL));

    [Fact]
    public void A_set_in_per_unit_changes_only_its_rating_and_is_told_what_it_now_means()
    {
        Assert.Equal([(Parameters.NominalHz, 60_000_000L)], Typed("nominal_hz=60").ChangesTo(new ParameterSet()));
        Assert.Contains("filter.l_h = 9.1888 mH (was 11.0266 mH)", Typed("nominal_hz=60").Drift(new ParameterSet()));
        Assert.Null(Typed("kp=40").Drift(new ParameterSet()));
    }

    [Fact]
    public void A_rating_that_the_values_do_not_fit_names_them_all_and_can_come_with_new_ones()
    {
        const string Before = "p_ref_w=4kW dc_max_v=800";
        string message = Assert.Throws<InputException>(() => After(Before, "voltage_v=24")).Message;
        Assert.Contains("control.p_ref_w = 4000 W is out of range: at a rating of 24 V, 10 A and 50 Hz", message);
        Assert.Contains("protection.dc_max_v = 800 V is out of range", message);
        Assert.Equal(3.061862, After(Before, "p_ref_w=0 dc_max_v=60 voltage_v=24").Number(Parameters.DcMax));
    }

    [Fact]
    public void A_written_file_keeps_each_key_as_it_was_given()
    {
        ParameterSet set = After("l_h=8mH i_max_a=12 current_a=11");
        string toml = ParameterFile.Format(set);
        Assert.Contains("l_h = \"8 mH\"", toml);
        Assert.Contains("p_ref_pu = 1 ", toml);
        Assert.DoesNotContain(Parameters.PhysicalKeys.Key.Split('.')[1], toml);
        ParameterSet read = ParameterFile.Parse(toml, "file").Over(After("p_ref_w=1kW voltage_v=230"));
        Assert.Equal(Parameters.All.Select(set.Get), Parameters.All.Select(read.Get));
    }

    [Fact]
    public void A_converter_file_gives_a_device_what_it_gives_a_run()
    {
        const string Toml = "grid.frequency_hz = 60\nplant.dc_v = 700\nfilter.l_h = '8 mH'\n[[converter]]\nlaw = 'pll'";
        var file = ParameterFile.Parse(Toml, "file");
        Assert.Equal(Parameters.All.Select(Scenario.Parse(Toml).Control.Get), Parameters.All.Select(file.Over(new()).Get));
        Assert.Equal(["grid.frequency_hz", "plant.dc_v", "converter.1.law"], file.Skipped);
    }

    [Fact]
    public void A_refusal_shows_what_was_given() => Assert.Contains(
        "control.i_max_pu = 1.8 (control.i_max_a = 18 A) must be below", new Scenario([]).With("i_max_a=18").Refusal());

    private static ParameterFile Typed(string line) => ParameterFile.Of(TomlEntry.FromAssignments(line.Split(' '), "set"));

    private static ParameterSet After(params string[] commands) =>
        commands.Aggregate(new ParameterSet(), (set, line) => Typed(line).Over(set));
}
