using System.IO.Compression;
using System.Security.Cryptography;
using Dcvoc.Files;

namespace Dcvoc.Host.Flashing;

/// <summary>A nanoCLR.bin of the user's own, with the bootloader and partition tables that its build left beside it.</summary>
internal sealed class BuiltImage
{
    /// <summary>nanoff files packages by target. This name keeps ours apart from the published ones.</summary>
    public const string Target = "ESP32_DCVOC";

    private const string Bootloader = "bootloader.bin";

    /// <summary>Each file of the package by the name that nanoff looks for, in a fixed order.</summary>
    private readonly SortedDictionary<string, byte[]> _files = new(StringComparer.Ordinal);

    public BuiltImage(string path)
    {
        byte[] clr = File.Exists(path) ? File.ReadAllBytes(path) : throw new InputException($"--clr: there is no file '{path}'.");
        if (clr is not [0xE9, ..] || Path.GetExtension(path) != ".bin")
        {
            throw new InputException($"{path} is not an ESP32 image named *.bin. Give the nanoCLR.bin of nanoFramework's build.");
        }

        HasNativeLibrary = clr.AsSpan().IndexOf(Deployment.InteropName) >= 0;
        Folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        string[] tables = Directory.GetFiles(Folder, Partition.TableFiles);
        string[] places = [Path.Combine(Folder, Bootloader), Path.Combine(Folder, "bootloader", Bootloader)];
        if (tables.Length > 0 && places.FirstOrDefault(File.Exists) is { } bootloader)
        {
            _files["nanoCLR.bin"] = clr;
            foreach (string file in tables.Append(bootloader))
            {
                _files[Path.GetFileName(file)] = File.ReadAllBytes(file);
            }
        }
    }

    public string Folder { get; }

    public bool HasNativeLibrary { get; }

    /// <summary>Whether nothing need be downloaded to flash it.</summary>
    public bool Complete => _files.Count > 0;

    /// <summary>Made from the contents, because nanoff prefers its cached copy of a version that it has seen.</summary>
    public string Version => string.Join('.', SHA256.HashData([.. _files.Values.SelectMany(file => file)]).Chunk(2).Take(4)
        .Select(pair => BitConverter.ToUInt16(pair)));

    /// <summary>Writes the package into a folder, which then serves as nanoff's archive.</summary>
    public void Pack(string folder)
    {
        using var package = new ZipArchive(File.Create(Path.Combine(folder, $"{Target}-{Version}.zip")), ZipArchiveMode.Create);
        foreach ((string name, byte[] contents) in _files)
        {
            using Stream entry = package.CreateEntry(name).Open();
            entry.Write(contents);
        }
    }
}
