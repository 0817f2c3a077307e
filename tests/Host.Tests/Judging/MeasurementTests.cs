using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Host.Judging;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Host.Tests.Judging.Probed;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Judging;

/// <summary>Instruments' files whose every figure is known. DCVOC_JUDGE_SEEDS tries more of them.</summary>
public sealed class MeasurementTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(5_000, 50, false, 3)]
    [InlineData(6_400, 49.2, true, 2)]
    [InlineData(20_000, 60.7, true, 3)]
    [InlineData(100_000, 59.6, false, 2)]
    public void Levels_sequences_and_times_are_those_of_the_phasors(double rateHz, double hz, bool lineToLine, int currents)
    {
        (double worstPu, double worstS) = (0, 0);
        for (int seed = 0; seed < int.Parse(Environment.GetEnvironmentVariable("DCVOC_JUDGE_SEEDS") ?? "1", provider: null);
            seed++)
        {
            var random = new Random(seed + (int)rateHz);
            double Any(double from, double to) => double.Lerp(from, to, random.NextDouble());
            double negative = seed % 2 == 0 ? Any(0.05, 0.3) : 0;
            var file = new Probed(rateHz, hz, seed)
            {
                StartS = Any(0.1, 0.12),
                EndS = Any(0.3, 0.32),
                LengthS = 0.55,
                LineToLine = lineToLine,
                Currents = currents,
                During = (Polar(Any(negative + 0.15, 0.8), Any(-40, 40)), Polar(negative, Any(0, 360)),
                    Polar(Any(0.4, 0.9), Any(-90, 0)),
                    Polar(negative, Any(0, 360))),
            };
            (MeasuredTest test, Figures f) = Judge(file.Write(_scratch["sag.csv"]), Scenario(Rating));
            FoundEvent found = Assert.Single(test.Events);
            Assert.Empty(test.Warnings);
            Assert.Equal(EventKind.Sag, found.Kind);
            Assert.Equal(hz, test.FrequencyHz, 0.03);

            // The mean of p + jq is U1·conj(I1) + conj(U2)·I2, and that of |u| is taken over a turn.
            (Complex u1, Complex u2, Complex i1, Complex i2) = file.During;
            Complex power = (u1 * Complex.Conjugate(i1)) + (Complex.Conjugate(u2) * i2);
            Complex before = file.Before.U1 * Complex.Conjugate(file.Before.I1);
            Complex along = Complex.Conjugate(i1) * u1 / u1.Magnitude;
            Sequences s = f.SequencesInEvent!;
            double[] errors =
            [
                f.Before!.UPu - 1.02, f.Before.PPu - before.Real, f.Before.QPu - before.Imaginary, f.Final!.PPu - before.Real,
                f.InEvent!.UPu - Enumerable.Range(0, 360).Average(deg => (u1 + (u2 * Polar(1, deg))).Magnitude),
                f.InEvent.PPu - power.Real, f.InEvent.QPu - power.Imaginary, s.PositiveVoltagePu - u1.Magnitude,
                s.NegativeVoltagePu - negative, s.NegativeCurrentPu - negative, s.ActiveCurrentPu - along.Real,
                s.ReactiveCurrentPu - along.Imaginary,
            ];
            worstPu = Math.Max(worstPu, errors.Max(Math.Abs));
            worstS = Math.Max(worstS, Math.Max(Math.Abs(found.StartS - file.StartS), Math.Abs(found.EndS!.Value - file.EndS)));
        }

        AtMost(0.01, worstPu, $"at {rateHz} Hz, the largest error in pu");
        AtMost(0.002, worstS, "that of the event's start or end in s");
    }

    [Theory]
    [InlineData("1 1 1 1 -1 1", "current probe on channel 5 'Ib' looks reversed")]
    [InlineData("-1 1 1 1 1 1", "voltage probe on channel 1 'Ua' looks reversed")]
    [InlineData("1 1 1 -1 -1 -1", "current probes look reversed")]
    [InlineData("1 1 1 1 1 0.1", "currents are unbalanced")]
    [InlineData("a b c a c b", "current probes look swapped")]
    [InlineData("a c b a b c", "voltage probes look swapped")]
    [InlineData("a b c b c a", "swapped, each by one phase")]
    [InlineData("a c b a c b", "phase order is A-C-B")]
    [InlineData("clip", "looks clipped")]
    public void A_wrong_probe_is_named(string wiring, string warning)
    {
        string[] wires = wiring.Split(' ');
        var file = new Probed(5_000)
        {
            Probes = values => [.. values.Select((x, k) => wiring == "clip" ? k == 3 ? Math.Clamp(x, -0.65, 0.65) : x
                : char.IsLetter(wires[k][0])
                    ? values[(k / 3 * 3) + wires[k][0] - 'a'] : x * double.Parse(wires[k], provider: null))],
        };
        (MeasuredTest test, _) =
            Judge(file.Write(_scratch["sag.csv"]), Scenario(Rating), new() { Channels = "1,2,3", Currents = "4,5,6" });
        Assert.Contains(warning, string.Join('\n', test.Warnings));
    }

    [Theory]
    [InlineData("event.type=C event.retained_pu=0.42 event.duration_s=0.42 event.phase_jump_deg=15", null)]
    [InlineData("event.type=C event.retained_pu=0.42 event.duration_s=0.8 event.phase_jump_deg=15", "a length of 0.8 s")]
    [InlineData("event.retained_pu=0.2 event.duration_s=0.42 event.phase_jump_deg=15", "a positive sequence of 0.2 pu")]
    [InlineData("event.kind=swell", "The swell did not come")]
    public void An_event_is_held_against_the_one_asked_for(string asked, string? fault)
    {
        var file = new Probed(5_000) { During = (Polar(0.71, 15), Polar(0.29, 15), Polar(0.7, -45), Polar(0.4, 110)) };
        string? mismatch = Judge(file.Write(_scratch["sag.csv"]), Scenario($"{Rating} {asked}")).Test.Mismatch();
        Assert.True(fault is null ? mismatch is null : mismatch?.Contains(fault) == true, mismatch);
    }

    [Fact]
    public void A_steady_recording_has_no_event_and_a_short_one_is_refused()
    {
        (MeasuredTest test, Figures f) = Judge(new Probed(5_000) { StartS = 9 }.Write(_scratch["calm.csv"]), Scenario(Rating));
        Assert.Empty(test.Events);
        Assert.Equal((true, true), (Verdicts.Of(f).Connected, Verdicts.Of(f).SteadyAtEnd));
        Assert.Throws<InputException>(() => Judge(new Probed { LengthS = 0.05 }.Write(_scratch["short.csv"]), Scenario(Rating)));
    }
}
