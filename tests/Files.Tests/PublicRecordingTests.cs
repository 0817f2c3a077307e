using System.Text.Json.Nodes;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>Real files, against the values that another reader gave.</summary>
public class PublicRecordingTests
{
    [Fact]
    public void Every_set_matches_its_expected_values()
    {
        JsonArray sets = JsonNode.Parse(File.ReadAllText(Needs.Recording("expected.json")))!.AsArray();
        Assert.NotEmpty(sets);
        Assert.All(sets, set =>
        {
            string path = Needs.Recording($"{set!["name"]}/{set["files"]![0]!["file"]}");
            JsonNode read = JsonNode.Parse(ProfileSummary.Read(path, new()).ToJson())!;
            void Same(JsonNode? expected, JsonNode? actual) => Assert.Equal((double)(expected ?? actual)!, (double)actual!, 1e-9);

            Same(set["samples"], read["samples"]);
            Same(set["duration_s"], read["duration_s"]);
            Same(set["line_frequency"], read["line_frequency_hz"]);
            JsonArray voltages = set["voltage_channels"]!.AsArray();
            Assert.Equal(voltages.Select(v => (int)v!["index_1based"]!), read["voltages"]!.AsArray().Select(v => (int)v!));
            foreach (JsonNode? expected in voltages.Concat(set["other_channels"]?.AsArray() ?? []))
            {
                JsonNode channel = read["channels"]!.AsArray().Single(c => (string?)c!["name"] == (string?)expected!["name"])!;
                Assert.Equal((string?)expected!["unit"], (string?)channel["unit"]);
                Assert.All(["first", "last", "min", "max"], key => Same(expected[key], channel[key]));
            }
        });
    }

    [Fact]
    public void Stretches_of_magnitudes_inject_no_direct_voltage()
    {
        GridProfile profile = GridProfile.Load(Needs.Recording("bus220kv-two-sags/xtz.cfg"), new());
        Assert.All(Grid.Times(1000, 7.3).Where(t => t is (> 0.38 and < 1.14) or > 1.56), t =>
        {
            Assert.Equal(1, profile.At(t).Magnitude, 0.02);
            Assert.Equal(Math.Tau * 50 * 0.001, (profile.At(t + 0.001) / profile.At(t)).Phase, 0.02);
        });
    }
}
