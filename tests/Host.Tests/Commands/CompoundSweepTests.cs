using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Sweeps;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Commands;

/// <summary>Sweeps of events that overlap, last to the end, or come together.</summary>
public sealed class CompoundSweepTests : IDisposable
{
    private const string Sag = "duration_s=4.5 event.at_s=1.5 event.duration_s=1 event.retained_pu=0.6";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("event.2.kind=frequency event.2.at_s=1.1 event.2.delta_hz=0.2 event.2.rate_hz_per_s=2")]
    [InlineData("event.2.kind=harmonic event.2.at_s=0")]
    [InlineData("event.2.kind=setpoint event.2.at_s=1.2 event.2.p_ref_pu=0.5")]
    [InlineData("event.2.kind=impedance event.2.at_s=2.5 event.2.x_pu=0.4")]
    public void A_sag_is_judged_in_full_beside_an_event_that_lasts(string other)
    {
        PointResult point = Run($"{Sag} {other}");
        Assert.Equal((true, true, true), (point.Settled, point.Recovered, point.InBand));
        Assert.InRange(point.VoltagePu!.Value, 0.6, 0.75);
    }

    [Fact]
    public void A_converter_that_is_slow_to_return_has_not_recovered_beside_an_event_that_lasts()
    {
        // The baseline's power is a lag of 1/kp, and this run ends 1 s after the sag.
        const string Slow =
            $"{Sag} law=pll kp=1.5 k_plli=0 duration_s=3.5 event.2.kind=impedance event.2.at_s=2 event.2.x_pu=0.1";
        Assert.False(Run(Slow).Recovered);
        Assert.True(Run($"{Slow} duration_s=9").Recovered);
    }

    [Fact]
    public void An_event_that_lasts_to_the_end_is_judged_there()
    {
        PointResult point = Run($"{Sag} event.duration_s=10");
        Assert.Equal((true, true, true, false), (point.Settled, point.Recovered, point.InBand, point.Unjudged()));
    }

    [Fact]
    public void A_second_sag_is_judged_too()
    {
        // The limit keeps the current under the demand of the deep sag only.
        const string Limited = $"{Sag} i_max_pu=0.6 p_ref_pu=0.3";
        Assert.True(Run(Limited).InBand);
        Assert.False(Run($"{Limited} event.2.at_s=2.7 event.2.duration_s=0.6 event.2.retained_pu=0.2").InBand);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(-0.3)]
    public void The_band_allows_for_the_reactive_set_point(double setPoint)
    {
        PointResult point = Run($"{Sag} event.retained_pu=0.75 p_ref_pu=0.5 q_ref_pu={setPoint}");
        double voltage = point.VoltagePu!.Value;
        Assert.Equal((setPoint * voltage) + (2 * (0.9 - voltage)), point.DemandPu!.Value, 1e-9);
        Assert.True(point.InBand);
    }

    [Fact]
    public void Run_and_sweep_keep_their_own_tolerance_unless_it_is_stated()
    {
        Assert.Equal(new Tolerances(0.02, 0.05), Tolerances.Of(Scenario("")));
        Assert.Equal(new Tolerances(0.02, 0.02), Tolerances.Of(Scenario(""), Tolerances.SweepRecoveredPu));
        const string Slow = $"{Sag} law=pll kp=1.5 k_plli=0";
        double error = Run(Slow).RecoveryErrorPu!.Value;
        Assert.False(Run($"{Slow} recovered_current_pu={error * 0.9:0.#####}").Recovered);
        Assert.True(Run($"{Slow} recovered_current_pu={error * 1.1:0.#####}").Recovered);
    }

    [Fact]
    public void Compound_events_leave_a_seeds_points_as_released_and_no_line_weaker_than_drawn()
    {
        SweepPlan Plan(bool compound) =>
            new SweepRequest(Scenario("")) { RandomPoints = 40, Wide = true, Compound = compound, Laws = ["dcvoc"] }.Plan().Plan;
        (SweepPlan plain, SweepPlan mixed) = (Plan(false), Plan(true));
        Assert.Equal(
            "2.106325,0.177521,2.930965,24.444371,0.45203,-0.04033,2.708168,2.566317,A,60",
            string.Join(',', plain.Points()[0]));
        Assert.Equal(plain.Points(), mixed.Points());
        Assert.Equal(5, Enumerable.Range(0, 40).DistinctBy(job => mixed.CompoundOf(job)!.Value.Kind).Count());
        Assert.All(Enumerable.Range(0, 40), job =>
        {
            (Scenario one, Scenario other) = (plain.ScenarioOf(job), mixed.ScenarioOf(job));
            Assert.Equal(one.Line.Magnitude, other.LineAt(other.DurationS).Magnitude, 1e-5);
            Assert.Equal(one[Parameters.RMax], other[Parameters.RMax]);
            Assert.InRange(other.DurationS - new Moments(new(other)).LastChangeS, 3 - 1e-3, 3 + 1e-3);
        });
    }

    [Fact]
    public void A_version_3_journal_keeps_its_compound_events()
    {
        string sample = Path.Combine(Needs.RepositoryRoot, "tests", "Host.Tests", "Samples", "v3", "sweep");
        Shell.Dcvoc("sweep", "--merge", sample, "--out", _scratch.Folder);
        Assert.EndsWith(
            "slow_return,event.1.return_s=1.719 duration_s=9.719",
            File.ReadLines(_scratch["sweep.csv"]).Last());
    }

    [Fact]
    public void The_moving_sweep_has_72_points_and_takes_an_axis_in_place_of_its_own()
    {
        var request = new SweepRequest(new Scenario([]).With(SweepPlan.MovingSettings)) { Moving = true };
        Assert.Equal(72, request.Plan().Plan.Points().Count);
        Assert.Throws<InputException>(() => (request with { Scenario = request.Scenario.With("event.1.kind=swell") }).Plan());

        ShellResult result = Shell.Dcvoc(
            "sweep", "--moving", "--laws", "dcvoc", "--axis", "grid.scr=5", "--axis", "event.2.delta_hz=0.5",
            "--out", _scratch.Folder);
        Assert.DoesNotContain("not judged", result.Error);
        Assert.Equal(1 + 4, File.ReadLines(_scratch["sweep.csv"]).Count());
    }

    private static PointResult Run(string changes) =>
        PointResult.Run(0, Scenario(changes), TestContext.Current.CancellationToken);
}
