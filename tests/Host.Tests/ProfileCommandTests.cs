using System.Text.Json.Nodes;

namespace Dcvoc.Host.Tests;

public class ProfileCommandTests
{
    [Fact]
    public void JSON_goes_to_standard_output_and_a_files_text_stays_text_in_the_plot()
    {
        using var scratch = new Scratch();
        string rows = string.Concat(Enumerable.Range(0, 101).Select(n =>
            $"{n};{string.Join(';', Enumerable.Range(0, 3).Select(k => 8 * Math.Cos(Math.Tau * (0.06 * n + k / 3.0))))}\n"));
        string path = scratch.Write("a.csv", "t [ms];<b>Ua [kV];<b>Ub [kV];<b>Uc [kV]\n" + rows);

        ShellResult result = Shell.Dcvoc("profile", path, "--json", "--plot", scratch["a.html"]);

        Assert.Equal(0, result.ExitCode);
        JsonNode json = JsonNode.Parse(result.Output)!;
        Assert.Equal((101, 0.1, 60), ((int)json["samples"]!, (double)json["duration_s"]!, (double)json["line_frequency_hz"]!));
        Assert.Equal("[1,2,3]", json["voltages"]!.ToJsonString());
        Assert.Equal(("kV", 8), ((string)json["channels"]![0]!["unit"]!, (double)json["channels"]![0]!["max"]!));
        Assert.Equal($"warning: {json["warnings"]![0]}", result.Error.Trim());
        string html = File.ReadAllText(scratch["a.html"]);
        Assert.Contains("&lt;b&gt;Ua", html, StringComparison.Ordinal);
        Assert.DoesNotContain("<b>", html, StringComparison.Ordinal);

        Assert.Contains("a.1.html", Shell.Dcvoc("profile", path, "--plot", scratch["a.html"]).Error, StringComparison.Ordinal);
        Assert.Equal(html, File.ReadAllText(scratch["a.1.html"]));
    }

    [Theory]
    [InlineData("no channel 'Vx'", "--channels", "Vx")]
    [InlineData("not within the recording", "--from", "5")]
    [InlineData("not a known encoding", "--encoding", "morse")]
    [InlineData("must end in .html", "--plot", "a.csv")]
    public void An_option_that_does_not_fit_is_bad_input(string cause, string option, string value)
    {
        ShellResult result =
            Shell.Dcvoc("profile", Path.Combine(Needs.RepositoryRoot, "docs/examples/dip-and-drift.csv"), option, value);
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, Assert.Single(result.Error.Trim().Split('\n')), StringComparison.Ordinal);
    }
}
