using System.Text.RegularExpressions;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>Brings the forms of a phasor to one: magnitudes, and angles and a frequency that are known by their units.</summary>
internal static partial class Phasors
{
    private static readonly (string Real, string Imaginary)[] Words =
    [
        ("real", "imaginary"), ("real", "imag"), ("real", "imaginär"), ("re", "im"), ("实部", "虚部"), ("alpha", "beta"), ("α", "β"),
        ("r", "i"), ("d", "q"), ("x", "y"),
    ];

    /// <summary>With a magnitude and an angle in place of each two channels whose names differ only as re and im do.</summary>
    public static Channel[] Folded(IReadOnlyList<Channel> channels)
    {
        ILookup<string, Channel> byName = channels.ToLookup(c => ChannelNames.Bare(c.Name));
        var folded = new Dictionary<Channel, Channel>();
        foreach (Channel real in channels.Where(c => ChannelNames.Judge(c) >= Likeness.Unknown).Take(MagnitudeFinder.MostColumns))
        {
            // One letter counts only as the index of a voltage's symbol.
            string name = ChannelNames.Bare(real.Name);
            Channel? imaginary = (
                from word in Words
                from at in Enumerable.Range(0, name.Length)
                where name.AsSpan(at).StartsWith(word.Real) && (word.Real is not [< 'α'] || Symbol().IsMatch(name[..at]))
                from other in byName[name[..at] + word.Imaginary + name[(at + word.Real.Length)..]]
                where other.Base == real.Base && !folded.ContainsKey(other)
                select other).FirstOrDefault();
            if (imaginary is not null && folded.TryAdd(real, real.With(imaginary)))
            {
                folded[imaginary] = folded[real].Angle!;
            }
        }

        return [.. channels.Select(c => folded.GetValueOrDefault(c, c))];
    }

    /// <summary>
    /// The channel in the unit in which its values are a grid's frequency, or null if neither they nor its name fit.
    /// </summary>
    public static Channel? AsFrequency(Channel c)
    {
        bool Fits(double toHz) => c.Min * toHz > 42 && c.Max * toHz < 66;

        bool named = ChannelNames.IsFrequency(c), hinted = named || FrequencySymbol().IsMatch(c.Name);
        bool open = Units.IsBlank(c.Unit)
            && (named || (ChannelNames.Judge(c) == Likeness.Unknown && !ChannelNames.IsMagnitude(c)));
        return open && Fits(1) && (hinted || Math.Abs(Math.Abs(c.First - 55) - 5) < 0.25) ? c.In("Hz")
            : open && hinted && Fits(50) && c.Max < 1.1 ? c.In("pu")
            : open && hinted && Fits(1 / Math.Tau) && !c.Name.StartsWith('f') ? c.In("rad/s")
            : named || (hinted && Units.PerUnit(c.Unit) is { } share && Fits(50 * share) && c.Max * share < 1.1) ? c : null;
    }

    /// <summary>
    /// Where no name tells, the angles among two, four or six channels: those that are not of the first one's size.
    /// </summary>
    public static Channel[] UnnamedAngles(Channel[] channels)
    {
        Channel[] unlike = [.. channels.Where(c => c.Min < 0 || !(Math.Abs(c.First / channels[0].First - 1) < 0.15))];
        bool tells = channels.Length is 2 or 4 or 6 && unlike.Length == (channels.Length == 6 ? 3 : 1)
            && unlike.All(c => Units.IsBlank(c.Unit) && ChannelNames.Judge(c) == Likeness.Unknown);
        return tells ? unlike : [];
    }

    [GeneratedRegex(@"(?<![a-z])([uv][abc1]?|voltage)[_ ./]*$")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"omega|ω|(?<![a-z])(f|w)_?(meas|pll|grid|pcc|bus|sys|est|net|pu|[egn])*(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex FrequencySymbol();
}
