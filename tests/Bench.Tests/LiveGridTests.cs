using System.Numerics;
using Dcvoc.Bench.Desk;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;

namespace Dcvoc.Bench.Tests;

public class LiveGridTests
{
    private readonly LiveGrid _grid = new(new GridSettings().With(new ParameterSet()));

    /// <summary>A recording of 0.3 s whose phase starts at 1 rad, and which sags to 0.4 pu from 0.2 s to its end.</summary>
    public static string Recording(double hz) => "t,Ua,Ub,Uc\n" + string.Concat(Enumerable.Range(0, 1501).Select(n =>
    {
        // The fall takes 5 ms: a step would make the resampler ring.
        double volts = 325 * double.Lerp(1, 0.4, Math.Clamp((n - 1000) / 25.0, 0, 1));
        double Phase(int k) => volts * Math.Cos(1 + (Math.Tau * ((hz * n / 5000) - (k / 3.0))));
        return $"{n / 5000.0},{Phase(0)},{Phase(1)},{Phase(2)}\n";
    }));

    [Fact]
    public void A_sag_starts_at_the_next_peak_of_phase_a_and_keeps_the_phase()
    {
        Take(1234);
        _grid.Fire(new Dictionary<string, string> { ["type"] = "C", ["retained_pu"] = "0.4", ["duration_s"] = "0.05" });
        Assert.Equal("sag", _grid.Activity);

        // Type C leaves phase a, and scales the voltage between b and c. The samples at its two edges may go either way.
        foreach ((int n, Complex value) in Take(1000).Index().Select(item => (item.Index + 1235, item.Item)))
        {
            (double sin, double cos) = Math.SinCos(Math.Tau * n / 200);
            Assert.Equal(0, (value - new Complex(cos, (n is >= 1400 and < 1900 ? 0.4 : 1) * sin)).Magnitude, 1e-5);
        }

        Assert.Null(_grid.Activity);
    }

    [Fact]
    public void A_jump_stays_when_the_next_event_comes()
    {
        _grid.Fire(new Dictionary<string, string> { ["kind"] = "phase_jump", ["phase_jump_deg"] = "-25" });
        Take(1000);
        _grid.Restore();
        Assert.Equal(-25, double.RadiansToDegrees(Take(1000)[^1].Phase), 0.001);
    }

    [Fact]
    public void A_recording_joins_and_leaves_the_grid_with_no_step_in_phase()
    {
        using var scratch = new Scratch();
        _grid.Play(GridProfile.Load(scratch.Write("a.csv", Recording(50)), new ProfileOptions()));
        Complex[] values = Take(12_000);

        Assert.All(values.Zip(values[1..]), pair => Assert.Equal(Math.Tau / 200, (pair.Second / pair.First).Phase, 0.01));
        Assert.Equal(6000, values.Count(value => Math.Abs(value.Magnitude - 0.4) < 0.05), 220.0);
        Assert.Equal(1, values[^1].Magnitude, 1e-9);
        GridProfile other = GridProfile.Load(scratch.Write("b.csv", Recording(60)), new ProfileOptions());
        Assert.Contains("control.nominal_hz", Assert.Throws<InputException>(() => _grid.Play(other)).Message);
    }

    private Complex[] Take(int count) => [.. Enumerable.Range(0, count).Select(_ => _grid.Next())];
}
