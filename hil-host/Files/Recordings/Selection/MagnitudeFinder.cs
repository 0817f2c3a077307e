using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>Finds the columns of a table of magnitude, angle and frequency against time.</summary>
internal sealed partial class MagnitudeFinder
{
    public const int MostColumns = 200;

    private readonly Recording _recording;
    private readonly Channel[] _magnitudes;
    private readonly Channel[] _angles;
    private readonly Channel[] _frequencies;

    // The row at which the magnitudes are compared: the first in which the table has come to life.
    private readonly int _row;

    // The magnitudes of the negative and the zero sequence.
    private readonly Channel[] _minor;

    private MagnitudeFinder(Recording recording, Channel[] magnitudes, IEnumerable<Channel> angles, IEnumerable<Channel> rest)
    {
        (_recording, _magnitudes, _angles) = (recording, magnitudes, [.. angles.Take(MostColumns)]);

        // A deviation from the rated frequency, or a column with few values, serves only where there is nothing better.
        _frequencies = [.. rest.Select(Phasors.AsFrequency).OfType<Channel>()
            .GroupBy(c => (c.IsNearlyEmpty(), !(c.Min > c.Max / 2), !ChannelNames.IsFrequency(recording.Channels[c.Index - 1])))
            .MinBy(group => group.Key)?.ToArray() ?? []];
        _row = magnitudes.MaxBy(c => c.Max) is { } largest ? FirstLiveRow(largest) : 0;
        _minor = [.. magnitudes.Where(c => MinorWord().IsMatch(c.Name) || (MinorDigit().IsMatch(c.Name)
            && magnitudes.Any(other => other.Unit == c.Unit && Size(c) < 0.06 * Size(other))))];
    }

    /// <summary>
    /// Null when the channels are no such table. Where no name says "magnitude", any voltage with no wave may be one, unless
    /// <paramref name="onlyNamed"/>.
    /// </summary>
    public static VoltageSet? Search(Recording recording, Channel[] channels, bool onlyNamed)
    {
        Channel[] all = Phasors.Folded(channels), angles = [.. all.Where(ChannelNames.IsAngle)];
        Channel[] rest = [.. all.Except(angles).Where(c => Phasors.AsFrequency(c) is not null)];
        Channel[] levels = [.. all.Except(angles).Except(rest).Where(c => c.Min >= 0 && !recording.IsNoise(c, c.Max))];
        Channel[] named = [.. levels.Where(c => ChannelNames.IsPlainMagnitude(c) || ChannelNames.IsPlainVoltage(c)
            || (ChannelNames.IsMagnitude(c) && ChannelNames.Judge(c) >= Likeness.Likely)
            || (c.Angle is not null && (ChannelNames.MayBeAcLevel(c) || levels.Length == 1)))];

        // A column with few values is no choice while there is another, and none at all unless it shows an event.
        Channel[] Among(Func<Channel, bool> fit) => [.. levels.Where(fit).Where(c => named.Contains(c)
            || (ChannelNames.MayBeAcLevel(c) && (named.Any(fit) ? MinorWord().IsMatch(c.Name) : !onlyNamed))).Take(MostColumns)];
        Channel[] magnitudes = Among(c => !c.IsNearlyEmpty()) is [_, ..] full ? full : Among(c => c.Max > c.Min);

        // A table of frequency or angle alone plays at rated voltage. Any other column might be the magnitude.
        Channel[] unknown = [.. all.Except(angles).Except(rest)];
        if (magnitudes.Length == 0)
        {
            bool plain = unknown.Length == 0 || (unknown.Length == 6 && Phasors.UnnamedAngles(unknown).Length > 0
                && unknown.All(c => ChannelNames.Judge(c) >= Likeness.Unknown)
                && !channels.Any(new Survey(recording, unknown).IsWave));
            return plain && all.Length > 0 && all.Length == recording.Channels.Count(c => !c.IsTime)
                ? Chosen(recording, channels) : null;
        }

        VoltageSet found = new MagnitudeFinder(recording.On(magnitudes), magnitudes,
            angles.Where(c => !ChannelNames.SaysCurrent(c) || magnitudes.Any(m => m.Angle == c)),
            rest.Where(c => !ChannelNames.SaysCurrent(c))).Likeliest();
        return Told(recording, found, _ => true, found.Channels.All(c => named.Contains(c) || Units.PerUnit(c.Unit) is not null)
            ? null : $"The values of {found} never go negative and hold no wave, so they play as magnitudes.");
    }

    /// <summary>Sorts the given channels into magnitudes, angles and frequency.</summary>
    public static VoltageSet Chosen(Recording recording, IReadOnlyList<Channel> chosen)
    {
        Channel[] all = Phasors.Folded(chosen), named = [.. all.Where(ChannelNames.IsAngle)];
        Channel[] rest = [.. all.Except(named).Where(c => Phasors.AsFrequency(c) is not null)];
        Channel[] unnamed = named.Length > 0 ? [] : Phasors.UnnamedAngles([.. all.Except(rest)]);
        Channel[] magnitudes = [.. all.Except([.. named, .. unnamed, .. rest]).Select(c => Checked(recording, c))];
        var finder = new MagnitudeFinder(recording.On(magnitudes), magnitudes, [.. named, .. unnamed], rest);
        Channel[] main = magnitudes.Length == 1 ? magnitudes : [.. magnitudes.Except(finder._minor)];
        VoltageSet? set = main.Length is 1 or 3 || magnitudes.Length == 0
            ? finder.Completed(Families.Of(main) is [{ LineToLine: true, Voltages.Count: 3 } lines] ? lines : VoltageSet.Of(main))
            : null;
        if (set is null || Without(all, set).Except(finder._minor).Any(c => !finder._minor.Any(m => Pairs(m, c))))
        {
            throw recording.Error("magnitudes play as one or three channels, with one angle or one each, and one frequency. "
                + $"Choose with --channels among {Quote.List(chosen)}, or say what each is with --columns.");
        }

        Channel[] turning = [.. Phasors.Folded(recording.Channels).Where(c => set.Angles.Count == 0 && ChannelNames.IsAngle(c))];
        return Told(recording, set, c => turning.Any(angle => angle.Index == c.Index)
                || (set.Frequency is null && Phasors.AsFrequency(c) is not null),
            unnamed.Length == 0 ? null
                : $"No names mark the angles; {Quote.List(unnamed)} are taken. --columns can say otherwise.");
    }

    public static Channel Checked(Recording recording, Channel magnitude) => !(magnitude.Min < 0) ? magnitude
        : throw recording.Error(
            $"channel {magnitude} goes negative, so it is no magnitude. A waveform needs three phase voltages "
            + "or two line-to-line voltages, and --columns can say that it is an angle, or a real or imaginary part.");

    private static IEnumerable<Channel> Without(IEnumerable<Channel> channels, VoltageSet set) =>
        channels.ExceptBy(set.Others.Append(set).SelectMany(each => each.All).Select(c => c.Index), c => c.Index);

    // Says what was taken by its values alone, and what is left out: first whatever could turn the voltage.
    private static VoltageSet Told(Recording recording, VoltageSet set, Func<Channel, bool> worthNaming, string? doubt)
    {
        Channel[] unused = [.. Without(recording.Channels, set).Where(c => !c.IsTime && worthNaming(c))
            .OrderBy(c => !ChannelNames.IsAngle(c) && Phasors.AsFrequency(c) is null)
            .ThenBy(c => ChannelNames.Judge(c) == Likeness.None)];
        string?[] warnings =
        [
            doubt,
            set.Channels.FirstOrDefault()?.Angle is null ? null : $"Channels {set} are taken as real and imaginary parts.",
            set.Frequency is { } hz && recording.Channels[hz.Index - 1] is var own
                && (!ChannelNames.IsFrequency(own) || (own.Unit != hz.Unit && hz.Unit != "Hz"))
                ? $"By its values, channel {hz} is taken as the frequency, in {hz.Unit}. --columns can say otherwise." : null,
            .. set.Warnings,
            unused.Length == 0 ? null : $"Not played: {Quote.List(unused)}. --columns can say what each is.",
        ];
        return set with { Warnings = [.. warnings.OfType<string>()] };
    }

    // What is left of a name without the words for its measure: "va" of both "VA mag [kV]" and "Va_angle_deg".
    private static string Stem(Channel c) => string.Concat(Measure().Replace(ChannelNames.Bare(c.Name), "")
        .Where(x => x is not (' ' or '_' or '.'))).ToLowerInvariant().TrimStart('u', 'v');

    private static bool Pairs(Channel magnitude, Channel angle) =>
        magnitude.Angle is null ? Stem(magnitude) == Stem(angle) : magnitude.Angle == angle;

    private static int FirstLiveRow(Channel c) =>
        Enumerable.Range(0, c.Values.Count).FirstOrDefault(i => c.Values[i] > c.Max / 3);

    private static int Shared(Channel a, Channel b) => a.Name.AsSpan().CommonPrefixLength(b.Name);

    private double Size(Channel c) => Early(c) * (Units.Volts(c.Unit) ?? 1);

    private double Early(Channel c) => c.Values[Math.Min(_row, c.Values.Count - 1)];

    // As a current does in a fault.
    private bool GrowsAsOneFalls(Channel c) => _magnitudes.Any(other => other.Base == c.Base && FirstLiveRow(other) is var row
        && c.Max > 1.6 * c.Values[row] && Enumerable.Range(row, c.Values.Count - row)
            .Any(i => c.Values[i] > 1.6 * c.Values[row] && other.Values[i] < 0.92 * other.Values[row]));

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

        sets = [.. sets.OrderBy(set => sets.Count > 1 && set.Channels.All(GrowsAsOneFalls))];
        VoltageSet taken = sets[0];
        List<string> warnings = [.. taken.Warnings];
        if (taken is { Voltages.Count: 3, LineToLine: false, Angles.Count: not 3 } && !Phase().IsMatch(Lead(taken)))
        {
            warnings.Add($"Channels {taken} are taken as three phases, each against neutral. If they are three buses, --channels "
                + $"can choose one, as in {Completed(VoltageSet.Of([taken.Voltages[0].Channel]))}. If they are line-to-line, "
                + "say so with mag_ab, mag_bc and mag_ca in --columns.");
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
            return Math.Cos((Early(set.Angles[1]) - Early(set.Angles[0])) * factor) < 0.5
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

    [GeneratedRegex(@"mag(nitude)?|rms|ampl(itude)?|abs|volt(age)?s?|ang(le)?|theta|phi|phase$|arg|deg|rad|_(k?v|pu|pct)(?![a-z])"
        + "|[|θφ]",
        RegexOptions.IgnoreCase)]
    private static partial Regex Measure();
}
