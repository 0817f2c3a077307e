using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Host;
using Dcvoc.Host.Instruments;

namespace Dcvoc.Bench.Desk;

[Description("A capture or a scan that is kept under a name.")]
internal sealed record Overlay(string Name, Shot? Shot, Bode? Bode)
{
    public int Id => Shot?.Id ?? Bode!.Id;
}

/// <summary>The overlays, one file each, so that they outlast a reload and the bench itself. Any thread may call.</summary>
internal sealed class Overlays
{
    private const string ScanFormat = "dcvoc-bench-scan";
    private const int FormatVersion = 1;

    /// <summary>Each page gets all of them, whenever one changes.</summary>
    private const int Most = 24;

    private static readonly JsonSerializerOptions s_json =
        new(Names.Json) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    private readonly Lock _lock = new();
    private readonly List<(Overlay Overlay, string Path)> _kept = [];
    private readonly Shelf _shelf;
    private readonly Album _album;
    private readonly IAudience _audience;

    /// <summary>A file that cannot be read is named in a warning, and left as it is.</summary>
    public Overlays(Shelf shelf, Album album, IAudience audience, Action<string> warn)
    {
        (_shelf, _album, _audience) = (shelf, album, audience);
        foreach (string path in Directory.Exists(shelf.Folder) ? Directory.GetFiles(shelf.Folder, "*.json") : [])
        {
            try
            {
                _kept.Add((Read(path), path));
            }
            catch (Exception error) when (error is InputException or JsonException)
            {
                warn($"The overlay {path} is left out. {error.Message}");
            }
        }

        _kept.Sort((a, b) => TimeOf(a.Overlay).CompareTo(TimeOf(b.Overlay)));
        Publish();
    }

    public Overlay[] All
    {
        get
        {
            lock (_lock)
            {
                return [.. _kept.Select(item => item.Overlay)];
            }
        }
    }

    /// <summary>An overlay, or a recent capture or scan.</summary>
    public Overlay Find(int id) => All.FirstOrDefault(overlay => overlay.Id == id) ?? _album.Find(id);

    /// <summary>What is kept already gets the new name. A name that another has gets a number.</summary>
    public void Keep(int id, string name)
    {
        name = name.Trim();
        lock (_lock)
        {
            int index = _kept.FindIndex(item => item.Overlay.Id == id);
            if (name.Length is 0 or > 80 || (index < 0 && _kept.Count >= Most))
            {
                throw new InputException(name.Length is 0 or > 80
                    ? "An overlay's name has 1 to 80 characters."
                    : $"There are {Most} overlays already. Remove one, or give the bench another folder with --out.");
            }

            Overlay overlay = Find(id) with
            {
                Name = Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? name : $"{name} ({n})")
                    .First(free => !_kept.Any(item => item.Overlay.Name == free && item.Overlay.Id != id)),
            };
            string path = _shelf.FreePath(Shelf.Plain(overlay.Name) + ".json", ".json");
            AtomicFile.WriteText(path, Format(overlay));
            if (index < 0)
            {
                _kept.Add((overlay, path));
            }
            else
            {
                File.Delete(_kept[index].Path);
                _kept[index] = (overlay, path);
            }

            Publish();
        }
    }

    public void Remove(int id)
    {
        lock (_lock)
        {
            int index = _kept.FindIndex(item => item.Overlay.Id == id);
            File.Delete(index >= 0 ? _kept[index].Path : throw new InputException($"There is no overlay {id}."));
            _kept.RemoveAt(index);
            Publish();
        }
    }

    private static DateTimeOffset TimeOf(Overlay overlay) => overlay.Shot?.At ?? overlay.Bode!.At;

    /// <summary>A capture is stored as `dcvoc scope` stores one, with a name and a time, so `dcvoc compare` reads it.</summary>
    private static string Format(Overlay overlay)
    {
        JsonNode json = overlay.Shot is { } shot
            ? JsonNode.Parse(CaptureFile.ToJson(shot.Capture))!
            : Names.ToJson(new Stored(ScanFormat, FormatVersion, Scan: overlay.Bode))!;
        json["overlay"] = Names.ToJson(new Label(overlay.Name, TimeOf(overlay), overlay.Shot?.Warnings ?? []));
        return json.ToJsonString() + "\n";
    }

    /// <summary>A capture that was only copied into the folder goes by its file's name.</summary>
    private Overlay Read(string path)
    {
        string text = TextFile.Read(path);
        Stored stored = JsonSerializer.Deserialize<Stored>(text, s_json) ?? new();
        Label label = stored.Overlay is { Name.Length: > 0 } given
            ? given
            : new(Path.GetFileNameWithoutExtension(path), File.GetLastWriteTime(path), []);
        return stored switch
        {
            { Format: not ScanFormat } =>
                new Overlay(label.Name, Shot.Of(_album.NextId(), label.At, CaptureFile.Parse(text, path), label.Warnings), null),
            { FormatVersion: FormatVersion, Scan: { } scan } => new Overlay(label.Name, null, scan with { Id = _album.NextId() }),
            _ => throw new InputException($"It is not a scan of format {FormatVersion}."),
        };
    }

    private void Publish() => _audience.Publish("overlays", All);

    private sealed record Stored(string? Format = null, int FormatVersion = 0, Label? Overlay = null, Bode? Scan = null);

    private sealed record Label(string Name, DateTimeOffset At, string[] Warnings);
}
