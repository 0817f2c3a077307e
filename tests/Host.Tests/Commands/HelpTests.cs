using Dcvoc.Firmware;

namespace Dcvoc.Host.Tests.Commands;

public class HelpTests
{
    [Theory]
    [InlineData("Describe and check", "check <SCENARIO>")]
    [InlineData("Simulate", "run <SCENARIO>")]
    [InlineData("Set up a board", "flash")]
    [InlineData("Run a converter", "stop")]
    [InlineData("Judge and publish", "compare <RESULT>")]
    public void A_command_stands_once_under_its_task(string task, string command)
    {
        ShellResult result = Shell.Dcvoc("--help");
        Assert.Equal(0, result.ExitCode);
        string[] groups = result.Output.ReplaceLineEndings("\n").Split("\n\n");
        Assert.StartsWith(task, Assert.Single(groups, group => group.Contains($"\n  {command}  ")));
    }

    [Fact]
    public void A_command_keeps_its_own_help() => Assert.Contains("--soft", Shell.Dcvoc("stop", "--help").Output);

    [Fact]
    public void The_host_and_the_firmware_have_one_version() =>
        Assert.Equal(Device.FirmwareVersion, Shell.Dcvoc("--version").Output.Trim().Split('+')[0]);
}
