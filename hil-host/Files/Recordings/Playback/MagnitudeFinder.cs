namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Finds the columns of a table of magnitude, angle and frequency against time.</summary>
internal static class MagnitudeFinder
{
    /// <summary>Null when the channels are no such table.</summary>
    public static VoltageSet? Search(Recording recording)
    {
        IReadOnlyList<Channel> channels = recording.Channels;
        Channel[] magnitudes = [.. channels.Where(c => ChannelNames.IsPlainMagnitude(c)
            || (ChannelNames.IsMagnitude(c) && ChannelNames.IsSurelyVoltage(c))
            || (ChannelNames.IsPlainVoltage(c) && c.Min >= 0))];
        Channel[] rest = [.. channels.Where(c => ChannelNames.IsAngle(c) || ChannelNames.IsFrequency(c))];
        if (magnitudes.Length == 0)
        {
            // A table of frequency or angle alone, at rated voltage. Any other column might be the magnitude.
            bool lone = channels.Count(c => !rest.Contains(c)) == 1 && rest.Length > 0;
            magnitudes = lone ? [.. channels.Where(c => ChannelNames.IsSurelyVoltage(c) && c.Min >= 0)] : [];
            return rest.Length > 0 && rest.Length + magnitudes.Length == channels.Count
                ? Chosen(recording, [.. magnitudes, .. rest]) : null;
        }

        List<VoltageSet> phases = VoltageFinder.Families(magnitudes).FindAll(set => !set.Voltages[0].Role.LineToLine);
        if (phases.Count > 1 || (phases.Count == 0 && magnitudes.Length > 1))
        {
            throw recording.Error($"several channels hold a magnitude: {Quote.List(magnitudes)}. Choose with --channels, "
                + "and add the angle and frequency that go with it.");
        }

        Channel[] used = [.. phases.Count == 1 ? phases[0].Channels : magnitudes, .. rest.Where(c => !ChannelNames.IsCurrent(c))];
        Channel[] unused = [.. channels.Except(used)];
        return Chosen(recording, used) with { Warnings = unused.Length == 0 ? [] : [$"Not played: {Quote.List(unused)}."] };
    }

    /// <summary>Sorts the given channels into magnitudes, angles and frequency.</summary>
    public static VoltageSet Chosen(Recording recording, IReadOnlyList<Channel> channels)
    {
        Channel[] angles = [.. channels.Where(ChannelNames.IsAngle)];
        Channel[] frequencies = [.. channels.Except(angles).Where(ChannelNames.IsFrequency)];
        Channel[] magnitudes = [.. channels.Except(angles).Except(frequencies)];
        if (magnitudes.FirstOrDefault(c => c.Min < 0) is { } wave)
        {
            throw recording.Error($"channel {wave} goes negative, so it is no magnitude. A waveform needs three phase voltages "
                + "or two line-to-line voltages.");
        }

        if (magnitudes.Length is 2 or > 3 || frequencies.Length > 1
            || (angles.Length > 1 && (angles.Length, magnitudes.Length) != (3, 3)))
        {
            throw recording.Error("magnitudes play as one or three channels, with one angle or one each, and one frequency. "
                + $"Choose with --channels among {Quote.List(channels)}.");
        }

        return new VoltageSet([.. magnitudes.Select((c, position) => new Voltage(c, new Role(position)))])
        {
            HoldsMagnitudes = true,
            Angles = angles.Length == 3 && VoltageFinder.Families(angles) is [{ Voltages.Count: 3 } sorted]
                ? [.. sorted.Channels] : angles,
            Frequency = frequencies.FirstOrDefault(),
        };
    }
}
