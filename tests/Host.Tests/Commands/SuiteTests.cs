using System.Xml.Linq;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;
using Dcvoc.Host.Tests.Support;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.Commands;

public sealed class SuiteTests : IDisposable
{
    private static readonly string s_sample =
        Path.Combine(Needs.RepositoryRoot, "tests", "Host.Tests", "Samples", "v1", "suite.toml");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_version_1_list_passes_on_a_port_and_a_detuned_controller_fails_it()
    {
        using var device = Served.Device();
        Assert.Equal(0, Shell.Dcvoc("suite", s_sample, "--port", device.Port, "--out", _scratch.Folder).ExitCode);
        Assert.Empty(XDocument.Load(_scratch["junit.xml"]).Descendants("failure"));

        string[] detuned = ["--set", "control.law=pll", "--set", "control.kp=8"];
        Assert.Equal(1, Shell.Dcvoc(["suite", s_sample, .. detuned, "--out", _scratch.Folder]).ExitCode);
        XElement failure = XDocument.Load(_scratch["junit.xml"]).Descendants("failure").First();
        Assert.Equal("Sag <b>&</b> back", (string)failure.Parent!.Attribute("name")!);
        Assert.Contains("rise time", (string)failure.Attribute("message")!);
        string page = File.ReadAllText(_scratch["report.html"]);
        Assert.Contains("Sag &lt;b&gt;&amp;&lt;/b&gt; back: FAILED", page);
    }

    [Theory]
    [InlineData("ieee2800")]
    [InlineData("ieee1547")]
    [InlineData("german")]
    public void The_default_controller_passes_each_built_in_list(string list)
    {
        TestList tests = TestList.Load(list, []);
        Assert.Empty(tests.Warnings);
        Assert.All(tests.Tests, test => Assert.Equal("", Run(test).Failures));
    }

    [Theory]
    [InlineData("limits.peak_current_pu = 0.9", "peak current")]
    [InlineData("limits.phase_current_pu = 0.5", "phase current")]
    [InlineData("limits.stays_connected = false", "connection")]
    [InlineData("protection.uv1_s = 0.1", "connection")]
    [InlineData("limits.band_below_pu = 0.1\ncontrol.k_l = 0.5", "reactive current")]
    [InlineData("limits.settling_s = 0.06\ncontrol.k_l = 0.5", "settling time")]
    [InlineData("protection.uv1_s = 0.1\nlimits = { stays_connected = false, trips_on = \"frequency\" }", "connection")]
    [InlineData("protection.uv1_s = 0.1\nlimits = { stays_connected = false, trip_s = 0.1 }", "trip time")]
    [InlineData("limits.band_entry_s = 0.001", "time to the band")]
    [InlineData("limits.phase_current_a = 3", "phase current")]
    [InlineData("limits.distortion_percent = 0.5\nstage.noise_counts = 400", "distortion")]
    [InlineData("limits.recovery_s = 0.001", "power recovery")]
    public void Each_limit_can_fail_alone(string keys, string check) =>
        Assert.Equal(check, Assert.Single(Run(One(keys)).Checks, c => !c.Passed).Name);

    [Theory]
    [InlineData("limits = { negative_gain = 10, negative_band_pu = 0.1 }", "negative-sequence current")]
    [InlineData("limits = { negative_angle_min_deg = -10, negative_angle_max_deg = -9 }", "negative-sequence angle")]
    public void Each_limit_of_the_negative_sequence_can_fail_alone(string keys, string check)
    {
        SuiteTest test = One($"control.p_ref_pu = 0.3\n{keys}", "type = \"C\", retained_pu = 0.8");
        Assert.Equal(check, Assert.Single(Run(test).Checks, c => !c.Passed).Name);
    }

    [Fact]
    public void Distortion_passes_where_it_is_measured_and_fails_in_a_stream_where_it_is_not()
    {
        SuiteTest test = One("duration_s = 1.7\nlimits = { distortion_percent = 50, dc_injection_percent = 5 }");
        Assert.True(Run(test).Passed);
        using var device = new HostedDevice();
        using DeviceLink link = device.Connect();
        Judgement streamed = Run(test, new Rig(link, Mode.Stream));
        Assert.Equal(["not measured", "not measured"], streamed.Checks.Where(c => !c.Passed).Select(c => c.Measured));
    }

    [Fact]
    public void A_converters_file_serves_a_list_and_an_earlier_report_is_kept()
    {
        string list =
            _scratch.Write("list.toml", "[[test]]\nevent = { at_s = 0.6, duration_s = 0.1 }\nlimits.peak_current_a = 5\n");
        string converter = _scratch.Write("converter.toml", "[rating]\ncurrent_a = 2\n[plant]\ndc_v = 800\n[[event]]\n");
        _scratch.Write("junit.xml", "old");
        ShellResult result = Shell.Dcvoc("suite", list, converter, "--out", _scratch.Folder);
        Assert.Equal(0, result.ExitCode);
        Assert.Contains("converter.toml are not run", result.Error);
        Assert.Matches(@"peak current: [0-9.]+ A, limit 5 A", File.ReadAllText(_scratch["junit.xml"]));
        Assert.Equal("old", File.ReadAllText(_scratch["earlier/1/junit.xml"]));
    }

    [Fact]
    public void The_rise_time_of_a_first_order_response_is_its_closed_form()
    {
        // On a stiff grid the baseline's reactive current is a lag of 1/20 s, behind the voltage estimate's few milliseconds.
        SuiteTest test = One("limits.rise_s = 1\ngrid.scr = 500\ncontrol.law = \"pll\"\ncontrol.kp = 20\ncontrol.k_plli = 0");
        Assert.InRange(Run(test).Checks.Single(c => c.Name == "rise time").Value - (Math.Log(10) / 20), 0, 0.008);
    }

    [Theory]
    [InlineData("event.at_s = 3\nduration_s = 2", "The sag at 3 s comes after the end")]
    [InlineData("event.duration_s = 0.03\nlimits.phase_current_pu = 0.1", "lasts over 0.0405 s")]
    [InlineData("event = { at_s = 1.5001, duration_s = 0.0002 }\nlimits.rise_s = 0", "lasts over 0.0005 s")]
    [InlineData("limits.stays_connected = false", "needs an event")]
    [InlineData("event.at_s = 1\nlimits.negative_band_pu = 0.1", "needs an unbalanced event")]
    [InlineData("duration_s = 100000", "at most 2500 s")]
    public void A_test_that_cannot_be_judged_is_refused(string keys, string message)
    {
        string path = _scratch.Write("list.toml", $"[[test]]\n{keys}\n");
        Assert.Contains(message, Assert.Throws<InputException>(() => TestList.Load(path, [])).Message);
    }

    [Fact]
    public void A_folder_that_cannot_be_written_is_found_before_the_first_test()
    {
        ShellResult result = Shell.Dcvoc("suite", s_sample, "--out", _scratch.Write("file", ""));
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
    }

    [Fact]
    public void A_wrong_limit_names_its_line() =>
        Assert.EndsWith(
            "line 3: unknown key limits.rize_s. The nearest known name is rise_s.",
            Assert.Throws<InputException>(() => One("limits.rize_s = 1")).Message, StringComparison.Ordinal);

    [Fact]
    public void A_users_nominal_frequency_moves_the_list_to_it()
    {
        TomlEntry nominal = TomlEntry.FromAssignment("control.nominal_hz=50");
        Assert.All(TestList.Load("ieee2800", [nominal]).Tests, test => Assert.Equal(50, test.Plan.Scenario[Keys.GridFrequency]));
    }

    private static Judgement Run(SuiteTest test, Rig? rig = null) =>
        Judge.Run(test, rig ?? Rig.InProcess, UnitSystem.Pu, TestContext.Current.CancellationToken);

    private SuiteTest One(string keys, string sag = "retained_pu = 0.5")
    {
        string path = _scratch.Write("list.toml", $"[[test]]\nevent = {{ at_s = 1.5, {sag} }}\n{keys}\n");
        return TestList.Load(path, []).Tests[0];
    }
}
