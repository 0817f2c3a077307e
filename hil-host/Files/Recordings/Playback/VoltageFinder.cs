namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Decides which channels are the grid voltage.</summary>
internal static class VoltageFinder
{
    private const int MostUnnamed = 8;

    /// <summary>The channels that the user names, or else those that unit, phase and name point to.</summary>
    public static VoltageSet Find(Recording recording, string? channels) =>
        channels is null ? Search(recording) : ChannelChoice.Parse(recording, channels);

    /// <summary>
    /// Each three phases, or two or three lines, whose names or phase fields belong together. The likeliest is first.
    /// </summary>
    public static List<VoltageSet> Families(IReadOnlyList<Channel> channels)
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
                if (set.Length < (positions[0][0].Role.LineToLine ? 2 : 3))
                {
                    break;
                }

                sets.Add(new VoltageSet(set));
                taken.UnionWith(set.Select(v => v.Channel));
            }
        }

        // Whole families go first: beside Vcc, the names Vca and Vcb are phases, not lines.
        var byName = channels.SelectMany(c => ChannelNames.Readings(c.Name).Select(r => (Channel: c, Reading: r)))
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
        byName.Where(family => family.Key.Numbered && !Continues(family.Key.Family, channels)).ToList().ForEach(Take);
        sets.RemoveAll(set => set.Voltages[0].Channel.Name.EndsWith("Channel A", StringComparison.OrdinalIgnoreCase)
            && channels.Count > 3);
        return [.. sets.OrderBy(set => !set.Channels.All(ChannelNames.IsSurelyVoltage))
            .ThenBy(set => set.Voltages[0].Role.LineToLine)
            .ThenBy(set => set.Channels.Min(c => c.Index))];
    }

    public static string Inventory(Recording recording) => recording.Channels.Count == 0 ? "It has no analog channels."
        : $"Its channels are {Quote.List([.. recording.Channels.Select(c => c.Unit.Length == 0 ? $"{c}" : $"{c} [{c.Unit}]")])}.";

    private static bool Continues(string family, IReadOnlyList<Channel> channels)
    {
        string next = family.Replace("<123123>", "11", StringComparison.Ordinal).Replace("<123>", "4", StringComparison.Ordinal)
            .Replace("<012>", "3", StringComparison.Ordinal);
        return channels.Any(c => c.Name.Equals(next, StringComparison.OrdinalIgnoreCase));
    }

    private static VoltageSet Search(Recording recording)
    {
        Channel[] waves = [.. recording.Channels.Where(c => ChannelNames.MayBeVoltage(c) && !ChannelNames.IsMagnitude(c))];
        List<VoltageSet> sets = Families(waves);
        if (sets.Count > 0 && sets[0].Channels.All(ChannelNames.IsSurelyVoltage))
        {
            return First([.. sets.Where(set => set.Channels.All(ChannelNames.IsSurelyVoltage))]);
        }

        if (MagnitudeFinder.Search(recording) is { } magnitudes)
        {
            return magnitudes;
        }

        Channel[] sure = [.. waves.Where(ChannelNames.IsSurelyVoltage)];
        Channel[] pool = sure.Length > 0 && (sure.Length >= 3 || sets.Count == 0) ? sure : waves;
        if (pool.Length < 3)
        {
            throw recording.Error($"three phase voltages or two line-to-line voltages are needed, and it has "
                + $"{(pool.Length == 0 ? "no voltage" : $"only {Quote.List(pool)}")}. {Inventory(recording)} "
                + "Name the voltages with --channels if they are among them.");
        }

        if (recording.DurationS < Reference.ShortestS)
        {
            throw recording.Error($"it lasts {recording.DurationS:G3} s, much less than a grid cycle.");
        }

        // The names do not tell, so the waveforms must. Nothing there tells a voltage from a current.
        List<VoltageSet> balanced = pool.Length > MostUnnamed
            ? [] : [.. Triples(pool).Where(set => Reference.IsThreePhase(recording, set))];
        if (balanced.Count != 1 && pool.Length > 3)
        {
            throw recording.Error(balanced.Count > 1
                ? $"several sets could be the voltages. Choose with --channels: {Quote.List(balanced, "; ")}."
                : $"no three-phase voltage stands out. Choose with --channels among {Quote.List(pool)}.");
        }

        VoltageSet found = balanced.Count == 1 ? balanced[0] : Triples(pool).Single();
        return found with { Warnings = [$"No names mark the phase voltages; channels {found} are taken."] };
    }

    /// <summary>The first of several candidates, with a warning that lists the others.</summary>
    public static VoltageSet First(List<VoltageSet> sets) => sets.Count == 1 ? sets[0] : sets[0] with
    {
        Others = sets[1..],
        Warnings =
            [$"There are several sets of voltages. {sets[0]} is taken; --channels can choose {Quote.List(sets[1..], "; ")}."],
    };

    private static IEnumerable<VoltageSet> Triples(Channel[] pool) =>
        from a in pool
        from b in pool
        from c in pool
        where a.Index < b.Index && b.Index < c.Index
        select new VoltageSet([new Voltage(a, new Role(0)), new Voltage(b, new Role(1)), new Voltage(c, new Role(2))]);
}
