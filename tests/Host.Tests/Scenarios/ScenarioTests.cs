using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Tests.Scenarios;

public class ScenarioTests
{
    [Theory]
    [InlineData("[control]\n\nk_p = 3", "a.toml, line 3: unknown key control.k_p. The nearest known name is control.kp.")]
    [InlineData("retained_pu = 0.3", "The nearest known name is event.retained_pu.")]
    [InlineData("r_pu = 0.1", "r_pu could be grid.r_pu or ")]
    [InlineData("kp = 30\ncontrol.kp = 40", "line 2: control.kp is given twice")]
    [InlineData("[grid]\nx_pu = -1", "a.toml, line 2: grid.x_pu = -1 is out of range: it must be 0 to 3 pu.")]
    [InlineData("[grid]\nx_pu = inf", "out of range")]
    [InlineData("[grid]\nx_pu = nan", "is not a number")]
    [InlineData("[grid]\nx_pu = []", "line 2: grid.x_pu = [] is not a number")]
    [InlineData("[grid]\nx_pu = 0,3", "a.toml, line 2: not valid TOML")]
    [InlineData("[grid]\nx_pu = 0.3\nx_pu = 0.4", "line 3: not valid TOML")]
    [InlineData("[control]\nlvrt = \"continous\"", "it must be off, paper or continuous. The nearest is continuous.")]
    [InlineData("[control]\nphi_deg = \"left\"", "-180 to 180 deg, or auto")]
    [InlineData("[[event]]\n[[event]]\nkind = \"swell\"\nretained_pu = 0.5", "line 4: unknown key event.2.retained_pu")]
    [InlineData("[[event]]\nrepeat = 2\nevery_s = 0.5", "shorter than its every_s")]
    [InlineData("[[event]]\nkind = \"harmonic\"\norder = 5.5", "whole number")]
    [InlineData("format_version = 2", "this release reads version 1")]
    [InlineData("[control]\ni_max_pu = 1.8", "line 2: control.i_max_pu = 1.8 must be below protection.overcurrent_pu = 1.7.")]
    [InlineData("[control]\nr_max_pu = 1.2", "the margin is -0.2 pu and must be above 0. Lower control.p_ref_pu")]
    [InlineData(
        "[control]\nphi_deg = 90\np_ref_pu = -1",
        "the margin is -1.3 pu and must be above 0. Set control.phi_deg = auto")]
    [InlineData(
        "[control]\nphi_deg = 90\nlvrt = \"paper\"\np_min_pu = 0",
        "the margin is -0.3 pu and must be above 0. Raise control.p_min_pu")]
    [InlineData("control.phi_deg = 90\n[[event]]\nkind = \"setpoint\"\np_ref_pu = -1", "After the set-point step at 3 s")]
    public void Bad_input_names_its_cause(string toml, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => new TestPlan(Scenario.Parse(toml, "a.toml"))).Message);

    [Theory]
    [InlineData("[[event]]")]
    [InlineData("event = {}")]
    [InlineData("event = [{}]")]
    public void An_event_with_no_keys_is_the_default_sag(string toml) =>
        Assert.Equal([(3.0, 4.0)], new TestPlan(Scenario.Parse(toml)).Disturbances);

    [Fact]
    public void A_no_break_space_is_a_space() =>
        Assert.Equal(0.3, Scenario.Parse("[grid]\u00A0\n\u00A0x_pu\u202F=\u00A00.3\u2007# pasted")[Keys.GridX]);

    [Fact]
    public void A_key_needs_no_table_where_that_leaves_no_doubt()
    {
        Scenario scenario = new Scenario([]).With("kp=40", "scr=2");
        Assert.Equal((40, 2), (scenario[DcvocInfo.Kp], scenario[Keys.Scr]));
    }

    [Fact]
    public void An_empty_list_of_events_is_none() => Assert.Empty(Scenario.Parse("event = []").Events);

    [Fact]
    public void A_repeat_that_comes_too_late_is_named() =>
        Assert.Equal(
            ["The sag at 7 s comes after the end of the run."], new TestPlan(Scenario.Parse("event.repeat = 4")).LateEvents());

    [Fact]
    public void Every_TOML_spelling_gives_the_same_scenario()
    {
        string expected = Scenario.Parse("[grid]\nx_pu = 1.0\n[[event]]\nat_s = 2.0\ntype = \"C\"").ToJson().ToJsonString();
        Assert.Equal(expected, Scenario.Parse("\"grid\".x_pu = 1\nevent = [{ at_s = 2e0, type = 'c' }]").ToJson().ToJsonString());
        Assert.Equal(expected, Scenario.Parse("grid = { x_pu = 1 }\n[event]\nat_s = 2\ntype = \"C\"").ToJson().ToJsonString());
    }

    [Fact]
    public void The_line_may_be_given_by_its_short_circuit_ratio()
    {
        Complex line = Scenario.Parse("[grid]\nscr = 2\nx_over_r = 0.75").Line;
        Assert.Equal(new Complex(0.4, 0.3), line);
        Assert.Equal(new Complex(0.2, 0.15), Scenario.Parse("[grid]\nr_pu = 0.4\nx_pu = 0.3").With("grid.scr=4").Line);
    }

    [Theory]
    [InlineData("grid.frequency_hz=59.5", 59.5, 60)]
    [InlineData("control.nominal_hz=60", 60, 60)]
    public void The_nominal_frequency_and_the_grids_follow_each_other(string setting, double grid, double nominal)
    {
        Scenario scenario = new Scenario([]).With(setting);
        Assert.Equal((grid, nominal), (scenario[Keys.GridFrequency], scenario[Parameters.NominalHz]));
    }
}
