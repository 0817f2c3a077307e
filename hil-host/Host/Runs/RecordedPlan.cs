using System.Globalization;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Runs;

/// <summary>A test that plays a recording after a steady lead-in.</summary>
internal sealed record RecordedPlan(TestPlan Plan, string Description, IReadOnlyList<string> Warnings)
{
    /// <summary>Why no run can play this recording, or null. <c>dcvoc profile</c> asks the same.</summary>
    public static string? Refusal(GridProfile profile)
    {
        static double Number(long millionths) => (double)millionths / Parameter.Scale;

        Parameter frequency = Keys.GridFrequency;
        double longestS = Number(Keys.Duration.Max - Keys.LeadIn.Max);
        return !frequency.Allows(Parameter.Millionths(Math.Round(profile.FrequencyHz, 3)))
            ? $"it runs at {profile.FrequencyHz:0.###} Hz, and the converter works from {Number(frequency.Min)} to "
                + $"{Number(frequency.Max)} Hz. If that is not its true frequency, check its time base."
            : profile.DurationS > longestS
            ? $"it lasts {profile.DurationS:G4} s, and a run plays {longestS} s at most. Choose a window with --from and --to."
            : null;
    }

    /// <summary>The recording gives the frequency, and the run ends with it at the latest.</summary>
    public static RecordedPlan Load(Scenario scenario, string path, ProfileOptions options)
    {
        GridProfile profile = GridProfile.Load(path, options with
        {
            Columns = options.Columns ?? scenario.Columns,
            SampleRateHz = scenario[Parameters.SampleRate],
            DefaultFrequencyHz = scenario[Keys.GridFrequency],
        });
        if (Refusal(profile) is { } reason)
        {
            throw new InputException($"{path}: {reason}");
        }

        List<string> warnings = [.. profile.Warnings];
        double leadIn = scenario[Keys.LeadIn];
        double whole = Math.Floor((leadIn + profile.DurationS) * 1000) / 1000;
        double duration = scenario.Has(Keys.Duration) ? Math.Min(scenario.DurationS, whole) : whole;
        if (scenario.Has(Keys.Duration) && Math.Abs(scenario.DurationS - whole) > 0.001)
        {
            warnings.Add(
                $"duration_s is {scenario.DurationS}, and the recording plays from {leadIn} to {whole} s. " +
                $"The run ends at {duration} s.");
        }

        // The recording is the grid, so the scenario's own voltage events have no place.
        if (scenario.Events.Count(e => e.Kind < EventKind.Impedance) is > 0 and int unused)
        {
            warnings.Add($"The recording takes the place of the scenario's {unused} voltage event(s).");
        }

        Scenario fitted = scenario.WithoutEvents(e => e.Kind < EventKind.Impedance).With(
        [
            new TomlEntry(Keys.Duration.Key, duration.ToString(CultureInfo.InvariantCulture), path),
            new TomlEntry(Keys.GridFrequency.Key, profile.FrequencyHz.ToString("0.###", CultureInfo.InvariantCulture), path),
            .. options.Columns is null ? [] : new[] { new TomlEntry(Scenario.ColumnsKey, options.Columns, "--columns") },
        ]);
        var plan = new TestPlan(fitted, time => profile.At(time - leadIn));
        return new RecordedPlan(plan, $"{profile.Description}. It starts at {leadIn} s.", warnings);
    }
}
