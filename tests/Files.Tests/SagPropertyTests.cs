using System.Globalization;
using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

public class SagPropertyTests
{
    /// <summary>
    /// A file that leaves no doubt must play right. Any other may instead say what the doubt is, and must then play right once
    /// that advice is followed. DCVOC_SAGS sets the number of files.
    /// </summary>
    [Fact]
    public void A_sag_in_any_form_plays_right_or_the_cause_is_named()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("DCVOC_SAGS") ?? "200", CultureInfo.InvariantCulture);
        int atOnce = 0;
        var failures = new List<string>();
        for (int seed = 0; seed < count; seed++)
        {
            using var scratch = new Scratch();
            var sag = new RandomSag(seed, scratch);
            (bool right, string said) = Play(sag, new ProfileOptions());
            atOnce += right ? 1 : 0;
            if (!right && !(sag.Doubts.Any(doubt => Regex.IsMatch(said, doubt.Cause)) && IsCured(sag, ref said)))
            {
                failures.Add($"Seed {seed} ({sag}): {said}");
            }
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"{atOnce} of {count} play right with no option.");
        Assert.True(failures.Count == 0, $"{failures.Count} failures\n{string.Join('\n', failures.Take(25))}");
        Assert.InRange(atOnce, 0.6 * count, count);
    }

    // What clipping has cut off, no option brings back.
    private static bool IsCured(RandomSag sag, ref string said)
    {
        (bool right, said) = Play(sag, sag.Doubts.Aggregate(new ProfileOptions(), (options, doubt) => doubt.Cure(options)));
        return right || (sag.Doubts.Any(doubt => doubt.Cause == "clipped") && said.Contains("clipped"));
    }

    private static (bool Right, string Said) Play(RandomSag sag, ProfileOptions options)
    {
        try
        {
            GridProfile profile = FileTest.Load(sag.Path, options with { SampleRateHz = 4000 });
            (double AtS, double Positive, double Negative)[] truth =
                [(-0.1, 1, 0), (sag.StartS + 0.04, sag.Positive, sag.Negative), (sag.StartS + RandomSag.LengthS + 0.04, 1, 0)];
            double error = truth.Max(x => FileTest.Sequences(profile, x.AtS) is var played
                ? Math.Max(Math.Abs(played.Positive - x.Positive), Math.Abs(played.Negative - x.Negative)) : 0);
            return (error <= 0.02 && Math.Abs(profile.FrequencyHz - sag.FrequencyHz) < 0.05
                && Math.Abs(profile.DurationS - 0.3) < 1e-4,
                $"off by {error:G2} pu as {profile.Description}. {string.Join(' ', profile.Warnings)}");
        }
        catch (InputException refusal)
        {
            return (false, refusal.Message);
        }
    }
}
