using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>Reads the values of --channels and --currents.</summary>
internal static class ChannelChoice
{
    /// <summary>Three are the phases in the order given. Two are those that their names say, or else A and B.</summary>
    public static VoltageSet Currents(Recording recording, string text)
    {
        (Channel Channel, int Sign)[] picks = Picks(recording, "--currents", text);
        VoltageSet? named = picks.Length switch
        {
            2 => Families.Of([.. picks.Select(pick => pick.Channel)], fewestPhases: 2)
                .Find(set => !set.LineToLine && !char.IsDigit(set.Voltages[0].Channel.Name[^1])),
            3 => null,
            _ => throw recording.Error($"--currents takes two or three phase currents, not {picks.Length}."),
        };
        return new VoltageSet([.. picks.Select((pick, position) => new Voltage(pick.Channel, new Role(
            named?.Voltages.First(v => v.Channel == pick.Channel).Role.Position ?? position, Sign: pick.Sign), pick.Sign < 0))]);
    }

    public static VoltageSet Voltages(Recording recording, string text)
    {
        (Channel Channel, int Sign)[] picks = Picks(recording, "--channels", text);
        Channel[] channels = [.. picks.Select(pick => pick.Channel)];
        if (channels.Length == 1
            || channels.Any(c => ChannelNames.IsMagnitude(c) || ChannelNames.IsAngle(c) || ChannelNames.IsFrequency(c))
            || Phasors.Folded(channels).Any(c => c.Angle is not null)
            || (channels[0].Min >= 0 && !channels.Any(new Survey(recording, channels).IsWave)))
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

    private static (Channel Channel, int Sign)[] Picks(Recording recording, string option, string text)
    {
        (Channel Channel, int Sign)[] picks =
            [.. text.Split(',', StringSplitOptions.TrimEntries).Select(word => Pick(recording, word))];
        return picks.DistinctBy(pick => pick.Channel).Count() < picks.Length
            ? throw recording.Error($"{option} names a channel twice.")
            : picks.FirstOrDefault(pick => pick.Channel.IsTime).Channel is { } time
                ? throw recording.Error($"channel {time} is a time, and no signal. {VoltageFinder.Inventory(recording)}")
            : picks;
    }

    private static (Channel, int) Pick(Recording recording, string word)
    {
        List<Channel> named = [.. recording.Channels.Where(c => word.Length > 0 && c.Name == word)];
        named = named.Count > 0 ? named : [.. recording.Channels.Where(c => StatedColumn.Names(c.Name, word))];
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
