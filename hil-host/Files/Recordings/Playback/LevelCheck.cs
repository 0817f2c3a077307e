namespace Dcvoc.Files.Recordings.Playback;

/// <summary>The last guard against a wrong scale: no grid holds a voltage far above 1 pu.</summary>
internal static class LevelCheck
{
    /// <summary>
    /// Judges the highest sustained voltage and the last, against a level that was stated or one that was taken from the start.
    /// </summary>
    public static void Judge(Recording recording, double peakPu, double endPu, bool stated, List<string> warnings)
    {
        string cure = stated ? "Check the unit and the nominal voltage."
            : "If it starts in a fault, state --nominal-voltage, or skip the start with --from.";
        if (!(peakPu <= (stated ? 2 : 1.6) && peakPu >= 0.01))
        {
            throw recording.Error(double.IsFinite(peakPu) ? $"the voltage would play at up to {peakPu:G3} pu. {cure}"
                : $"the voltage starts at zero. {cure}");
        }

        if (peakPu is > 1.15 or < 0.85)
        {
            warnings.Add($"The highest sustained voltage is {peakPu:F2} pu. {cure}");
        }
        else if (!stated && endPu > 1.03)
        {
            warnings.Add($"The voltage ends at {endPu:F2} pu, above its start. {cure}");
        }
    }
}
