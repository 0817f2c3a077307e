using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings.Selection;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>
/// Joins the channels of instruments that save one file for each: F0003CH1.CSV to F0003CH3.CSV, C1run00000.csv to
/// C3run00000.csv, or Va.txt to Vc.txt.
/// </summary>
internal static partial class ChannelFiles
{
    public static Recording Join(Recording named, Func<string, Recording> read)
    {
        // A table of one magnitude is whole as it is, and the files beside it are other events.
        if (named.Channels is not [var only] || named.Samples < 2
            || (only.Min >= 0 && (ChannelNames.IsPlainVoltage(only) || Units.PerUnit(only.Unit) is not null)))
        {
            return named;
        }

        string name = Path.GetFileName(named.Path);
        (string Label, string File)[] files = Marker().Matches(Path.GetFileNameWithoutExtension(name))
            .Where(marker => only.Min < 0 || marker.Groups["scope"].Success)
            .Select(marker => Siblings(named.Path, name, marker)).FirstOrDefault(found => found.Length > 1, []);
        Recording.CheckSize(named.Path, named.Samples, files.Length);
        var parts = new List<(string Label, Recording Part)>();
        var warnings = new List<string>();
        foreach ((string label, string file) in files)
        {
            try
            {
                Recording part = Path.GetFileName(file) == name ? named : read(file);
                parts.Add(Fits(part, named) ? (label, part) : throw part.Error("it has other times or several channels."));
            }
            catch (InputException error)
            {
                warnings.Add($"The file of another channel is left out. {error.Message}");
            }
        }

        if (parts.Count < 2)
        {
            named.Warnings.AddRange(warnings);
            return named;
        }

        bool distinct = parts.DistinctBy(p => p.Part.Channels[0].Name).Count() == parts.Count;
        var joined = new Recording(named.Path, named.Format, [.. parts.Select((p, i) =>
            p.Part.Channels[0].As(i + 1, distinct ? p.Part.Channels[0].Name : p.Label, p.Part.StartS - named.StartS))])
        {
            Times = named.Times,
            StartS = named.StartS,
            TimeUnitAssumed = named.TimeUnitAssumed,
            TimeItems = named.TimeItems,
        };
        joined.Warnings.AddRange(parts.SelectMany(p => p.Part.Warnings).Distinct().Concat(warnings));
        joined.Warnings.Add($"The channels come from {Quote.List([.. parts.Select(p => Path.GetFileName(p.Part.Path))])}.");
        return joined;
    }

    // The channels of one capture may start a fraction of a step apart.
    private static bool Fits(Recording part, Recording named) => part.Channels.Count == 1 && part.Samples == named.Samples
        && Math.Max(Math.Abs(part.StartS - named.StartS), Math.Abs(part.DurationS - named.DurationS))
            <= Math.Min(1e-3, named.DurationS / named.Samples);

    private static (string Label, string File)[] Siblings(string path, string name, Match marker)
    {
        Group id = marker.Groups["id"];
        string ids = char.IsDigit(id.Value[0]) ? "012345678" : char.IsUpper(id.Value[0]) ? "ABCD" : "abcd";
        return [..
            from other in ids
            let file = InputFile.Beside(path, name[..id.Index] + other + name[(id.Index + 1)..])
            where file is not null
            select (name[marker.Index..id.Index] + other, file)];
    }

    // A bare number marks no channel: run1 to run3 are three captures.
    [GeneratedRegex(@"(?<scope>(ch|chan|channel)[ _-]?|(?<![a-z])c)(?<id>[0-8])|(?<![a-z])(ai|l|[uv]l?|phase[ _-]?)(?<id>[0-8])"
        + @"(?![0-9])|(?<![a-z])([uv]_?|(phase|channel|ch)[ _-]?)?(?<id>[a-d])(?![a-z0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Marker();
}
