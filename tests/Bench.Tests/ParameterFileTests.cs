using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Tests;

public class ParameterFileTests
{
    public static string Sample { get; } =
        Path.Combine(Needs.RepositoryRoot, "tests", "Bench.Tests", "Samples", "parameters-v1.toml");

    [Fact]
    public void A_file_of_version_1_opens() => Assert.Equal(
        ["control.law pll", "control.p_ref_pu 0.75", "control.kp 42.5", "control.phi_deg auto", "protection.grid_trips false"],
        ParameterFile.Load(Sample).ChangesTo(new()).Select(c => $"{c.Parameter.Key} {c.Parameter.Format(c.Value)}"));

    [Fact]
    public void Any_set_comes_back_exactly_as_parameters_and_as_a_scenario()
    {
        var random = new Random(6);
        for (int round = 0; round < 20; round++)
        {
            var set = new ParameterSet();
            foreach (Parameter p in Parameters.All)
            {
                long value = round == 0 ? p.Min + 1 : random.NextInt64(p.Min, p.Max + 1);
                set.Set(p, p.Choices is null ? value : random.Next(p.Choices.Length) * Parameter.Scale);
            }

            string toml = ParameterFile.Format(set);
            Assert.Empty(ParameterFile.Differences(set, ParameterFile.Parse(toml, "file").Over(new ParameterSet())));
            Assert.Empty(ParameterFile.Differences(set, Scenario.Parse(toml).Control));
        }
    }

    [Fact]
    public void A_scenario_gives_its_parameters_and_names_the_rest()
    {
        var file = ParameterFile.Parse("duration_s = 2\n[control]\nkp = 20\n[[event]]\nkind = 'sag'", "s.toml");
        Assert.Equal([(DcvocInfo.Kp, 20_000_000L)], file.ChangesTo(new()));
        Assert.Equal(["duration_s", "event.1.kind"], file.Skipped);
    }

    [Theory]
    [InlineData("format_version = 2\n[control]\nkp = 20", "line 1: format_version = 2: this release reads version 1")]
    [InlineData("[control]\nkpp = 20", "line 2: unknown key control.kpp. The nearest known name is control.kp.")]
    [InlineData("[control]\nkp = 2000", "control.kp = 2000 is out of range: it must be 0.1 to 400 1/s.")]
    [InlineData("kp = 30\n[control]\nkp = 20", "line 3: control.kp is given twice")]
    [InlineData("# nothing", "it holds no parameter")]
    public void A_bad_file_says_why(string toml, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => ParameterFile.Parse(toml, "file")).Message);
}
