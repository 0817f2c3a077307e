using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>Reads the value of --channels.</summary>
internal static class ChannelChoice
{
    public static VoltageSet Parse(Recording recording, string text)
    {
        (Channel Channel, int Sign)[] picks =
            [.. text.Split(',', StringSplitOptions.TrimEntries).Select(word => Pick(recording, word))];
        Channel[] channels = [.. picks.Select(pick => pick.Channel)];
        if (channels.Distinct().Count() < channels.Length)
        {
            throw recording.Error("--channels names a channel twice.");
        }

        if (channels.Length == 1
            || channels.Any(c => ChannelNames.IsMagnitude(c) || ChannelNames.IsAngle(c) || ChannelNames.IsFrequency(c))
            || (channels.All(c => c.Min >= 0) && !channels.Any(new Survey(recording, channels).IsWave)))
        {
            return MagnitudeFinder.Chosen(recording, channels);
        }

        if (channels.Length > 3)
        {
            throw recording.Error($"--channels takes three voltages, or two line-to-line voltages, not {channels.Length}.");
        }

        // Names decide only which lines these are. Phases play in the order given, so a user can move a fault to another phase.
        VoltageSet? lines = Families.Of(channels).Find(set => set.LineToLine);
        if (lines is not null && lines.Voltages.Count < channels.Length)
        {
            throw recording.Error($"--channels mixes the line-to-line voltages {lines} with another channel.");
        }

        if (lines is null && channels.Length == 2
            && Families.Of(recording.Channels).Any(set => NamesPhases(set, channels)))
        {
            throw recording.Error("two channels are enough only when they are line-to-line voltages. Give all three phases.");
        }

        Voltage[] voltages = [.. picks.Select((pick, position) =>
        {
            Role role = lines?.Voltages.First(v => v.Channel == pick.Channel).Role ?? new Role(position, channels.Length == 2);
            return new Voltage(pick.Channel, role with { Sign = role.Sign * pick.Sign }, pick.Sign < 0);
        })];
        List<string> warnings = [.. channels.Where(c => ChannelNames.Judge(c) < Likeness.Unknown)
            .Select(c => $"Channel {c} does not look like a voltage.")];
        if (lines is null && channels.Length == 2)
        {
            warnings.Add($"Channels {channels[0]} and {channels[1]} are taken as the line-to-line voltages A-B and B-C.");
        }

        return new VoltageSet(voltages) { Warnings = warnings };
    }

    private static bool NamesPhases(VoltageSet set, Channel[] channels) => !set.LineToLine
        && channels.All(c => set.Channels.Contains(c) && !c.Name.StartsWith("c", StringComparison.OrdinalIgnoreCase));

    private static (Channel, int) Pick(Recording recording, string word)
    {
        static string Tight(string name) => name.Replace(" ", "", StringComparison.Ordinal);

        List<Channel> named = [.. recording.Channels.Where(c => word.Length > 0 && c.Name == word)];
        named = named.Count > 0 || word.Length == 0 ? named
            : [.. recording.Channels.Where(c => Tight(c.Name).Equals(Tight(word), StringComparison.OrdinalIgnoreCase))];
        if (word is ['-', not '-', ..] && named.Count == 0)
        {
            return (Pick(recording, word[1..]).Item1, -1);
        }

        // A number is always the index that `dcvoc profile` shows, even where channels have numbers for names.
        if (int.TryParse(word, out int index) && index >= 1 && index <= recording.Channels.Count)
        {
            return (recording.Channels[index - 1], 1);
        }

        return named.Count switch
        {
            1 => (named[0], 1),
            0 => throw recording.Error($"it has no channel {Quote.Text(word)}. {VoltageFinder.Inventory(recording)}"),
            _ => throw recording.Error($"several channels have that name: {Quote.List(named)}. Give their numbers."),
        };
    }
}
