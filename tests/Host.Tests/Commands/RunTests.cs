using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace Dcvoc.Host.Tests.Commands;

public sealed class RunTests : IDisposable
{
    private static readonly string s_samples = Path.Combine(Needs.RepositoryRoot, "tests", "Host.Tests", "Samples", "v1");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_version_1_scenario_gives_the_promised_files_and_fields()
    {
        string scenario = Path.Combine(s_samples, "scenario.toml");
        ShellResult result = Shell.Dcvoc("run", scenario, "--out", _scratch.Folder, "--export", "mat");
        Assert.Equal(0, result.ExitCode);
        Assert.Equal(
            ["report.html", "scenario.toml", "summary.json", "trace.csv", "trace.mat"],
            Directory.GetFiles(_scratch.Folder).Select(Path.GetFileName).Order());

        string[] lines = File.ReadAllLines(_scratch["trace.csv"]);
        Assert.StartsWith("t_s,u_pu,i_pu,p_pu,q_pu,i_peak_pu,", lines[0], StringComparison.Ordinal);
        Assert.Equal(6002, lines.Length);
        double[] row = [.. lines[2901].Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        Assert.All(new[] { 2.9, 0.854, 1.024, 0.872, 0.067 }, (expected, at) => Assert.Equal(expected, row[at], 0.01));

        // Every field of a released summary is still there.
        JsonNode summary = JsonNode.Parse(File.ReadAllText(_scratch["summary.json"]))!;
        Assert.Empty(Paths(JsonNode.Parse(File.ReadAllText(Path.Combine(s_samples, "summary.json")))).Except(Paths(summary)));
        Assert.True((bool)summary["verdicts"]!["recovered"]!);
        Assert.Equal(0.65, (double)summary["settings"]!["grid"]!["x_pu"]!);
        Assert.DoesNotMatch("(src|href)=", File.ReadAllText(_scratch["report.html"]));
    }

    [Fact]
    public void The_device_command_serves_lockstep_byte_for_byte_and_a_recorded_fault()
    {
        Needs.PseudoTerminal();
        using Process device = Shell.Start("dotnet", [Shell.DcvocDll, "device"]);
        try
        {
            string port = device.StandardOutput.ReadLine()!;
            string[] run = ["run", "--set", "duration_s=1", "--set", "event.at_s=0.6", "--out"];
            Assert.Equal(0, Shell.Dcvoc([.. run, _scratch["here"]]).ExitCode);
            Assert.Equal(0, Shell.Dcvoc([.. run, _scratch["there"], "--port", port, "--mode", "lockstep"]).ExitCode);
            Assert.Equal(File.ReadAllBytes(_scratch["here/trace.csv"]), File.ReadAllBytes(_scratch["there/trace.csv"]));

            // Phase B collapses 0.47 s into the recording, after the lead-in of 1.5 s.
            string recording = Needs.Recording("ge-c60-phase-b-collapse/3.cfg");
            Assert.Equal(0, Shell.Dcvoc("run", "--port", port, "--profile", recording, "--out", _scratch["real"]).ExitCode);
            JsonNode measures = JsonNode.Parse(File.ReadAllText(_scratch["real/summary.json"]))!["measures"]!;
            Assert.Equal("riding_through", (string)measures["states"]![2]!["state"]!);
            Assert.InRange((double)measures["states"]![2]!["time_s"]!, 1.95, 2.0);
            Assert.Equal(1, (double)measures["before"]!["p_pu"]!, 0.02);
        }
        finally
        {
            device.Kill();
        }
    }

    [Fact]
    public void Paper_recovers_in_all_four_cases_and_shows_where_the_baseline_does_not()
    {
        Assert.Equal(0, Shell.Dcvoc("paper", "--out", _scratch.Folder).ExitCode);
        JsonArray runs = JsonNode.Parse(File.ReadAllText(_scratch["summary.json"]))!["runs"]!.AsArray();
        Assert.Equal(12, runs.Count);
        Assert.Equal(
            ["case-1.2/pll-equal-power", "case-1.2/pll-set-point-1"],
            runs.Where(run => !(bool)run!["verdicts"]!["recovered"]!).Select(run => (string)run!["folder"]!));
    }

    [Fact]
    public void A_network_in_physical_units_gives_each_converter_a_trace_and_fails_if_one_trips()
    {
        string file = _scratch.Write("two.toml", """
            duration_s = 1.3
            control.p_ref_w = 4000
            plant = { dc_v = 750, dc_capacitance_f = "1 mF" }
            feeder.x_pu = 0.05
            event = { at_s = 1, retained_pu = 0.1 }

            [[converter]]
            rating.current_a = 20
            protection.uv1_s = 0.1
            """);
        Assert.Equal(1, Shell.Dcvoc("run", file, "--out", _scratch.Folder).ExitCode);
        JsonNode summary = JsonNode.Parse(File.ReadAllText(_scratch["summary.json"]))!;
        Assert.StartsWith(
            "Converter 1: Tripped on undervoltage", (string)summary["verdicts"]!["text"]!, StringComparison.Ordinal);
        Assert.Equal([true, false], summary["converters"]!.AsArray().Select(one => (bool)one!["verdicts"]!["connected"]!));
        Assert.Equal(750, (double)summary["measures"]!["dc"]!["before_v"]!, 1.0);
        Assert.All(new[] { 10, 20 }, (amperes, n) =>
        {
            JsonNode converter = summary["converters"]![n]!;
            Assert.Equal(4000, (double)converter["measures"]!["before"]!["p_w"]!, 80.0);
            string[] lines = File.ReadAllLines(_scratch[(string)converter["trace"]!]);
            var row = lines[0].Split(',')
                .Zip(lines[951].Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)))
                .ToDictionary();
            Assert.Equal(row["p_pu"] * Math.Sqrt(3) * 400 * amperes, row["p_w"], 0.01);
            Assert.Equal(row["p_w"], "abc".Sum(phase => row[$"u{phase}_v"] * row[$"i{phase}_a"]), 0.1);
            Assert.Equal(double.Hypot(row["p_w"], row["q_var"]), Math.Sqrt(3) * row["u_v"] * row["i_a"], 0.1);
            Assert.Equal(750, row["dc_v"], 1.0);
        });
    }

    [Fact]
    public void A_trip_is_exit_code_1()
    {
        ShellResult result = Shell.Dcvoc("run", "--set", "plant.dc_pu=3.5", "--set", "duration_s=0.1", "--out", _scratch.Folder);
        Assert.Equal((1, "Tripped on dc overvoltage at 0.000 s."), (result.ExitCode, result.Output.Split('\n')[0].Trim()));
    }

    [Fact]
    public void An_empty_scenario_runs_with_a_warning()
    {
        string empty = _scratch.Write("a.toml", "");
        ShellResult result = Shell.Dcvoc("run", empty, "--set", "duration_s=0.3", "--out", _scratch["out"]);
        Assert.Equal(0, result.ExitCode);
        Assert.Contains("a.toml sets no key", result.Error);
    }

    [Theory]
    [InlineData("absent.toml", "absent.toml")]
    [InlineData("--set control.kp=-1", "0.1 to 400")]
    [InlineData("--set plant.model=switching --mode stream", "needs --mode lockstep")]
    [InlineData("--port ", "The argument after --port is empty")]
    [InlineData("--mode sideways", "lockstep")]
    [InlineData("--channels 1,2,3", "need --profile")]
    public void Bad_input_is_one_line_and_exit_code_2_and_writes_nothing(string arguments, string message)
    {
        ShellResult result = Shell.Dcvoc(["run", "--out", _scratch["out"], .. arguments.Split(' ')]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, Assert.Single(result.Error.Trim().Split('\n')));
        Assert.False(Directory.Exists(_scratch["out"]));
    }

    private static IEnumerable<string> Paths(JsonNode? node) =>
        node is JsonObject table
            ? table.SelectMany(item => Paths(item.Value).Select(path => $"{item.Key}.{path}").Append(item.Key))
            : [];
}
