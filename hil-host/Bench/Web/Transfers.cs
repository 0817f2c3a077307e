using System.IO.Compression;
using Dcvoc.Bench.Desk;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Scenarios;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Dcvoc.Bench.Web;

internal sealed record LoadedParameters(Dictionary<string, string> Values, IReadOnlyList<string> Skipped);

/// <summary>
/// Files to and from the browser. They pass through a temporary folder, and the shell's own readers and writers.
/// </summary>
internal static class Transfers
{
    public const long MaxBytes = 1L << 30;

    public static Task<LoadedParameters> ReadParameters(HttpRequest request) => Receive(request, (paths, _) =>
    {
        var file = ParameterFile.Load(paths[0]);
        return new LoadedParameters(file.Changes.ToDictionary(c => c.Parameter.Key, c => c.Parameter.Format(c.Value)), file.Skipped);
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

    /// <summary>The capture as csv or mat, or as cfg: the two files of COMTRADE in a zip.</summary>
    public static IResult Export(Capture capture, string format)
    {
        using var folder = new Folder();
        string path = Path.Combine(folder.Path, $"capture.{Known(format)}");
        Shot.Sound(capture).Export(path);
        return format == "cfg" ? folder.Zip() : Results.Bytes(File.ReadAllBytes(path));
    }

    /// <summary>A scan's curves are CSV, whatever the format.</summary>
    public static IResult Export(Overlay[] overlays, string format)
    {
        using var folder = new Folder();
        var shelf = new Shelf(folder.Path);
        foreach (Overlay overlay in overlays.Length > 0 ? overlays : throw new InputException("No overlay is kept."))
        {
            string extension = overlay.Shot is null ? ".csv" : $".{Known(format)}";
            string path = shelf.FreePath(Shelf.Plain(overlay.Name) + extension, extension);
            overlay.Shot?.Capture.Export(path);
            if (overlay.Bode is { } bode)
            {
                File.WriteAllText(path, bode.ToCsv());
            }
        }

        return folder.Zip();
    }

    private static string Known(string format) =>
        format is "csv" or "cfg" or "mat" ? format : throw new InputException("The format is csv, cfg or mat.");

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
