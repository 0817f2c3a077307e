using System.IO.Compression;
using System.Security.Cryptography;
using Dcvoc.Files;

namespace Dcvoc.Host.Flashing;

/// <summary>An image with its bootloader and partition tables, each by the name that nanoff looks for.</summary>
internal sealed record Package(string Target, string Version, IReadOnlyDictionary<string, byte[]> Files)
{
    public const string ClrName = "nanoCLR.bin";

    private const string Bootloader = "bootloader.bin";

    /// <summary>nanoff files packages by target. This name keeps ours apart from the published ones.</summary>
    private const string OwnTarget = "ESP32_DCVOC";

    public IEnumerable<KeyValuePair<string, byte[]>> Tables =>
        Files.Where(file => System.IO.Enumeration.FileSystemName.MatchesSimpleExpression(Partition.TableFiles, file.Key));

    private string FileName => $"{Target}-{Version}.zip";

    public static byte[] ReadClr(string path)
    {
        byte[] clr = File.Exists(path) ? File.ReadAllBytes(path) : throw new InputException($"--clr: there is no file '{path}'.");
        return clr is [0xE9, ..] && Path.GetExtension(path) == ".bin"
            ? clr
            : throw new InputException(
                $"{path} is not an ESP32 image named *.bin. Give the nanoCLR.bin of nanoFramework's build.");
    }

    /// <summary>The user's own image, if its build has left the other files beside it. Then nothing need be downloaded.</summary>
    public static Package? Around(string clrPath)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(clrPath))!;
        string[] tables = Directory.GetFiles(folder, Partition.TableFiles);
        string[] places = [Path.Combine(folder, Bootloader), Path.Combine(folder, "bootloader", Bootloader)];
        if (tables.Length == 0 || places.FirstOrDefault(File.Exists) is not { } bootloader)
        {
            return null;
        }

        var files = new SortedDictionary<string, byte[]>(StringComparer.Ordinal) { [ClrName] = ReadClr(clrPath) };
        foreach (string file in tables.Append(bootloader))
        {
            files[Path.GetFileName(file)] = File.ReadAllBytes(file);
        }

        // The version is made from the contents, because nanoff prefers its cached copy of one that it has seen.
        IEnumerable<ushort> version = SHA256.HashData([.. files.Values.SelectMany(file => file)]).Chunk(2).Take(4)
            .Select(pair => BitConverter.ToUInt16(pair));
        return new Package(OwnTarget, string.Join('.', version), files);
    }

    /// <summary>The published image of this version, or the latest, in a folder that nanoff has filled. Null if none.</summary>
    public static Package? In(string archive, string target, string? version)
    {
        string? found = Directory.GetFiles(archive, $"{target}-*.zip")
            .Select(path => Path.GetFileNameWithoutExtension(path)[(target.Length + 1)..])
            .Where(text => System.Version.TryParse(text, out _) && text == (version ?? text)).MaxBy(System.Version.Parse);
        if (found is null)
        {
            return null;
        }

        var files = new Dictionary<string, byte[]>();
        var package = new Package(target, found, files);
        string path = Path.Combine(archive, package.FileName);
        try
        {
            using ZipArchive zip = ZipFile.OpenRead(path);
            foreach (ZipArchiveEntry entry in zip.Entries.Where(entry => entry.Name.EndsWith(".bin", StringComparison.Ordinal)))
            {
                using var contents = new MemoryStream();
                entry.Open().CopyTo(contents);
                files[entry.Name] = contents.ToArray();
            }
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{path} is damaged: {error.Message}", error);
        }

        return files.ContainsKey(ClrName) ? package : throw new InputException($"{path} holds no {ClrName}.");
    }

    /// <summary>Writes the package into a folder, which then serves as nanoff's archive.</summary>
    public void Pack(string folder)
    {
        using var package = new ZipArchive(File.Create(Path.Combine(folder, FileName)), ZipArchiveMode.Create);
        foreach ((string name, byte[] contents) in Files)
        {
            using Stream entry = package.CreateEntry(name).Open();
            entry.Write(contents);
        }
    }
}
