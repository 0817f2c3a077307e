using System.Numerics;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>What is about to play, held against the file.</summary>
public class SignalCheckTests : FileTest
{
    [Theory]
    [InlineData(0.009, 0.7, 0)]
    [InlineData(0.015, 0.85, 10)]
    [InlineData(0.03, 0.2, -30)]
    [InlineData(0.038, 0.7, 40)]
    public void A_short_pre_trigger_gives_the_level(double atS, double retained, double jumpDeg)
    {
        Grid distorted = Clean with { Fifth = 0.04 };
        GridProfile profile = Load(Waves("Va,Vb,Vc",
            (k, t) => t < atS ? distorted.Phase(k, t) : retained * distorted.Phase(k, t + jumpDeg / 360 / Clean.FrequencyHz)));
        Assert.Equal(Clean.FrequencyHz, profile.FrequencyHz, 0.01);
        Assert.InRange((profile.At(-0.01) - Clean.Vector(-0.01)).Magnitude, 0, 0.025);
        Assert.Equal(retained, Sequences(profile, 0.2).Positive, 0.01);
    }

    [Theory]
    [InlineData(-1, 0.005, -0.4, 0.02)]
    [InlineData(-1, 0.05, 0, 1)]
    [InlineData(0.3, 0.02, 0.5, 0.05)]
    [InlineData(0, 1, 1, 0.06)]
    public void A_start_up_transient_gives_neither_level_nor_frequency(double size, double sizeS, double angle, double angleS)
    {
        GridProfile profile = Load(Waves("Va,Vb,Vc", (k, t) => (1 + size * Math.Exp(-t / sizeS))
            * Math.Cos(Math.Tau * (50 * t - k / 3.0) + angle * Math.Exp(-t / angleS)), 2000, 0.8));
        Assert.Equal(50, profile.FrequencyHz, 0.04);
        Assert.Equal(1, Sequences(profile, 0.7).Positive, 0.012);
    }

    [Fact]
    public void A_recording_that_starts_in_a_shallow_sag_is_noticed()
    {
        AssertWarns(Load(Waves("Va,Vb,Vc", (k, t) => Clean.Phase(k, t) * (t < 0.15 ? 0.9 : 1))).Warnings, "ends at 1.11 pu");
        string path = Waves("U_rms", (_, t) => t < 0.15 ? 92 : 230, 50);
        AssertRefused(path, "skip the start with --from");
        AssertLevel(Load(path, new() { FromS = 0.2 }), 0.05, 1);
    }

    [Fact]
    public void A_meter_that_starts_up_does_not_set_the_level() =>
        AssertLevel(Load(Waves("U_rms", (_, t) => t > 0.2 ? 115 : 230 * Math.Min(1, t / 0.04), 100)), 0.25, 0.5);

    [Theory]
    [InlineData(1000, -400, 280, 0)]
    [InlineData(4000, -300, 300, 0)]
    [InlineData(50_000, -240, 400, 0)]
    [InlineData(4000, -260, 260, 2)]
    public void Clipping_is_named(double rateHz, double low, double high, double noise)
    {
        var random = new Random(1);
        AssertWarns(Load(Waves("Va,Vb,Vc", (k, t) => Math.Clamp(Clean.Phase(k, t), low, high) + noise * random.NextDouble(),
            rateHz, 0.1)).Warnings, "clipped");
    }

    [Theory]
    [InlineData(0, 13)]
    [InlineData(-0.04, 0.1)]
    [InlineData(-0.03, 2.6)]
    public void Coarse_steps_and_a_grids_flat_top_are_not_clipping(double fifth, double quantum) =>
        Assert.Empty(Load(Waves("Va,Vb,Vc",
        (k, t) => quantum * Math.Round((Clean with { Fifth = fifth }).Phase(k, t) / quantum), 20_000, 0.1)).Warnings);

    [Fact]
    public void A_probes_offset_is_removed_and_a_faults_is_kept()
    {
        GridProfile profile = Load(Waves("Va,Vb,Vc", (k, t) => Grid.Phase(k, t) + (k == 0 ? 30 : 0)));
        AssertWarns(profile.Warnings, "DC offset of 0.06");
        Grid.AssertPlays(profile, 0.004);

        profile =
            Load(Waves("Va,Vb,Vc", (k, t) => Clean.Phase(k, t) + (k == 0 && t > 0.1 ? 97.5 * Math.Exp((0.1 - t) / 0.03) : 0)));
        Assert.Equal(0.2 / Math.E, (profile.At(0.13) - Clean.Vector(0.13)).Real, 0.002);
    }

    [Fact]
    public void A_sag_that_is_all_zero_sequence_is_named() => AssertWarns(
        Load(Waves("Va,Vb,Vc", (k, t) => Clean.Phase(k, t) - (t > 0.1 ? 0.9 * Clean.Phase(0, t) : 0))).Warnings,
        "falls to 0.10 pu in the file, but none plays below 1.00");

    /// <summary>Sine-triangle modulation, with a row or two at each edge, or sampled evenly.</summary>
    [Theory]
    [InlineData(1050, "Va,Vb,Vc", 2)]
    [InlineData(1500, "Va,Vb,Vc", 1)]
    [InlineData(3000, "Van,Vbn,Vcn", 1)]
    [InlineData(5000, "Uab,Ubc", 2)]
    [InlineData(2000, "V1,V2,V3", 0)]
    public void A_switched_voltage_plays_as_its_fundamental(double carrierHz, string names, int rowsAtEdge)
    {
        static Complex Wanted(double t) => Complex.FromPolarCoordinates(t < 0.07 ? 1 : 0.5, Math.Tau * 50 * t);
        int Pole(int k, double t) => 0.9 * (Wanted(t) * Complex.FromPolarCoordinates(1, -k * Math.Tau / 3)).Real
            > 4 * Math.Abs(t * carrierHz % 1 - 0.5) - 1 ? 350 : -350;
        int Star(double t) => names[^1] == 'n' ? (Pole(0, t) + Pole(1, t) + Pole(2, t)) / 3 : 0;
        string Values(double t) => names[0] == 'U' ? $"{Pole(0, t) - Pole(1, t)},{Pole(1, t) - Pole(2, t)}"
            : string.Join(',', Enumerable.Range(0, 3).Select(k => Pole(k, t) - Star(t)));

        var rows = new List<string>();
        string? before = null;
        foreach (double t in Grid.Times(rowsAtEdge == 0 ? 333_000 : 997_000, 0.12))
        {
            string now = Values(t);
            rows.AddRange(now == before && rowsAtEdge > 0 ? []
                : rowsAtEdge == 2 && before is not null ? [$"{t:F8},{before}", $"{t:F8},{now}"] : [$"{t:F8},{now}"]);
            before = now;
        }

        GridProfile profile = Load(Table($"t_s,{names}\n{string.Join('\n', rows)}"));
        Assert.Contains("PWM", Assert.Single(profile.Warnings), StringComparison.Ordinal);
        Assert.All(Grid.Times(3000, 0.115).Where(t => Math.Abs(t - 0.07) > 0.005),
            t => Assert.InRange((profile.At(t) - Wanted(t)).Magnitude, 0, 0.02));
    }

    [Fact]
    public void A_time_column_is_held_against_the_stated_rate() => AssertWarns(
        Load(Table("Sample rate,4100\nt_s,Va,Vb,Vc\n" + Grid.Rows(Plain))).Warnings, "the time column advances by 0.00025 s");
}
