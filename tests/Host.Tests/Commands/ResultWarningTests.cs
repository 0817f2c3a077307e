using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;
using Dcvoc.Host.Sweeps;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Commands;

/// <summary>
/// Results that could mislead: tests of nothing, old files among new ones, and input that may have been misread.
/// </summary>
public sealed class ResultWarningTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("event.kind=phase_jump", "phase_jump_deg is 0")]
    [InlineData("event.retained_pu=1", "retained_pu is 1")]
    [InlineData("event.kind=swell event.voltage_pu=1", "voltage_pu is 1")]
    [InlineData("event.kind=frequency event.delta_hz=0", "delta_hz is 0")]
    [InlineData("event.kind=harmonic event.order=9", "multiple of 3")]
    [InlineData("event.kind=impedance", "the line stays")]
    [InlineData("event.kind=setpoint event.p_ref_pu=1", "the set points stay")]
    [InlineData("load.p_pu=1 event.kind=load", "the load stays")]
    [InlineData("load.p_pu=1 event.kind=breaker event.at_s=2 event.2.kind=sag", "the breaker")]
    [InlineData("event.duration_s=0.0001 control.sample_rate_hz=7000", "shorter than a control step")]
    [InlineData("event.at_s=7", "after the end")]
    public void An_event_that_changes_nothing_is_named(string changes, string reason) =>
        Assert.Contains(reason, Assert.Single(Caveats.OfPlan(new TestPlan(Scenario(changes)))));

    [Theory]
    [InlineData("duration_s=0.2", "never started")]
    [InlineData("duration_s=1", "needs duration_s = 1.2")]
    [InlineData("duration_s=2 event.at_s=1.1 event.duration_s=0.2", "needs duration_s = 2.3")]
    [InlineData("duration_s=2 event.at_s=0.6 event.duration_s=0.2", "1 s before the first event")]
    [InlineData("duration_s=1.5 event.at_s=0.05 event.duration_s=0.05", "over before the converter starts")]
    [InlineData("duration_s=1.3", null)]
    [InlineData("duration_s=2.3 event.at_s=1.1 event.duration_s=0.2", null)]
    [InlineData("duration_s=2.2 event.kind=phase_jump event.phase_jump_deg=10 event.at_s=1.1", null)]
    public void A_run_too_short_to_judge_says_how_long_it_must_be(string changes, string? advice)
    {
        var plan = new TestPlan(Scenario(changes));
        string warnings = string.Join(' ', Caveats.OfPlan(plan).Concat(Caveats.OfRun(plan, Figures(changes))));
        Assert.True(advice is null ? warnings == "" : warnings.Contains(advice), warnings);
    }

    [Fact]
    public void A_run_warns_everywhere_and_a_second_one_keeps_the_first_apart()
    {
        string[] run = ["run", "--set", "duration_s=0.6", "--out", _scratch.Folder];
        ShellResult first = Shell.Dcvoc(
            [.. run, "--set", "event.kind=phase_jump", "--set", "event.at_s=0.5", "--export", "mat", "--export", "svg"]);
        Assert.Equal(0, first.ExitCode);
        string[] places = [first.Error, File.ReadAllText(_scratch["summary.json"]), File.ReadAllText(_scratch["report.html"])];
        Assert.All(places, text => Assert.Matches("(?s)tests nothing.*too short to judge", text));

        byte[] mat = File.ReadAllBytes(_scratch["trace.mat"]);
        _scratch.Write("notes.txt", "mine");
        Assert.Contains($"now in {Path.Combine(_scratch["earlier"], "1")}", Shell.Dcvoc(run).Error);
        Assert.Equal(["notes.txt", "report.html", "scenario.toml", "summary.json", "trace.csv"], Listed(_scratch.Folder));
        Assert.Equal(mat, File.ReadAllBytes(_scratch["earlier/1/trace.mat"]));
        Assert.Contains("plot-active-power.svg", Listed(_scratch["earlier/1"]));
    }

    [Fact]
    public void Earlier_files_take_the_next_number_and_stay_together()
    {
        string[] names = [_scratch["step.cfg"], _scratch["step.dat"], _scratch["step.cfg.json"]];
        Assert.Null(EarlierResults.KeepFiles(names));
        Array.ForEach(["step.cfg", "step.cfg.json", "step.1.dat"], name => _scratch.Write(name, name));
        Assert.EndsWith("step.2.cfg.", EarlierResults.KeepFiles(names));
        Assert.Equal(["step.1.dat", "step.2.cfg", "step.2.cfg.json"], Listed(_scratch.Folder));

        Directory.CreateDirectory(_scratch["earlier/7"]);
        EarlierResults.KeepFolder(_scratch.Folder, "*.cfg", "step.2.*");
        Assert.Equal(["step.2.cfg", "step.2.cfg.json"], Listed(_scratch["earlier/8"]));
    }

    [Fact]
    public void A_sweep_of_a_file_with_no_event_finds_the_trips_in_the_standard_sag()
    {
        // It trips in any sag, and at no other time. The folder holds another command's report.
        string file = _scratch.Write("converter.toml", "[protection]\nuv1_s = 0.1\n[plant]\ndc_v = 800\n");
        _scratch.Write("report.html", "another");
        ShellResult result = Shell.Dcvoc("sweep", file, "--axis", "grid.scr=3,5", "--laws", "dcvoc", "--out", _scratch.Folder);
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("has no event, so each point gets the standard sag", result.Error);
        Assert.Equal(2, (int)JsonNode.Parse(File.ReadAllText(_scratch["summary.json"]))!["laws"]![0]!["tripped"]!);
        Assert.EndsWith(",i_peak_a,u_v,reactive_current_a,demand_a,phase_peak_a,negative_current_a,negative_demand_a",
            File.ReadLines(_scratch["sweep.csv"]).First(), StringComparison.Ordinal);
        Assert.Equal("another", File.ReadAllText(_scratch["earlier/1/report.html"]));
    }

    [Theory]
    [InlineData("duration_s=1.3", "grid.scr=3,5", "This sweep has no event")]
    [InlineData(
        "duration_s=1.3 event.kind=phase_jump event.at_s=0.5", "event.phase_jump_deg=0,10", "1 of 2 runs have an event with no")]
    [InlineData("duration_s=1.3", "baseline.pll_kp=10,20", "baseline.pll_kp changes nothing for dcvoc")]
    public void A_sweep_says_what_it_did_not_test(string settings, string axis, string warning)
    {
        var sweep = new Sweep(new SweepPlan(settings.Split(' '), [Axis.Parse(axis)], ["dcvoc"], 0, 1), []);
        sweep.Run(_scratch.Folder, 1, 1, _ => { }, TestContext.Current.CancellationToken);
        Assert.Contains(SweepCaveats.Of(sweep), text => text.Contains(warning));
    }

    [Theory]
    [InlineData("event.kind = \"phase_jump\"", "kp=30", "tests nothing")]
    [InlineData("limits.peak_current_pu = 2", "kp=30", "It has no event")]
    [InlineData("event.at_s = 1.5\ncontrol.kp = 20", "kp=30", "kp from --set has no effect")]
    [InlineData("event.at_s = 1.5", "event.1.at_s=2", "event.1.at_s from --set has no effect")]
    public void A_list_says_what_it_does_not_test(string keys, string setting, string warning) => Assert.Contains(
        warning,
        Assert.Single(TestList.Load(_scratch.Write("list.toml", $"[[test]]\n{keys}\n"), [TomlEntry.FromAssignment(setting)])
            .Warnings));

    [Theory]
    [InlineData("grid.scr=1:0.5:3", "1 0.75 0.5", "write grid.scr=1:3:step=0.5")]
    [InlineData("kp=10:10:100", "10", "write control.kp=10:100:step=10")]
    [InlineData("grid.scr=1:3:step=0.5", "1 1.5 2 2.5 3", null)]
    [InlineData("event.retained_pu=0.1:0.75:step=0.2", "0.1 0.3 0.5 0.7", null)]
    [InlineData("grid.scr=1:0.5:count=3", "1 0.75 0.5", null)]
    [InlineData("event.retained_pu=0.2:0.8:4", "0.2 0.4 0.6 0.8", null)]
    [InlineData("kp=20:120:3", "20 70 120", null)]
    [InlineData("filter.c_f=4.5uF:5uF:2", "0.0000045 0.000005", null)]
    public void An_axis_that_could_be_MATLABs_keeps_its_meaning_and_says_so(string axis, string values, string? advice)
    {
        (SweepPlan plan, List<string> notes) = new SweepRequest(Scenario("event.at_s=3")) { Axes = [axis] }.Plan();
        Assert.Equal(values.Split(' '), plan.Axes[0].Values);
        Assert.True(advice is null ? notes is [] : notes.Single().Contains(advice), string.Concat(notes));
    }

    [Theory]
    [InlineData("event.retained_pu=0.1:0.1:0.9", "write event.retained_pu=0.1:0.9:step=0.1")]
    [InlineData("grid.scr=1:0.25:3", "write grid.scr=1:3:step=0.25")]
    public void An_axis_that_works_only_as_MATLABs_is_refused_with_its_spelling(string axis, string advice) => Assert.Contains(
        advice, Assert.Throws<InputException>(() => new SweepRequest(Scenario("")) { Axes = [axis] }.Plan()).Message);

    [Theory]
    [InlineData("swep", "swep is not a command. Did you mean sweep?")]
    [InlineData("run --out x --exprot mat", "run has no option --exprot. Did you mean --export?")]
    [InlineData("run -out x", "Did you mean --out?")]
    [InlineData("suite --prnt", "Did you mean --print?")]
    [InlineData("check --kp=40", "Did you mean --set kp=VALUE?")]
    public void A_mistyped_command_or_flag_gets_a_suggestion(string arguments, string suggestion)
    {
        ShellResult result = Shell.Dcvoc(arguments.Split(' '));
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(suggestion, result.Error);
    }

    [Fact]
    public void A_huge_trace_is_announced_with_about_its_size()
    {
        var form = new TraceForm([], Physical: false);
        Assert.Null(form.SizeWarning(new TestPlan(Scenario("duration_s=3600"))));
        Assert.Null(form.SizeWarning(new TestPlan(Scenario("duration_s=1000000 output.period_s=1"))));

        // The size is that of a short trace, scaled up. The warning comes before the run.
        _ = new RunResult(new TestPlan(Scenario("duration_s=1")), Rig.InProcess, _scratch.Folder, [], _ => { }, default);
        double gigabytes = new FileInfo(_scratch["trace.csv"]).Length / 1e3;
        List<string?> warnings = [];
        _ = new RunResult(
            new TestPlan(Scenario("duration_s=1000000")), Rig.InProcess, _scratch["huge"], [], _ => { }, new(canceled: true),
            warn: warnings.Add);
        Assert.Equal(gigabytes, double.Parse(warnings.OfType<string>().Single().Split(' ')[5], provider: null), 0.15 * gigabytes);
    }

    [Fact]
    public void The_examples_come_out_whole_and_a_changed_one_is_kept()
    {
        Assert.Equal(0, Shell.Dcvoc("examples", _scratch.Folder).ExitCode);
        string examples = Path.Combine(Needs.RepositoryRoot, "docs", "examples");
        Assert.All(Directory.GetFiles(examples, "*", SearchOption.AllDirectories), file =>
            Assert.Equal(File.ReadAllBytes(file), File.ReadAllBytes(_scratch[Path.GetRelativePath(examples, file)])));
        Assert.True(File.Exists(_scratch["dcvoc.py"]));

        _scratch.Write("weak-grid.toml", "# mine");
        List<string?> warnings = [];
        Examples.WriteTo(_scratch.Folder, warnings.Add);
        Assert.Contains("weak-grid.1.toml", Assert.Single(warnings));
        Assert.Equal("# mine", File.ReadAllText(_scratch["weak-grid.1.toml"]));
    }

    private static IEnumerable<string?> Listed(string folder) => Directory.GetFiles(folder).Select(Path.GetFileName).Order();
}
