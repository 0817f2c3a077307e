using Dcvoc.Files.Recordings;
using Dcvoc.Host.Judging;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Judging;

/// <summary>A run's waveforms, judged with nothing known of its scenario, get the run's verdicts.</summary>
public sealed class OwnWaveformTests : IDisposable
{
    private const string Published = "grid.r_pu=0.05 grid.x_pu=0.65 kp=20 k_plli=20 lvrt=paper dispatch=paper grid_trips=false";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("event.retained_pu=0.5", "sag")]
    [InlineData("event.retained_pu=0.85 output.period_s=0.0002", "sag")]
    [InlineData("event.retained_pu=0 event.duration_s=0.15 grid.frequency_hz=60", "sag")]
    [InlineData("event.type=C event.retained_pu=0.3 event.phase_jump_deg=-30 grid.scr=2", "sag")]
    [InlineData("event.type=B event.retained_pu=0.5 p_ref_pu=-0.6", "sag")]
    [InlineData("event.retained_pu=0.5 p_ref_pu=0", "sag")]
    [InlineData("event.retained_pu=0.4 event.duration_s=5", "sag")]
    [InlineData("event.retained_pu=0.4 event.return_s=0.5 duration_s=3.5", "sag")]
    [InlineData("event.retained_pu=0.5 event.repeat=2 event.every_s=0.7 duration_s=3.6", "sag sag")]
    [InlineData("event.retained_pu=0.3 protection.uv2_s=0.2", "sag")]
    [InlineData("event.retained_pu=0.5 law=dvoc duration_s=4", "sag")]
    [InlineData($"{Published} law=pll", "sag")]
    [InlineData($"{Published} duration_s=5 event.at_s=2.5", "sag")]
    [InlineData("event.kind=swell event.voltage_pu=1.2", "swell")]
    [InlineData("event.kind=phase_jump event.phase_jump_deg=30", "phase_jump")]
    [InlineData("event.kind=frequency event.delta_hz=-1 event.rate_hz_per_s=4 event.duration_s=9", "frequency")]
    [InlineData("event.kind=setpoint event.p_ref_pu=0.5 event.duration_s=9", "setpoint")]
    [InlineData(
        "event.retained_pu=0.8 event.2.kind=frequency event.2.at_s=1.3 event.2.rate_hz_per_s=4 event.2.delta_hz=0.5",
            "sag frequency")]
    public void The_verdicts_are_the_runs(string changes, string kinds)
    {
        var plan = new TestPlan(Scenario($"duration_s=3 event.at_s=1.2 event.duration_s=0.6 {changes}"));
        var run = new RunResult(plan, Rig.InProcess, _scratch.Folder, [".cfg"], _ => { }, TestContext.Current.CancellationToken);

        // Only the time and the six phases, as probes would give them.
        File.WriteAllLines(
            _scratch["probes.csv"],
            File.ReadLines(_scratch["trace.csv"]).Select(line => line.Split(','))
                .Select(c => string.Join(',', c[6..12].Prepend(c[0]))));
        foreach (string file in new[] { "probes.csv", "trace.cfg" }.Take(changes.Contains("uv2_s") ? 2 : 1))
        {
            (MeasuredTest test, Figures f) = Probed.Judge(_scratch[file], Scenario(""), new ProfileOptions());
            string found = $"{file}: {string.Join("; ", test.Events)}";
            Assert.True(kinds == string.Join(' ', test.Events.Select(e => Names.Of(e.Kind))), found);
            Assert.True(run.Verdicts with { Text = "" } == Verdicts.Of(f) with { Text = "" },
                $"{found}\n{run.Verdicts.Text}\n{Verdicts.Of(f).Text}");
            if (test.Events[0].Kind <= EventKind.PhaseJump)
            {
                Assert.Equal(plan.Disturbances[0].StartS, test.Events[0].StartS, 0.001);
                Assert.Equal(run.Figures.Steps[0].Main()?.ResponseS ?? 0, f.Steps[0].Main()?.ResponseS ?? 0, 0.002);
            }
        }
    }
}
