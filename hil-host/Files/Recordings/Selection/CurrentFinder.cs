using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>Decides which channels are the phase currents that go with a set of voltage waveforms.</summary>
internal static class CurrentFinder
{
    /// <summary>Null where the user names none.</summary>
    public static VoltageSet? Stated(Recording recording, ProfileOptions options) => options.Currents is null
        ? new StatedColumns(options.Columns).Currents(recording) : ChannelChoice.Currents(recording, options.Currents);

    /// <summary>Of sets that are named as currents, or else of the other waves, the live one nearest to the voltages.</summary>
    public static VoltageSet? Guess(Recording recording, VoltageSet voltages)
    {
        Channel[] rest = [.. recording.Channels.Where(c => !c.IsTime && !c.IsNearlyEmpty()
            && voltages.Channels.All(v => v.Index != c.Index))];
        Channel[] named = [.. rest.Where(c => Units.IsCurrent(c.Unit) || ChannelNames.SaysCurrent(c))];
        Channel[] pool = named.Length > 1 ? named : [.. rest.Where(c => named.Contains(c)
            || (ChannelNames.Judge(c, recording.FromRecorder) is > Likeness.None and < Likeness.Certain
                && !ChannelNames.IsInVolts(c)))];
        var survey = new Survey(recording, pool);
        Channel[] waves = [.. pool.Where(survey.IsWave)];
        List<VoltageSet> families = Families.Of([.. pool.Where(c => c.Min <= 0 || survey.IsWave(c))], fewestPhases: 2)
            .FindAll(set => !set.LineToLine && (pool == named || set.Channels.All(survey.IsWave)));
        List<VoltageSet> sets = [];
        foreach (VoltageSet set in families.Where(set => set.Voltages.Count == 3 && !survey.IsInPhase(set))
            .Concat(survey.Triples(pool)).Concat(families.Where(set => set.Voltages.Count == 2 && !survey.IsInPhase(set)))
            .Concat(waves.Length is 2 or 3 ? [VoltageSet.Of(waves)] : []))
        {
            sets.AddRange(sets.Any(taken => taken.Channels.Intersect(set.Channels).Any()) ? [] : [set]);
        }

        // Recorders put a feeder's currents after its voltages, or give both the feeder's name.
        Channel first = voltages.Voltages[0].Channel;
        sets = [.. sets.OrderByDescending(set => set.Channels.Any(survey.IsWave))
            .ThenByDescending(set => set.Voltages[0].Channel.Name.AsSpan().CommonPrefixLength(first.Name))
            .ThenBy(set => Math.Abs(set.Voltages[0].Channel.Index - first.Index - 0.5))];
        return sets.Count == 0 ? null : sets[0] with
        {
            Warnings =
            [
                .. pool == named && families.Contains(sets[0]) ? []
                    : new[] { $"No names mark the phase currents; channels {sets[0]} are taken, in the order of the phases." },
                .. sets.Count == 1 ? [] : new[]
                {
                    $"There are several sets of currents. {sets[0]} is taken; --currents can choose "
                        + $"{Quote.List(sets[1..], "; ")}.",
                },
            ],
        };
    }
}
