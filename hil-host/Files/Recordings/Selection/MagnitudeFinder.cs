using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>Finds the columns of a table of magnitude, angle and frequency against time.</summary>
internal sealed partial class MagnitudeFinder
{
    private const int MostColumns = 200;

    private readonly Recording _recording;
    private readonly Channel[] _magnitudes;
    private readonly Channel[] _angles;
    private readonly Channel[] _frequencies;

    // The row at which the magnitudes are compared: the first in which the table has come to life.
    private readonly int _row;

    // The magnitudes of the negative and the zero sequence.
    private readonly Channel[] _minor;

    private MagnitudeFinder(Recording recording, Channel[] magnitudes, IEnumerable<Channel> rest)
    {
        (_recording, _magnitudes) = (recording, magnitudes);
        _angles = [.. rest.Where(ChannelNames.IsAngle).Take(MostColumns)];
        _frequencies = [.. rest.Where(c => !ChannelNames.IsAngle(c) && ChannelNames.IsFrequency(c))];
        Channel? largest = magnitudes.MaxBy(c => c.Max);
        _row = Enumerable.Range(0, recording.Samples).FirstOrDefault(i => largest is null || largest.Values[i] > largest.Max / 3);
        _minor = [.. magnitudes.Where(c => MinorWord().IsMatch(c.Name) || (MinorDigit().IsMatch(c.Name)
            && magnitudes.Any(other => other.Unit == c.Unit && Size(c) < 0.06 * Size(other))))];
    }

    /// <summary>
    /// Null when the channels are no such table. Where no name says "magnitude", any voltage with no wave may be one, unless
    /// <paramref name="onlyNamed"/>.
    /// </summary>
    public static VoltageSet? Search(Recording recording, Channel[] channels, bool onlyNamed)
    {
        Channel[] rest = [.. channels.Where(c => ChannelNames.IsAngle(c) || ChannelNames.IsFrequency(c))];
        Channel[] levels = [.. channels.Except(rest).Where(c => c.Min >= 0 && !recording.IsNoise(c, c.Max))];
        Channel[] named = [.. levels.Where(c => ChannelNames.IsPlainMagnitude(c) || ChannelNames.IsPlainVoltage(c)
            || (ChannelNames.IsMagnitude(c) && ChannelNames.Judge(c) >= Likeness.Likely))];
        Channel[] magnitudes = [.. levels.Where(c => named.Contains(c)
            || (ChannelNames.MayBeAcLevel(c) && (named.Length == 0 ? !onlyNamed : MinorWord().IsMatch(c.Name))))];

        // A table of frequency or angle alone plays at rated voltage. Any other column might be the magnitude.
        if (magnitudes.Length == 0)
        {
            return rest.Length > 0 && rest.Length == recording.Channels.Count ? Chosen(recording, rest) : null;
        }

        VoltageSet found = new MagnitudeFinder(recording, [.. magnitudes.Take(MostColumns)],
            rest.Where(c => !ChannelNames.SaysCurrent(c))).Likeliest();
        Channel[] unused = [.. recording.Channels.Except(found.All).Except(found.Others.SelectMany(set => set.All))];
        return found with
        {
            Warnings =
            [
                .. found.Channels.All(c => named.Contains(c) || Units.PerUnit(c.Unit) is not null) ? []
                    : new[] { $"The values of {found} never go negative and hold no wave, so they play as magnitudes." },
                .. found.Warnings,
                .. unused.Length == 0 ? [] : new[] { $"Not played: {Quote.List(unused)}." },
            ],
        };
    }

    /// <summary>Sorts the given channels into magnitudes, angles and frequency.</summary>
    public static VoltageSet Chosen(Recording recording, IReadOnlyList<Channel> channels)
    {
        Channel[] magnitudes = [.. channels.Where(c => !ChannelNames.IsAngle(c) && !ChannelNames.IsFrequency(c))];
        if (magnitudes.FirstOrDefault(c => c.Min < 0) is { } wave)
        {
            throw recording.Error($"channel {wave} goes negative, so it is no magnitude. A waveform needs three phase voltages "
                + "or two line-to-line voltages.");
        }

        var finder = new MagnitudeFinder(recording, magnitudes, channels);
        Channel[] main = magnitudes.Length == 1 ? magnitudes : [.. magnitudes.Except(finder._minor)];
        VoltageSet? set = main.Length is 1 or 3 || magnitudes.Length == 0
            ? finder.Completed(Families.Of(main) is [{ LineToLine: true, Voltages.Count: 3 } lines] ? lines : VoltageSet.Of(main))
            : null;
        return set is not null && channels.Except(set.All).Except(finder._minor).All(c => finder._minor.Any(m => Pairs(m, c)))
            ? set
            : throw recording.Error("magnitudes play as one or three channels, with one angle or one each, and one frequency. "
                + $"Choose with --channels among {Quote.List(channels)}.");
    }

    // What is left of a name without the words for its measure: "va" of both "VA mag [kV]" and "Va_angle_deg".
    private static string Stem(Channel c) => string.Concat(Measure().Replace(c.Name, "").Where(x => x is not (' ' or '_' or '.')))
        .ToLowerInvariant().TrimStart('u', 'v');

    private static bool Pairs(Channel magnitude, Channel angle) => Stem(magnitude) == Stem(angle);

    private static int Shared(Channel a, Channel b) => a.Name.AsSpan().CommonPrefixLength(b.Name);

    private double Size(Channel c) => c.Values[_row] * (Units.Volts(c.Unit) ?? 1);

    private VoltageSet Likeliest()
    {
        Channel[] main = [.. _magnitudes.Except(_minor)];
        List<VoltageSet> sets =
            [.. Families.Of(main).Where(set => set.Voltages.Count == 3).Select(Completed).Where(IsThreePhase)];
        sets.AddRange([.. main.Except(sets.SelectMany(set => set.Channels)).OrderBy(c => !(Size(c) > 0))
            .Select(c => Completed(VoltageSet.Of([c])))]);
        if (sets.Count == 0)
        {
            throw _recording.Error($"it has no positive sequence, only {Quote.List(_minor)}.");
        }

        VoltageSet taken = sets[0];
        List<string> warnings = [.. taken.Warnings];
        if (taken is { Voltages.Count: 3, LineToLine: false, Angles.Count: not 3 } && !Phase().IsMatch(Lead(taken)))
        {
            warnings.Add($"Channels {taken} are taken as three phases, each against neutral. If they are three buses, --channels "
                + $"can choose one, as in {Completed(VoltageSet.Of([taken.Voltages[0].Channel]))}. If they are line-to-line, "
                + "name them Uab, Ubc and Uca.");
        }

        if (sets.Count > 1)
        {
            warnings.Add($"Several channels hold a magnitude, as of several buses. {taken} is taken; --channels can choose "
                + $"{Quote.List(sets[1..], "; ")}.");
        }

        return taken with { Others = sets[1..], Warnings = warnings };
    }

    // The start of a family's first name, up to and with the mark that differs: "Bus1" of "Bus1_kV".
    private static string Lead(VoltageSet set)
    {
        Channel first = set.Voltages[0].Channel;
        return first.Name[..Math.Min(first.Name.Length, Shared(first, set.Voltages[1].Channel) + 1)];
    }

    // Angles tell for sure. Without them, letters mean phases, and so do numbers of like size that count no places.
    private bool IsThreePhase(VoltageSet set)
    {
        if (set.Angles.Count == 3)
        {
            double factor = set.Angles.Min(Rotation.LikelierUnit);
            return Math.Cos((set.Angles[1].Values[_row] - set.Angles[0].Values[_row]) * factor) < 0.5
                || Phase().IsMatch(Lead(set));
        }

        return set.LineToLine || Lead(set) is not [.., >= '0' and <= '9'] || Phase().IsMatch(Lead(set))
            || (!Place().IsMatch(Lead(set)) && set.Channels.Min(Size) > 0.7 * set.Channels.Max(Size));
    }

    // Adds the angles, the frequency and the negative sequence that go with the magnitudes.
    private VoltageSet Completed(VoltageSet set)
    {
        Channel? first = set.Channels.FirstOrDefault();
        Channel? Nearest(IEnumerable<Channel> channels) => channels.MaxBy(c => first is null ? 0 : Shared(c, first));

        Channel? negative = set.Voltages.Count == 1 && !_minor.Contains(first)
            ? Nearest(_minor.Where(c => Negative().IsMatch(c.Name))) : null;
        Channel[] angles =
            [.. set.Channels.Select(c => Array.Find(_angles, angle => Pairs(c, angle))).OfType<Channel>().Distinct()];
        if (angles.Length == 0 || angles.Length == 2)
        {
            Channel[] free = [.. _angles.Where(angle => !_magnitudes.Except(set.Channels).Any(c => Pairs(c, angle)))];
            angles = free.Length == 3 && set.Voltages.Count == 3
                ? [.. Families.Of(free) is [{ Voltages.Count: 3 } sorted] ? sorted.Channels : free]
                : [.. new[] { Nearest(free) }.OfType<Channel>()];
        }

        Channel? negativeAngle = negative is null || angles.Length == 0 ? null : Array.Find(_angles, a => Pairs(negative, a));
        return set with
        {
            HoldsMagnitudes = true,
            Angles = negativeAngle is null ? angles : [.. angles, negativeAngle],
            Frequency = Nearest(_frequencies),
            Negative = negative,
            Warnings = negative is null ? [] :
            [
                $"Channel {first} is taken as the positive sequence and the far smaller {negative} as the negative sequence, "
                + "not as phases."
                + (negativeAngle is null ? " With no angle of its own, it plays as a fault between B and C." : ""),
            ],
        };
    }

    [GeneratedRegex(@"neg|zero|gegen|null|minus|[uv]-(\W|_|$)", RegexOptions.IgnoreCase)]
    private static partial Regex MinorWord();

    [GeneratedRegex(@"(?<![0-9l]|bus[ _]?)[02](?![0-9])|[uv]_?[nz](?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex MinorDigit();

    [GeneratedRegex(@"neg|gegen|minus|[uv]-(\W|_|$)|[uv]_?2(?![0-9])|seq\w*2", RegexOptions.IgnoreCase)]
    private static partial Regex Negative();

    [GeneratedRegex(@"(l|ph(ase)?)[ _]?1$|(?<!(bus|node|feeder|pmu|site|station|bay|meter)[ _#]?)\p{L}$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Phase();

    [GeneratedRegex(@"(bus(bar)?|node|feeder|pmu|site|station|bay|meter)[ _#]?[0-9]+$", RegexOptions.IgnoreCase)]
    private static partial Regex Place();

    [GeneratedRegex(@"mag(nitude)?|rms|ampl(itude)?|abs|volt(age)?s?|ang(le)?|theta|phi|phase$|arg|_(k?v|pu|pct|deg|rad)$|[|θφ]",
        RegexOptions.IgnoreCase)]
    private static partial Regex Measure();
}
