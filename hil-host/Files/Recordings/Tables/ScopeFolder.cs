using System.Text.RegularExpressions;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>
/// Joins the channels of scopes that save one file for each, such as F0003CH1.CSV, F0003CH2.CSV and F0003CH3.CSV.
/// </summary>
internal static partial class ScopeFolder
{
    public static Recording Join(Recording named, Func<string, Recording> read)
    {
        if (named.Channels.Count != 1 || ChannelFile().Match(Path.GetFileName(named.Path)) is not { Success: true } name)
        {
            return named;
        }

        string[] files =
            [.. Enumerable.Range(1, 8).Select(n => InputFile.Beside(named.Path, name.Result($"${{1}}{n}$2"))).OfType<string>()];
        if (files.Length < 2)
        {
            return named;
        }

        Recording[] parts = [.. files.Select(file => Path.GetFileName(file) == name.Value ? named : read(file))];
        if (parts.Any(p => p.Channels.Count != 1
            || (p.Samples, p.StartS, p.DurationS) != (named.Samples, named.StartS, named.DurationS)))
        {
            named.Warnings.Add("The files of other channels beside it have other times, and are left out.");
            return named;
        }

        var joined = new Recording(named.Path, named.Format, [.. parts.Select((part, i) => part.Channels[0].At(i + 1))])
        {
            Times = named.Times,
            StartS = named.StartS,
            TimeUnitAssumed = named.TimeUnitAssumed,
        };
        joined.Warnings.AddRange(parts.SelectMany(part => part.Warnings));
        joined.Warnings.Add($"The channels come from {Quote.List([.. files.Select(Path.GetFileName)])}.");
        return joined;
    }

    [GeneratedRegex(@"^(.*ch)[1-8](\.csv)$", RegexOptions.IgnoreCase)]
    private static partial Regex ChannelFile();
}
