namespace Dcvoc.Files.Recordings.Playback;

/// <summary>The part of a recording that is played, in seconds after its first sample.</summary>
internal readonly record struct TimeWindow(double FromS, double ToS)
{
    public double DurationS => ToS - FromS;

    public static TimeWindow Of(Recording recording, ProfileOptions options, List<string> warnings)
    {
        double endS = recording.DurationS;
        var window = new TimeWindow(options.FromS ?? 0, Math.Min(options.ToS ?? endS, endS));
        if (endS == 0)
        {
            throw recording.Error("all its samples have the same time, so there is nothing to play.");
        }

        if (options.ToS > endS * 1.001)
        {
            warnings.Add($"The recording ends at {endS:G6} s, before the window does.");
        }

        return window;
    }
}
