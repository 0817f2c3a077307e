using System.ComponentModel;
using System.IO.Compression;
using Dcvoc.Bench.Desk;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Scenarios;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Units = Dcvoc.Host.Scenarios.Units;

namespace Dcvoc.Bench.Web;

internal sealed record Edit(string Key, string Text);

internal sealed record LoadedParameters(
    [Description("In per unit, on the rating that the device would then have.")] Dictionary<string, string> Values,
    [Description("What would change, as the file has it.")] Dictionary<string, Edit> Edits,
    [Description("Keys that belong to a scenario.")] IReadOnlyList<string> Skipped);

/// <summary>
/// Files to and from the browser. They pass through a temporary folder, and the shell's own readers and writers.
/// </summary>
internal static class Transfers
{
    public const long MaxBytes = 1L << 30;

    public static Task<LoadedParameters> ReadParameters(HttpRequest request, ParameterSet set) => Receive(request, (paths, _) =>
    {
        var file = ParameterFile.Load(paths[0]);
        ParameterSet next = file.Over(set);
        bool Changes(Parameter p) => next.Get(p) != set.Get(p) || PhysicalMarks.Has(next, p) != PhysicalMarks.Has(set, p)
            || (PhysicalMarks.Has(next, p) && Bases.Of(next) != Bases.Of(set));
        return new LoadedParameters(
            file.Given.Select(item => item.Key.Parameter).ToDictionary(p => p.Key, p => p.Format(next.Get(p))),
            file.Given.Select(item => item.Key.Parameter).Where(Changes).ToDictionary(p => p.Key, p =>
            {
                Spelling given = PhysicalMarks.Given(next, p);
                return new Edit(given.Key, given.Text(next.Get(p), Bases.Of(next)));
            }),
            file.Skipped);
    });

    /// <summary>Of several files, the one that describes the others is opened.</summary>
    public static Task<GridProfile> ReadRecording(HttpRequest request, ParameterSet set) => Receive(request, (paths, form) =>
        GridProfile.Load(
            paths.FirstOrDefault(path => Path.GetExtension(path).ToUpperInvariant() is ".CFG" or ".CFF" or ".INF", paths[0]),
            new ProfileOptions
            {
                Channels = string.IsNullOrWhiteSpace(form["channels"]) ? null : form["channels"].ToString(),
                SampleRateHz = 1 / set.StepS,
                DefaultFrequencyHz = set.Number(Parameters.NominalHz),
            }));

    /// <summary>The capture as csv, mat or json, or as cfg: the two files of COMTRADE in a zip.</summary>
    public static IResult Export(Capture capture, string? format, UnitSystem units)
    {
        if (capture is not { Channels: [{ Values.Length: > 0 }, ..], StepS: > 0 }
            || capture.Channels.Any(channel => channel?.Values.Length != capture.Samples))
        {
            throw new InputException("There is nothing to export.");
        }

        if (capture is not { StepS: >= 1e-9 and <= 3600, NominalHz: >= 0 and <= 1e6 }
            || Math.Abs(capture.TriggerIndex * capture.StepS) > 1e8
            || (format == "json" && !capture.Channels.All(channel => channel.Values.All(float.IsFinite))))
        {
            throw new InputException(
                "A capture needs a step_s of 1e-9 to 3600, a nominal_hz of 0 to 1e6, a trigger_index near its samples, " +
                "and for json no value that is not a number.");
        }

        if (Known(format) == "json")
        {
            return Results.Text(CaptureFile.ToJson(capture), "application/json");
        }

        using var folder = new Folder();
        string path = Path.Combine(folder.Path, $"capture.{format}");
        capture.Export(path, new Units(units, Shot.BasesOf(capture)));
        return format == "cfg" ? folder.Zip() : Results.Bytes(File.ReadAllBytes(path));
    }

    /// <summary>Each capture as `dcvoc scope` would write it. A scan's curves are CSV, whatever the format.</summary>
    public static IResult Export(Overlay[] overlays, string? format, UnitSystem units)
    {
        using var folder = new Folder();
        var shelf = new Shelf(folder.Path);
        foreach (Overlay overlay in overlays.Length > 0 ? overlays : throw new InputException("No overlay is kept."))
        {
            string extension = overlay.Shot is null ? ".csv" : $".{Known(format ?? "csv")}";
            string path = shelf.FreePath(Shelf.Plain(overlay.Name) + extension, extension);
            if (overlay.Shot?.Capture is { } capture && format != "json")
            {
                CaptureFile.Save(capture, path, new Units(units, Shot.BasesOf(capture)));
            }
            else
            {
                File.WriteAllText(path, overlay.Bode?.ToCsv() ?? CaptureFile.ToJson(overlay.Shot!.Capture));
            }
        }

        return folder.Zip();
    }

    private static string Known(string? format) =>
        format is "csv" or "cfg" or "mat" or "json" ? format : throw new InputException("The format is csv, cfg, mat or json.");

    private static async Task<T> Receive<T>(HttpRequest request, Func<List<string>, IFormCollection, T> read)
    {
        IFormCollection form = request.HasFormContentType
            ? await request.ReadFormAsync(new FormOptions { MultipartBodyLengthLimit = MaxBytes })
            : FormCollection.Empty;
        using var folder = new Folder();
        var paths = new List<string>();
        foreach (IFormFile file in form.Files)
        {
            string name = string.Join('_', file.FileName.Split(Path.GetInvalidFileNameChars())).TrimStart('.');
            paths.Add(Path.Combine(folder.Path, name.Length > 0 ? name : "file"));
            await using FileStream target = File.Create(paths[^1]);
            await file.CopyToAsync(target);
        }

        try
        {
            return read(paths.Count > 0 ? paths : throw new InputException("No file came."), form);
        }
        catch (InputException error)
        {
            throw new InputException(
                error.Message.Replace(folder.Path + Path.DirectorySeparatorChar, "", StringComparison.Ordinal), error);
        }
    }

    private sealed class Folder : IDisposable
    {
        public string Path { get; } = Directory.CreateTempSubdirectory("dcvoc-bench-").FullName;

        public IResult Zip()
        {
            using var zip = new MemoryStream();
            ZipFile.CreateFromDirectory(Path, zip);
            return Results.Bytes(zip.ToArray());
        }

        public void Dispose() => Directory.Delete(Path, recursive: true);
    }
}
