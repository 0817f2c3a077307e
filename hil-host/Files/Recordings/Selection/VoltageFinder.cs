using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>
/// Decides which channels are the grid voltage. The signals give the candidates, and names and units rank them.
/// </summary>
internal sealed class VoltageFinder
{
    private const int MostCandidates = 12;

    private readonly Recording _recording;
    private readonly Dictionary<Channel, Likeness> _likeness;
    private readonly Channel[] _signals;
    private readonly Channel[] _pool;
    private readonly Survey _survey;
    private readonly List<VoltageSet> _families;
    private readonly Dictionary<VoltageSet, Swing> _swings = [];

    // The sets that behave as currents, whatever their names.
    private VoltageSet[] _currents = [];

    private VoltageFinder(Recording recording, Channel[] signals)
    {
        (_recording, _signals) = (recording, signals);
        _likeness = signals.ToDictionary(c => c, c => ChannelNames.Judge(c, recording.FromRecorder));
        _pool = [.. signals.Where(c => _likeness[c] > Likeness.None && !ChannelNames.IsMagnitude(c) && !c.IsNearlyEmpty())];
        _survey = new Survey(recording, _pool.OrderByDescending(c => _likeness[c]));
        _families = [.. Families.Of(_pool).OrderByDescending(LikenessOf)];
    }

    /// <summary>Null where the user names none.</summary>
    public static VoltageSet? Stated(Recording recording, ProfileOptions options) => options.Channels is null
        ? new StatedColumns(options.Columns).Voltages(recording) : ChannelChoice.Voltages(recording, options.Channels);

    /// <summary>The likeliest, among the channels that are not known to be currents.</summary>
    public static VoltageSet Guess(Recording recording, VoltageSet? currents) => new VoltageFinder(recording,
        [.. recording.Channels.Where(c => !c.IsTime && currents?.Channels.Any(i => i.Index == c.Index) != true)]).Search();

    public static string Inventory(Recording recording) => recording.Channels.Count == 0 ? "It has no analog channels."
        : $"Its channels are {Quote.List([.. recording.Channels.Select(c => c.Unit.Length == 0 ? $"{c}" : $"{c} [{c.Unit}]")])}.";

    private Likeness LikenessOf(VoltageSet set) => set.Channels.Min(c => _likeness[c]);

    private Swing SwingOf(VoltageSet set) =>
        _swings.TryGetValue(set, out Swing known) ? known : _swings[set] = _survey.SwingOf(set);

    private VoltageSet Search()
    {
        List<VoltageSet> waves = Waveforms();
        if (waves.Count > 0 && LikenessOf(waves[0]) >= Likeness.Likely)
        {
            return Take(waves);
        }

        // Named voltages that swing below zero are a waveform, even a dead one, and it is for playback to say what is wrong.
        List<VoltageSet> dead = _families.FindAll(set => LikenessOf(set) >= Likeness.Likely && set.Channels.Any(c => c.Min < 0));
        Channel[] levels = [.. _signals.Except(waves.SelectMany(set => set.Channels))];
        return MagnitudeFinder.Search(_recording, levels, onlyNamed: dead.Count > 0)
            ?? (waves.Count > 0 ? Take(waves) : dead.Count > 0 ? Take(dead) : LastResort());
    }

    // The sets that hold a waveform, the likeliest first.
    private List<VoltageSet> Waveforms()
    {
        List<VoltageSet> sets = _families.FindAll(_survey.IsBalanced);
        foreach (Likeness least in new[] { Likeness.Likely, Likeness.Unknown, Likeness.Doubtful })
        {
            // A set may share its channels with a family that is no three-phase set, but not with another set.
            HashSet<Channel> free = [.. _pool.Except(sets.SelectMany(set => set.Channels)).Where(c => _likeness[c] >= least)];
            foreach (VoltageSet triple in _survey.Triples(_pool.Where(free.Contains))
                .Where(set => free.IsSupersetOf(set.Channels)))
            {
                sets.Add(triple);
                free.ExceptWith(triple.Channels);
            }
        }

        // Beside three waves that no names explain, two more may be the line-to-line voltages.
        if (sets.Count > 0 && sets.All(set => LikenessOf(set) < Likeness.Certain)
            && _pool.Except(sets.SelectMany(set => set.Channels)).Where(_survey.IsWave).ToArray() is [var ab, var bc]
            && new VoltageSet([new(ab, new Role(0, true)), new(bc, new Role(1, true))]) is var lines && _survey.IsBalanced(lines))
        {
            sets.Add(lines);
        }

        HashSet<Channel> balanced = [.. sets.SelectMany(set => set.Channels)];
        sets.AddRange(_families.Where(set => !balanced.Overlaps(set.Channels) && !_survey.IsInPhase(set)
            && set.Channels.Count(c => c.Min < 0 && _survey.IsWave(c)) >= 2));
        sets = [.. sets.OrderByDescending(set => Math.Min((int)LikenessOf(set), (int)Likeness.Likely)).Take(MostCandidates)];
        _currents = [.. sets.Where(set => sets.Any(other => other != set && SwingOf(set).GrowsAsFalls(SwingOf(other))))];
        List<VoltageSet> rest = _currents.Length < sets.Count ? [.. sets.Except(_currents)] : sets;
        return sets.Count < 2 ? sets : [.. sets.Prepend(Likeliest(rest)).Distinct()];
    }

    // Among sets that are clearly voltages, the file's order holds. Where names leave doubt, a voltage is what dips and does
    // not rise, since a current rises in a fault.
    private VoltageSet Likeliest(List<VoltageSet> sets)
    {
        bool IsClear(VoltageSet set) => _families.Contains(set) && _survey.IsBalanced(set) && LikenessOf(set) >= Likeness.Likely
            && (LikenessOf(set) == Likeness.Certain || set.Channels.Any(ChannelNames.IsInVolts)
                || (set.Channels.Any(ChannelNames.SaysVoltage) && SwingOf(set).Dips));
        Swing Doubt(VoltageSet set) => LikenessOf(set) == Likeness.Certain ? default : SwingOf(set);

        VoltageSet? first = sets.OrderByDescending(LikenessOf).FirstOrDefault(IsClear);
        return sets
            .Where(set => set == first || first is null || !_families.Contains(set) || LikenessOf(set) != LikenessOf(first))
            .OrderBy(set => LikenessOf(set) switch { Likeness.Certain => 0, Likeness.Doubtful => 2, _ => 1 })
            .ThenByDescending(_survey.IsBalanced)
            .ThenByDescending(set => Doubt(set) is { Dips: true, Rises: false })
            .ThenBy(set => Doubt(set).Highest > 1.6)
            .ThenByDescending(LikenessOf)
            .ThenBy(set => set.LineToLine && !_families.Contains(set))
            .ThenByDescending(set => Doubt(set).Level)
            .First();
    }

    private VoltageSet Take(List<VoltageSet> sets)
    {
        VoltageSet taken = sets[0];
        if (_survey.IsInPhase(taken))
        {
            throw _recording.Error($"channels {taken} are in phase with each other, like one phase of three buses, and so are "
                + $"no three-phase voltage. {Inventory(_recording)}");
        }

        List<string> warnings = [];
        List<VoltageSet> others = [.. sets.Skip(1).Where(set => LikenessOf(set) > Likeness.Doubtful
            || LikenessOf(taken) <= Likeness.Unknown)];
        if (SagElsewhere(taken) is { } sagging)
        {
            warnings.Add($"Channels {taken} do not dip, while {sagging} do and are named as currents. If those are the "
                + $"voltages, give --channels {sagging.Option()}.");
        }

        if (!_families.Contains(taken) || LikenessOf(taken) < Likeness.Likely)
        {
            warnings.Add($"No names mark the phase voltages; channels {taken} are taken"
                + (LikenessOf(taken) == Likeness.Doubtful ? ", though they may be currents." : ".")
                + " --columns can say otherwise.");

            // A spare channel that could stand in for one of the three.
            Channel[] spare =
                [.. _pool.Except(sets.SelectMany(set => set.Channels)).Where(c => _likeness[c] >= Likeness.Unknown)];
            others.AddRange(_survey.Triples(_pool.Intersect([.. taken.Channels, .. spare]))
                .Where(set => set.Channels.Any(spare.Contains)).Take(3));
        }

        // Named voltages that carry no wave are mentioned, since the user may have expected them.
        others.AddRange(_families.TakeWhile(set => !set.Channels.Intersect(taken.Channels).Any())
            .Where(set => LikenessOf(set) >= Likeness.Likely && !set.Channels.Any(_survey.IsWave)).Except(others));
        if (others.Count > 0)
        {
            string Told(VoltageSet set) => $"{set}, " + (_currents.Contains(set) ? "which grow in the dip as currents do"
                : set.Channels.Any(_survey.IsWave) ? $"{SwingOf(set)}" : "with no wave");
            warnings.Add($"There are several sets of voltages. {Told(taken)}, is taken; --channels can choose "
                + $"{Quote.List([.. others.Take(MostCandidates).Select(Told)], "; ")}.");
        }

        return taken with { Others = others, Warnings = warnings };
    }

    // Where only a name says that they are currents, the sag may be in the channels that were left out.
    private VoltageSet? SagElsewhere(VoltageSet taken)
    {
        Channel[] currents =
            [.. _signals.Except(taken.Channels).Where(c => ChannelNames.SaysCurrent(c) && !Units.IsCurrent(c.Unit))];
        if (currents.Length < 3 || !_survey.IsBalanced(taken))
        {
            return null;
        }

        var survey = new Survey(_recording, currents);
        return survey.Triples(currents).Take(1).FirstOrDefault(set =>
            survey.SwingOf(set) is { Dips: true, Rises: false } swing
                && (!SwingOf(taken).Dips || SwingOf(taken).GrowsAsFalls(swing)));
    }

    // No set stands out. Where there is only one, playback names its fault.
    private VoltageSet LastResort()
    {
        string hint = _pool.Any(_survey.IsWave) ? "" : _recording.TimeUnitHint;
        Channel[] likely = [.. _pool.Where(c => _likeness[c] >= Likeness.Likely)];
        Channel[] pool = likely.Length > 0 && (likely.Length >= 3 || _families.Count == 0) ? likely : _pool;
        if (pool.Length < 3)
        {
            throw _recording.Error($"three phase voltages or two line-to-line voltages are needed, and it has "
                + $"{(pool.Length == 0 ? "no voltage" : $"only {Quote.List(pool)}")}. {Inventory(_recording)} "
                + $"Name the voltages with --channels, or say what each column is, as in {StatedColumns.Example}.{hint}");
        }

        if (_recording.DurationS < Reference.ShortestS)
        {
            throw _recording.Error($"it lasts {_recording.DurationS:G3} s, much less than a grid cycle.");
        }

        pool = pool.Count(_survey.IsWave) == 3 ? [.. pool.Where(_survey.IsWave)] : pool;
        return pool.Length == 3 && (likely.Length > 0 || pool.Any(_survey.IsWave)) ? Take([VoltageSet.Of(pool)])
            : throw _recording.Error(
                $"no three-phase voltage stands out. Choose with --channels among {Quote.List(_pool)}, or say what each "
                + $"column is, as in {StatedColumns.Example}.{hint}");
    }
}
