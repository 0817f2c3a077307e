using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Host.Tests.Commands;

/// <summary>The list of grid-forming tests, and its measures on samples whose answers are known.</summary>
public class FormingListTests
{
    [Theory]
    [InlineData("forming", "dvoc", "fixed")]
    [InlineData("forming", "droop", "float")]
    [InlineData("ieee2800", "dvoc", "float")]
    [InlineData("ieee2800", "droop", "fixed")]
    public void The_grid_forming_laws_pass(string list, string law, string numeric) => Assert.Empty(
        Run(list, $"law={law}", $"numeric={numeric}").Where(r => !r.Passed).Select(r => $"{r.Test.Name}: {r.Failures}"));

    [Fact]
    public void A_grid_following_law_fails_where_a_voltage_source_is_needed() => Assert.Equal(
        ["Loss", "Loss", "Loss", "Ramps", "Phase jump of -10", "Phase jump of 10", "A", "Inertia"],
        Run("forming").Where(r => !r.Passed).Select(r => r.Test.Name.Split(' ')).Select(
            words => string.Join(' ', words[..(words[0] == "Phase" ? 4 : 1)])));

    [Fact]
    public void The_copy_is_the_users_converter_at_half_its_rating()
    {
        Scenario copy = Load("forming", "rating.current_a=14", "filter.l_h=0.006").Tests[0].Plan.Converters[1];
        Assert.Equal(7, copy[Parameters.RatedCurrent]);
        Assert.Equal(0.006 * Math.Tau * 60 / (400 / Math.Sqrt(3) / 14), copy[Parameters.FilterL], 1e-5);
    }

    [Fact]
    public void A_machines_inertia_is_found()
    {
        // In a fall of 1 Hz/s at 60 Hz, H = 3 s gives 0.1 pu.
        Assert.Equal(3, Judged("Inertia", timeS => (1, timeS is >= 2 and < 2.5 ? 0.6 : 0.5))["inertia"], 0.02);
    }

    [Fact]
    public void A_jumps_power_counts_once_it_outlasts_the_ringing()
    {
        Dictionary<string, double> found = Judged(
            "Phase jump of 10",
            timeS => (1, timeS switch { < 2 => 0.5, < 2.003 => 0, < 2.02 => 0.45, < 2.06 => 0.25, _ => 0.57 }));
        Assert.Equal(0.25, found["opposing power"], 1e-6);
        Assert.Equal(0.02, found["time to oppose"], 0.0011);
        Assert.Equal(0.07, found["power off its droop"], 1e-3);
    }

    [Fact]
    public void The_voltage_and_the_swing_are_held_to_their_bands()
    {
        Dictionary<string, double> found = Judged(
            "Loss", timeS => (timeS is > 2.2 and < 2.5 ? 0.7 : 0.97, -0.5 + (0.05 * Math.Sin(Math.Tau * 5 * timeS))));
        Assert.Equal(0.3, found["time outside the voltage band"], 0.01);
        Assert.Equal(0.03, found["voltage off its droop"], 1e-3);
        Assert.Equal(0.1, found["power swing"], 0.003);
    }

    private static TestList Load(string list, params string[] settings) =>
        TestList.Load(list, [.. settings.Select(text => TomlEntry.FromAssignment(text))]);

    private static IEnumerable<Judgement> Run(string list, params string[] settings) => Load(list, settings).Tests
        .Select(test => Judge.Run(test, Rig.InProcess, UnitSystem.Pu, TestContext.Current.CancellationToken));

    /// <summary>The figures of a terminal that turns with the source, with this voltage and active power.</summary>
    private static Dictionary<string, double> Judged(string name, Func<double, (double U, double P)> at)
    {
        SuiteTest test = Load("forming").Tests.First(each => each.Name.StartsWith(name, StringComparison.Ordinal));
        (var judge, var source) = (new Judge(test), new GridSource(test.Plan.Scenario));
        for (long step = 0; step < test.Plan.Steps; step += test.Plan.SampleEvery)
        {
            double timeS = step * test.Plan.StepS;
            ((double u, double p), Complex rotor) = (at(timeS), source.RotorAt(timeS));
            judge.Sink.Add(new Sample(timeS, u * rotor, p / u * rotor, 1, 60, new ConverterFlags((int)ConverterState.Running)));
        }

        return judge.Read(UnitSystem.Pu).Checks.ToDictionary(check => check.Name, check => check.Value);
    }
}
