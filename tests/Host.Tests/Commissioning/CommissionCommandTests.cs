using System.Diagnostics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Commissioning;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Commissioning;

public sealed class CommissionCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_rehearsal_leaves_a_file_that_runs_and_a_later_failure_keeps_it_apart()
    {
        string file = Path.Combine(Needs.RepositoryRoot, "docs", "examples", "lab-converter.toml");
        string[] command = ["commission", file, "--rehearse", "--out", _scratch.Folder, "--set", "stage.input4=-ia"];
        Assert.Equal(0, Shell.Dcvoc(command).ExitCode);
        var found = Host.Scenarios.Scenario.Load(_scratch["parameters.toml"]);
        Assert.Equal(-1, found[Parameters.SensorGain[Adc.Ia]], 0.01);
        Assert.Equal(700, found[Keys.Dc] * found.Bases.PeakV, 0.1);
        Assert.Equal(0, found[Parameters.PRef]);
        Assert.Equal(4000, Figures(found.With("duration_s=1.5", "p_ref_w=4000")).Final!.PPu * found.Bases.PowerW, 40.0);

        ShellResult dead = Shell.Dcvoc([.. command, "--set", "stage.input6=none"]);
        Assert.Equal(1, dead.ExitCode);
        Assert.Contains("current of phase c", dead.Output);
        Assert.Contains("current of phase c", File.ReadAllText(_scratch["report.html"]));
        Assert.False(File.Exists(_scratch["parameters.toml"]));
        Assert.True(File.Exists(Path.Combine(_scratch.Folder, "earlier", "1", "parameters.toml")));
    }

    [Fact]
    public void Through_a_port_no_gate_turns_on_without_a_yes_and_the_progress_is_kept()
    {
        Needs.PseudoTerminal();
        using Process device = Start("device", "--switches");
        try
        {
            string port = device.StandardOutput.ReadLine()!;
            using Process commission = Start("commission", "--port", port, "--out", _scratch.Folder);
            for (string? line; (line = commission.StandardError.ReadLine()) is not null;)
            {
                if (line.Split("type: ") is [_, var switches])
                {
                    foreach (string one in switches.Split(", then "))
                    {
                        device.StandardInput.WriteLine(one);
                        while (device.StandardError.ReadLine() != $"Done: {one}")
                        {
                        }
                    }

                    // Enter, and then what the step asks next.
                    Thread.Sleep(600);
                    commission.StandardInput.WriteLine(
                        switches == "stage.dc=on" ? "\nhigh\n849 V"
                        : switches.EndsWith("shorted", StringComparison.Ordinal) ? "\n\nno" : "");
                }
            }

            commission.WaitForExit();
            Assert.Equal((1, "3 steps have passed."), (commission.ExitCode, commission.StandardOutput.ReadLine()));
            Assert.Equal(3, Logbook.Load(_scratch.Folder)!.Passed);
            using var link = DeviceLink.Connect(port);
            Assert.Equal(ConverterState.Idle, link.Status().Flags.State);
            Assert.Empty(ParameterFile.Differences(new ParameterSet(), link.GetParameters()));
        }
        finally
        {
            device.Kill();
        }
    }

    [Fact]
    public void Progress_of_format_1_goes_on_at_its_fourth_step_and_leaves_no_set_point()
    {
        Logbook logbook = Logbook.Load(Path.Combine(Needs.RepositoryRoot, "tests", "Host.Tests", "Commissioning", "v1"))!;
        var log = new StringWriter();
        var rehearsal = new Rehearsal(Scenario(""), log);
        using DeviceLink link = rehearsal.Connect();
        var procedure = new Procedure(link, rehearsal, logbook);
        Assert.True(procedure.Run(() => { }));
        procedure.Offer();
        Assert.Equal((0, 0), (link.GetParameters().Get(Parameters.PRef), link.GetParameters(saved: true).Get(Parameters.PRef)));
        Assert.Equal((false, true), (log.ToString().Contains("Step 3"), log.ToString().Contains("Step 4")));
    }

    [Theory]
    [InlineData("{\"format_version\": 2, \"board\": \"virtual\", \"described\": {}}", "format version 2")]
    [InlineData("{\"format_version\": 1, \"board\": \"virtual\", \"described\": {\"control.kp\": -1}}", "control.kp")]
    [InlineData("{\"format_version\": 1, \"boa", "is damaged")]
    public void Progress_that_cannot_be_used_is_refused_with_the_way_out(string text, string cause)
    {
        File.WriteAllText(_scratch[Logbook.FileName], text);
        string message = Assert.Throws<InputException>(() => Logbook.Load(_scratch.Folder)).Message;
        Assert.Contains(cause, message);
        Assert.Contains("--restart", message);
    }

    private static Process Start(params string[] arguments) =>
        Process.Start(new ProcessStartInfo("dotnet", [Shell.DcvocDll, .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
}
