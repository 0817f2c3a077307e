using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using Dcvoc.Files.Recordings.Playback;
using Dcvoc.Files.Recordings.Selection;

namespace Dcvoc.Files.Recordings;

/// <summary>What was understood of a recording, whether or not it can be played.</summary>
internal sealed record ProfileSummary(Recording Recording, VoltageSet? Voltages, GridProfile? Profile, string? Problem)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        WriteIndented = true,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
    };

    public VoltageSet? Currents { get; private init; }

    /// <summary>This reading as a value of --columns.</summary>
    public string Columns => StatedColumns.Line(Recording, Profile?.Voltages ?? Voltages, Currents);

    public IReadOnlyList<string> Warnings =>
    [
        .. Profile?.Warnings ?? [.. Recording.Warnings, .. Voltages?.Warnings ?? []],
        .. Problem is null ? [] : new[] { Problem },
    ];

    /// <summary>A file that holds no usable voltage is a finding. Options that do not fit the file are an error.</summary>
    /// <param name="path">The recording.</param>
    /// <param name="options">What the user says of it.</param>
    /// <param name="refusal">Why whoever is to play it could not, or null.</param>
    public static ProfileSummary Read(string path, ProfileOptions options, Func<GridProfile, string?>? refusal = null)
    {
        Recording recording = RecordingReader.Read(path, options);
        VoltageSet? voltages = VoltageFinder.Stated(recording, options), currents = CurrentFinder.Stated(recording, options);
        (GridProfile? profile, string? reason) = (null, null);
        try
        {
            voltages ??= VoltageFinder.Guess(recording, currents);
        }
        catch (InputException error)
        {
            reason = error.Message[(recording.Path.Length + 2)..];
        }

        recording = recording.On(voltages?.All ?? []);
        options.Check(recording);
        try
        {
            profile = voltages is null ? null : GridProfile.From(recording, voltages, options);
            reason ??= refusal?.Invoke(profile!);
        }
        catch (InputException error)
        {
            reason = error.Message[(recording.Path.Length + 2)..];
        }

        return new ProfileSummary(recording, voltages, profile, reason is null ? null : $"Cannot be played: {reason}")
        {
            Currents = currents ?? (voltages is { HoldsMagnitudes: false } ? CurrentFinder.Guess(recording, voltages) : null),
        };
    }

    public string ToJson()
    {
        static double? Known(double value) => double.IsNaN(value) ? null : value;

        return JsonSerializer.Serialize(
            new
            {
                FormatVersion = 1,
                Recording.Format,
                Recording.Samples,
                Recording.StartS,
                Recording.DurationS,
                LineFrequencyHz = Recording.FromRecorder ? Recording.LineFrequencyHz : Math.Round(Profile?.FrequencyHz ?? 0, 3),
                DetectedFrequencyHz = Profile?.FrequencyHz,
                Playable = Problem is null,
                PlaysAs = Problem is null ? Profile?.Description : null,
                Warnings,
                Voltages = Voltages?.Channels.Select(c => c.Index) ?? [],
                Currents = Currents?.Channels.Select(c => c.Index) ?? [],
                Columns,
                Channels = Recording.Channels.Select(c => new
                {
                    c.Index,
                    c.Column,
                    c.Name,
                    c.Unit,
                    First = Known(c.First),
                    Last = Known(c.Last),
                    Min = Known(c.Min),
                    Max = Known(c.Max),
                    c.Missing,
                }),
            },
            Json);
    }

    public string ToText()
    {
        string Row(string mark, object index, object column, object min, object max, string unit, string name) =>
            $"{mark}{index,4} {column,7} {min,13:G6} {max,13:G6}  {unit,-5} {name}";

        return string.Join(Environment.NewLine, [
            $"{Recording.Format}, {Recording.Samples} samples, {Recording.DurationS:G6} s"
                + (Recording.LineFrequencyHz > 0 ? $", line frequency {Recording.LineFrequencyHz} Hz" : ""),
            "",
            Row(" ", "#", "column", "min", "max", "unit", "name"),
            .. Recording.Channels.Select(c => Row(
                Voltages?.All.Any(v => v.Index == c.Index) == true ? "*" : " ", c.Index, c.Column, c.Min, c.Max, c.Unit, c.Name)),
            "",
            .. Columns.Length == 0 ? [] : new[] { $"Read as --columns \"{Columns}\"" },
            Problem is null ? $"Plays as {Profile?.Description}" : "It cannot be played.",
        ]);
    }
}
