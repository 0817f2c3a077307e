using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>Groups channels into three phases, or two or three lines, by their names and phase fields alone.</summary>
internal static class Families
{
    /// <summary>Phases come before lines, and otherwise the file's order holds.</summary>
    public static List<VoltageSet> Of(IReadOnlyList<Channel> channels, int fewestPhases = 3)
    {
        var taken = new HashSet<Channel>();
        var sets = new List<VoltageSet>();
        void Take(IEnumerable<Voltage> family)
        {
            // Where two buses share their names, the first A goes with the first B.
            Voltage[][] positions = [.. family.Where(v => !taken.Contains(v.Channel)).GroupBy(v => v.Role.Position)
                .OrderBy(g => g.Key).Select(g => g.ToArray())];
            for (int n = 0; positions.Length >= 2; n++)
            {
                Voltage[] set = [.. positions.Where(p => n < p.Length).Select(p => p[n])];
                if (set.Length < (positions[0][0].Role.LineToLine ? 2 : fewestPhases))
                {
                    break;
                }

                sets.Add(new VoltageSet(set));
                taken.UnionWith(set.Select(v => v.Channel));
            }
        }

        // Whole families go first: beside Vcc, the names Vca and Vcb are phases, not lines.
        var byName = channels.SelectMany(c => new[] { c.Name, c.Name.Split(" / ")[^1] }.Distinct()
                .SelectMany(ChannelNames.Readings).Select(r => (Channel: c, Reading: r)))
            .GroupBy(
                x => (x.Reading.Family, x.Reading.Numbered, x.Reading.Role.LineToLine),
                x => new Voltage(x.Channel, x.Reading.Role))
            .Where(family => family.Count() > 1).OrderBy(family => family.Key.Family.Contains("<012>", StringComparison.Ordinal))
            .ThenByDescending(family => family.DistinctBy(v => v.Role.Position).Count()).ToList();
        byName.Where(family => !family.Key.Numbered).ToList().ForEach(Take);
        channels.Where(c => ChannelNames.FromPhaseField(c) is not null)
            .Select(c => new Voltage(c, ChannelNames.FromPhaseField(c)!.Value))
            .GroupBy(v => v.Role.LineToLine).ToList().ForEach(Take);

        // CH1 to CH3 are no family when there is a CH4, nor are columns 11 to 13 two lines.
        var names = new HashSet<string>(channels.Select(c => c.Name), StringComparer.OrdinalIgnoreCase);
        byName.Where(family => family.Key.Numbered && !names.Contains(Next(family.Key.Family))).ToList().ForEach(Take);
        sets.RemoveAll(set => set.Voltages[0].Channel.Name.EndsWith("Channel A", StringComparison.OrdinalIgnoreCase)
            && channels.Count > 3);
        return [.. sets.OrderBy(set => set.LineToLine).ThenBy(set => set.Channels.Min(c => c.Index))];
    }

    private static string Next(string family) => family.Replace("<123123>", "11", StringComparison.Ordinal)
        .Replace("<123>", "4", StringComparison.Ordinal).Replace("<012>", "3", StringComparison.Ordinal);
}
