using System.Globalization;
using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

public class SagPropertyTests
{
    /// <summary>
    /// A file that leaves no doubt must play right. Any other may instead say what the doubt is, and must then play right once
    /// that advice is followed. Every file plays right with its columns stated, and the same with the line that profile prints.
    /// DCVOC_SAGS sets the number of files.
    /// </summary>
    [Fact]
    public void A_sag_in_any_form_plays_right_or_the_cause_is_named()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("DCVOC_SAGS") ?? "150", CultureInfo.InvariantCulture);
        int atOnce = 0;
        var failures = new List<string>();
        for (int seed = 0; seed < count; seed++)
        {
            using var scratch = new Scratch();
            var sag = new RandomSag(seed, scratch);
            (bool right, string said, string? line) = Play(sag, new ProfileOptions());
            atOnce += right ? 1 : 0;
            bool named = sag.Doubts.Any(doubt => Regex.IsMatch(said, doubt.Cause));
            string? fault = (right ? Fault(sag, new() { Columns = line })
                    : named ? Fault(sag, sag.Doubts.Aggregate(new ProfileOptions(), (options, doubt) => doubt.Cure(options)))
                    : said)
                ?? Fault(sag, new() { Columns = sag.Columns });
            failures.AddRange(fault is null ? [] : [$"Seed {seed} ({sag}): {fault}"]);
        }

        TestContext.Current.TestOutputHelper?.WriteLine($"{atOnce} of {count} play right with no option.");
        Assert.True(failures.Count == 0, $"{failures.Count} failures\n{string.Join('\n', failures.Take(25))}");
        Assert.InRange(atOnce, 0.5 * count, count);
    }

    // What clipping has cut off, no option brings back.
    private static string? Fault(RandomSag sag, ProfileOptions options) => Play(sag, options) is (false, var said, _)
        && !(sag.Doubts.Any(doubt => doubt.Cause == "clipped") && said.Contains("clipped")) ? $"[{options.Columns}] {said}"
        : null;

    private static (bool Right, string Said, string? Line) Play(RandomSag sag, ProfileOptions options)
    {
        try
        {
            var summary = ProfileSummary.Read(sag.Path, options with { SampleRateHz = 4000, DefaultFrequencyHz = sag.RatedHz });
            GridProfile profile = summary.Profile ?? throw new InputException(summary.Problem!);
            (double AtS, double Positive, double Negative)[] truth =
                [(-0.1, 1, 0), (sag.StartS + 0.04, sag.Positive, sag.Negative), (sag.StartS + RandomSag.LengthS + 0.04, 1, 0)];
            double error = truth.Max(x => FileTest.Sequences(profile, x.AtS) is var played
                ? Math.Max(Math.Abs(played.Positive - x.Positive), Math.Abs(played.Negative - x.Negative)) : 0);

            // Over 0.3 s, a frequency that is 0.05 Hz out would add 0.09 rad.
            double turn = (profile.At(0.29) / profile.At(-0.01)).Phase - Math.Tau * sag.FrequencyHz * 0.3 - sag.Jump;
            return (error <= 0.02 && Math.Abs(Math.IEEERemainder(turn, Math.Tau)) < 0.09
                && Math.Abs(profile.FrequencyHz - sag.FrequencyHz) < 0.05
                && Math.Abs(profile.DurationS - 0.3) < 1e-4,
                $"off by {error:G2} pu as {profile.Description}. {string.Join(' ', profile.Warnings)}", summary.Columns);
        }
        catch (InputException refusal)
        {
            return (false, refusal.Message, null);
        }
    }
}
