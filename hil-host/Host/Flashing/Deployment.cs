using System.Buffers.Binary;
using System.Text;
using Dcvoc.Files;

namespace Dcvoc.Host.Flashing;

/// <summary>An application as a .nfproj builds it: its assemblies, end to end.</summary>
internal sealed class Deployment
{
    // From CLR_RECORD_ASSEMBLY, the header of each assembly, in nf-interpreter's nanoCLR_Types.h.
    private const int MarkerBytes = 6;
    private const int ChecksumAt = 20;
    private const int VersionAt = 28;
    private const int NameAt = 36;
    private const int FirstTableAt = 40;
    private const int StringsAt = 84;
    private const int SizeAt = 100;
    private const int HeaderBytes = 124;

    /// <summary>The one name that is in nanoCLR's own table of strings, and not in its assembly's.</summary>
    private const int CoreLibraryName = 0xFCD2;

    private readonly byte[] _bytes;
    private readonly List<Library> _libraries = [];

    public Deployment(string path)
    {
        Path = path;
        _bytes = File.Exists(path) ? File.ReadAllBytes(path) : throw new InputException($"--app: there is no file '{path}'.");
        ReadOnlySpan<byte> app = _bytes;

        // A lone .pe starts the same way, and lacks mscorlib.
        if (!app.StartsWith(Marker) || app.Count(Marker) < 2)
        {
            throw new InputException($"{path} is not a nanoFramework deployment. Give the .bin that building the .nfproj makes.");
        }

        ReadOnlySpan<byte> stamp = app.IndexOf(StampMark) is >= 0 and int mark ? app[(mark + StampMark.Length)..] : [];
        Build = Text(stamp);
        for (ReadOnlySpan<byte> rest = app; rest.IndexOf(Marker) is >= 0 and int at; rest = rest[(at + Marker.Length)..])
        {
            Note(rest[at..]);
        }
    }

    /// <summary>An application for the native image names this assembly, and so does that image.</summary>
    public static ReadOnlySpan<byte> InteropName => "Dcvoc.Interop\0"u8;

    public string Path { get; }

    public int Size => _bytes.Length;

    /// <summary>The identity that the build stamped, and the firmware reports. Empty in the first release.</summary>
    public string Build { get; }

    public bool NeedsNativeLibrary => _bytes.AsSpan().IndexOf(InteropName) >= 0;

    /// <summary>A digit follows, which gives the format of the assembly.</summary>
    private static ReadOnlySpan<byte> Marker => "NFMRK"u8;

    /// <summary>As firmware/Apps/Stamp.targets writes it.</summary>
    private static ReadOnlySpan<byte> StampMark => "dcvoc-build:"u8;

    /// <summary>
    /// Why this nanoCLR.bin could not load the application, or null. It takes one format of assembly, and holds the checksum of
    /// each library's native methods as a word.
    /// </summary>
    public string? Misfit(byte[] image)
    {
        string own = Encoding.ASCII.GetString(_bytes, 0, MarkerBytes);
        if (image.AsSpan().IndexOf(Marker) is >= 0 and int other && image.AsSpan().IndexOf(_bytes.AsSpan(0, MarkerBytes)) < 0)
        {
            return $"It loads only assemblies of the format {Text(image.AsSpan(other))}, and every one of these is {own}.";
        }

        string[] lacking =
        [
            .. _libraries.Where(library => library.Checksum is not [0, 0, 0, 0] && image.AsSpan().IndexOf(library.Checksum) < 0)
                .Select(library => $"{library.Name} (checksum 0x{BinaryPrimitives.ReadUInt32LittleEndian(library.Checksum):X8})"),
        ];
        return lacking.Length == 0 ? null : $"It lacks the native methods that go with {string.Join(", ", lacking)}.";
    }

    /// <summary>nanoCLR loads every assembly in the partition, so the end of a longer, older one must be erased.</summary>
    public void WritePadded(string path, int size) =>
        File.WriteAllBytes(path, [.. _bytes, .. Enumerable.Repeat((byte)0xFF, Math.Max(size - Size, 0))]);

    /// <summary>A string ends with a zero.</summary>
    private static string Text(ReadOnlySpan<byte> from) => Encoding.ASCII.GetString(from[..Math.Max(from.IndexOf((byte)0), 0)]);

    private static int Word(ReadOnlySpan<byte> header, int at) => BinaryPrimitives.ReadInt32LittleEndian(header[at..]);

    private static int Half(ReadOnlySpan<byte> header, int at) => BinaryPrimitives.ReadUInt16LittleEndian(header[at..]);

    /// <summary>In a header of another layout, only the checksum is taken to be in its place.</summary>
    private void Note(ReadOnlySpan<byte> assembly)
    {
        if (assembly.Length < HeaderBytes)
        {
            return;
        }

        string name = $"assembly {_libraries.Count + 1} of the file";
        if (Word(assembly, FirstTableAt) == HeaderBytes)
        {
            long at = (uint)Word(assembly, StringsAt) + (long)Half(assembly, NameAt);
            name = Half(assembly, NameAt) == CoreLibraryName ? "mscorlib"
                : at < assembly.Length ? Text(assembly[(int)at..]) : name;
            name += $" {Half(assembly, VersionAt)}.{Half(assembly, VersionAt + 2)}.{Half(assembly, VersionAt + 4)}";
            if ((uint)Word(assembly, SizeAt) > assembly.Length)
            {
                throw new InputException($"{Path} is cut short, in {name}. Build or copy it again.");
            }
        }

        _libraries.Add(new Library(name, assembly.Slice(ChecksumAt, 4).ToArray()));
    }

    private sealed record Library(string Name, byte[] Checksum);
}
