using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Dcvoc.Host.Exporting;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Exporting.Exported;

namespace Dcvoc.Host.Tests.Exporting;

public partial class ExportCommandTests
{
    private static readonly string s_converter = Path.Combine(Needs.RepositoryRoot, "docs", "examples", "lab-converter.toml");

    [Fact]
    public void The_FMU_describes_the_fixed_signals_and_its_record_gives_the_same_export_again()
    {
        using var scratch = new Scratch();
        string[] options = ["--format", "fmu", "--cc", "none", "--out", scratch.Folder];
        Assert.Equal(0, Shell.Dcvoc(["export", s_converter, "--set", "kp=33", .. options]).ExitCode);
        XElement model;
        using (ZipArchive zip = ZipFile.OpenRead(scratch["dcvoc.fmu"]))
        {
            model = XElement.Load(zip.GetEntry("modelDescription.xml")!.Open());
            Assert.All(model.Descendants("File").Attributes(), name => Assert.NotNull(zip.GetEntry($"sources/{name.Value}")));
            Assert.Contains("kp = 33", new StreamReader(zip.GetEntry("resources/dcvoc_parameters.toml")!.Open()).ReadToEnd());
        }

        XElement[] variables = [.. model.Descendants("ScalarVariable")];
        string Listed(string causality) => string.Join(
            ' ', variables.Where(v => (string?)v.Attribute("causality") == causality).Attributes("name").Select(a => a.Value));
        Assert.Equal("ua_v ub_v uc_v ia_a ib_a ic_a dc_v p_ref_w q_ref_var", Listed("input"));
        Assert.Equal("duty_a duty_b duty_c gates_on state trip frequency_hz p_set_w q_set_var", Listed("output"));
        Assert.Equal(Enumerable.Range(0, 19), variables.Select(v => (int)v.Attribute("valueReference")!));
        Assert.Equal(Enumerable.Range(10, 9), model.Descendants("Unknown").Select(output => (int)output.Attribute("index")!));
        Assert.Equal(700, (double)variables[6].Element("Real")!.Attribute("start")!, 0.001);
        Assert.Equal(4000, (double)variables[7].Element("Real")!.Attribute("start")!, 0.01);
        Assert.Equal("var", variables[8].Element("Real")!.Attribute("unit")!.Value);

        ShellResult again = Shell.Dcvoc(["export", scratch["dcvoc_parameters.toml"], .. options]);
        Assert.Contains("held earlier results", again.Error);
        Assert.True(File.Exists(scratch["earlier/1/dcvoc.fmu"]));
        JsonNode record = JsonNode.Parse(File.ReadAllText(scratch["export.json"]))!;
        Assert.Equal(
            (1, model.Attribute("guid")!.Value, ControllerExport.Build),
            ((int)record["format_version"]!, (string?)record["id"], (string?)record["build"]));
        Assert.NotEqual(
            new ControllerExport(Simulate.Scenario(""), ExportFormat.C).Id,
            new ControllerExport(Simulate.Scenario("kp=33"), ExportFormat.C).Id);
    }

    [Theory]
    [InlineData("c")]
    [InlineData("fmu")]
    [InlineData("cigre")]
    public void With_no_compiler_it_says_what_to_run_and_that_builds_it(string format)
    {
        Needs.That(OperatingSystem.IsLinux(), "The exports are built and run on Linux.");
        using var scratch = new Scratch();
        string[] bare = ["PATH=", "CC=", Needs.Program("dotnet"), Shell.DcvocDll];
        ShellResult result =
            Shell.Run("env", [.. bare, "export", s_converter, "--format", format, "--out", "my model"], scratch.Folder);
        Assert.Equal(0, result.ExitCode);
        string[] commands = [.. CMakeLine().Matches(result.Output + result.Error).Select(match => match.Value)];
        Assert.Equal(2, commands.Length);
        Needs.Program("cmake");
        Needs.Program("make");
        Run(scratch, "env", $"CC={Needs.Program("tcc")} sh -ec", string.Join('\n', commands));
        if (format == "c")
        {
            string last = Run(scratch, scratch["my model/build/example"], "").Trim().Split('\n')[^1];
            Assert.Matches(@"^ 2\.0 +2 +(399\d|400\d)$", last);
        }
        else if (format == "fmu")
        {
            using ZipArchive zip = ZipFile.OpenRead(scratch["my model/dcvoc.fmu"]);
            Assert.Subset(
                zip.Entries.Select(entry => entry.FullName).ToHashSet(),
                new HashSet<string> { "modelDescription.xml", "binaries/linux64/dcvoc.so", "sources/dcvoc.c" });
        }
        else
        {
            Assert.Contains("Model_Outputs", Run(scratch, "nm", "-D", "my model/dcvoc.so"));
        }
    }

    [Theory]
    [InlineData("--format fmu --cc no-such-cc", "no compiler 'no-such-cc'")]
    [InlineData("--format dll", "cigre")]
    [InlineData("--format c --set phi_deg=90 --set p_ref_pu=-1", "stability condition")]
    public void Bad_input_is_named(string options, string words)
    {
        using var scratch = new Scratch();
        ShellResult result = Shell.Dcvoc(["export", .. options.Split(' '), "--out", scratch.Folder]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(words, result.Error);
    }

    [Fact]
    public void Only_the_first_converter_and_no_event_is_exported_and_it_says_so()
    {
        Assert.Empty(new ControllerExport(Simulate.Scenario(""), ExportFormat.C).Warnings);
        Assert.Contains("Set-point", Assert.Single(new ControllerExport(Simulate.Scenario(Story), ExportFormat.C).Warnings));
        var several = Scenario.Parse("[[converter]]\n");
        Assert.Contains("Only the first", Assert.Single(new ControllerExport(several, ExportFormat.C).Warnings));
    }

    [GeneratedRegex("(?<=^  )cmake .*", RegexOptions.Multiline)]
    private static partial Regex CMakeLine();
}
