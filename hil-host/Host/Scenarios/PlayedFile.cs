using System.Globalization;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Host.Scenarios;

/// <summary>The recording that a run plays, and how it is read, as keys under <c>[profile]</c> in a scenario's file.</summary>
internal sealed record PlayedFile(string Path, ProfileOptions Options)
{
    private const string FileKey = "profile.file";

    private static readonly (string Key, Func<ProfileOptions, object?> Get, Func<ProfileOptions, TomlEntry, ProfileOptions> Set)[]
        s_keys =
        [
            ("profile.channels", o => o.Channels, (o, e) => o with { Channels = e.Text }),
            ("profile.from_s", o => o.FromS, (o, e) => o with { FromS = Number(e, "s") }),
            ("profile.to_s", o => o.ToS, (o, e) => o with { ToS = Number(e, "s") }),
            ("profile.nominal_voltage_v", o => o.NominalVoltage, (o, e) => o with { NominalVoltage = Number(e, "V") }),
            ("profile.time_unit", o => o.TimeUnit, (o, e) => o with { TimeUnit = e.Text }),
            ("profile.time_step_s", o => o.TimeStepS, (o, e) => o with { TimeStepS = Number(e, "s") }),
            ("profile.encoding", o => o.Encoding, (o, e) => o with { Encoding = e.Text }),
            ("profile.sheet", o => o.Sheet, (o, e) => o with { Sheet = e.Text }),
        ];

    /// <summary>The other entries, and the recording if they name one. A path in a file counts from that file's folder.</summary>
    public static (List<TomlEntry> Others, PlayedFile? Played) Split(IEnumerable<TomlEntry> entries, string? scenarioPath)
    {
        ILookup<bool,
            TomlEntry> mine = entries.ToLookup(entry => entry.Key == FileKey || s_keys.Any(key => key.Key == entry.Key));
        if (mine[true].LastOrDefault(entry => entry.Key == FileKey) is not { } file)
        {
            return mine[true].FirstOrDefault() is { } idle
                ? throw idle.Error($"{idle.Key} needs {FileKey}.") : ([.. mine[false]], null);
        }

        bool inFile = scenarioPath is not null && file.Origin.StartsWith(scenarioPath, StringComparison.Ordinal);
        string path = System.IO.Path.Combine(inFile ? System.IO.Path.GetDirectoryName(scenarioPath)! : "", file.Text);
        return ([.. mine[false]], new PlayedFile(path, Over(new ProfileOptions(), mine[true])));
    }

    /// <summary>With these options where they are given.</summary>
    public PlayedFile With(ProfileOptions later) =>
        this with { Options = Over(Options with { Columns = later.Columns }, (this with { Options = later }).Entries()) };

    public IEnumerable<TomlEntry> Entries() => s_keys.Select(key => (key.Key, Value: key.Get(Options)))
        .Prepend((Key: FileKey, Value: System.IO.Path.GetFullPath(Path))).Where(item => item.Value is not null)
        .Select(item => new TomlEntry(item.Key, Convert.ToString(item.Value, CultureInfo.InvariantCulture)!, Path));

    private static ProfileOptions Over(ProfileOptions options, IEnumerable<TomlEntry> entries) => entries
        .Join(s_keys, entry => entry.Key, key => key.Key, (entry, key) => (entry, key.Set))
        .Aggregate(options, (sofar, item) => item.Set(sofar, item.entry));

    private static double Number(TomlEntry entry, string unit) =>
        Si.Parse(entry.Text, unit) ?? throw entry.Error($"{entry.Key} = {entry.Text} is not a value in {unit}.");
}
