using System.Numerics;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests;

/// <summary>The small recordings in ../shared, judged at the converter's terminal on a stiff grid.</summary>
public class ProfileInputsTests
{
    private const double LeadInS = 0.6;

    /// <summary>Where a file may either play or be refused, it must play.</summary>
    [Theory]
    [InlineData("inputs")]
    [InlineData("more-inputs")]
    public void Each_meets_its_expected_result(string folder)
    {
        JsonArray cases = JsonNode.Parse(File.ReadAllText(Needs.Recording($"../{folder}/expected.json")))!.AsArray();
        Assert.NotEmpty(cases);
        Assert.All(cases.Select(c => (string)c!["file"]!), file =>
            Judge(Needs.Recording($"../{folder}/{file}"), cases.Single(c => (string)c!["file"]! == file)!));
    }

    [Fact]
    public void A_scenario_keeps_the_stated_columns_and_the_command_line_wins()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("a.csv", "0,49,1\n100,48,1\n");
        var scenario = Scenario.Parse("[profile]\ncolumns = \"time=1[ms], frequency=2[Hz]\"\n[control]\nkp = 30");
        Assert.Contains("49.00 Hz; 0 to 0.1 s", RecordedPlan.Load(scenario, path, new()).Description, StringComparison.Ordinal);
        Assert.Equal(scenario.Columns, (string?)scenario.ToJson()["profile"]!["columns"]);

        RecordedPlan other = RecordedPlan.Load(scenario, path, new() { Columns = "time=1[ms], mag=3[pu]" });
        Assert.Contains("50.00 Hz", other.Description, StringComparison.Ordinal);
        Assert.Equal("time=1[ms], mag=3[pu]", other.Plan.Scenario.Columns);
        Assert.Equal("step=1, mag=3", scenario.With("profile.columns=step=1, mag=3").Columns);
    }

    private static void Judge(string path, JsonNode expected)
    {
        string? Given(string option) => (string?)expected["args"]?[0] == option ? (string?)expected["args"]![1] : null;
        double? Time(string option) => Given(option) is { } text ? double.Parse(text, null) : null;

        var options = new ProfileOptions { Channels = Given("--channels"), FromS = Time("--from"), ToS = Time("--to") };
        RecordedPlan Plan() => RecordedPlan.Load(
            Simulate.Scenario($"grid.r_pu=0.002 grid.x_pu=0.02 control.p_ref_pu=0 control.k_l=0 profile.lead_in_s={LeadInS}"),
            path, options);
        JsonNode Profile() => JsonNode.Parse(ProfileSummary.Read(path, options, RecordedPlan.Refusal).ToJson())!;

        if (expected["plays"] is JsonObject plays)
        {
            JsonNode read = Profile();
            Assert.True((bool)read["playable"]!);
            Dictionary<string, double> measured = Measure(Plan().Plan, (double?)expected["hz"] ?? 50);
            foreach ((string key, JsonNode? value) in plays)
            {
                if (value is JsonArray)
                {
                    Assert.Equal(value.ToJsonString(), read[key]!.ToJsonString());
                    continue;
                }

                double tolerance =
                    key switch { "line_frequency_hz" => 0.02, "net_phase_shift_deg" => 1, [.., 'p', 'u'] => 0.02, _ => 1e-5 };
                Assert.Equal((double)value!, (double?)read[key] ?? measured[key], tolerance);
            }
        }
        else if (expected["says"] is { } pattern)
        {
            Assert.Matches((string)pattern!, string.Join('\n', Plan().Warnings));
        }
        else
        {
            Assert.Matches((string)expected["refuses_with"]!, Assert.Throws<InputException>(Plan).Message.Replace(path, ""));
            Assert.True(Record.Exception(Profile) is InputException || !(bool)Profile()["playable"]!);
        }
    }

    private static Dictionary<string, double> Measure(TestPlan plan, double hz)
    {
        var samples = new SampleList();
        Rig.InProcess.Run(plan, samples);
        (Complex Positive, Complex Negative)[] cycles =
        [
            .. Enumerable.Range(0, (int)((plan.EndS - LeadInS) * hz) + 2).Select(n => LeadInS + (n - 2) / hz)
                .Select(fromS => Cycle(samples.Between(fromS, fromS + 1 / hz), hz)),
        ];
        return new()
        {
            ["lowest_v1_pu"] = cycles.Min(c => c.Positive.Magnitude),
            ["highest_v1_pu"] = cycles.Max(c => c.Positive.Magnitude),
            ["highest_v2_pu"] = cycles.Max(c => c.Negative.Magnitude),
            ["v2_before_event_pu"] = cycles[3].Negative.Magnitude,
            ["net_phase_shift_deg"] = double.RadiansToDegrees((cycles[^1].Positive / cycles[0].Positive).Phase),
        };
    }

    private static (Complex, Complex) Cycle(List<Sample> samples, double hz) =>
        (samples.Component(s => s.U, hz), samples.Component(s => s.U, -hz));
}
