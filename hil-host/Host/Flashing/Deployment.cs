using System.Text;
using Dcvoc.Files;

namespace Dcvoc.Host.Flashing;

/// <summary>An application as a .nfproj builds it: its assemblies, end to end.</summary>
/// <param name="Build">The identity that the build stamped, and the firmware reports. Empty in the first release.</param>
internal sealed record Deployment(string Path, int Size, string Build, bool NeedsNativeLibrary)
{
    /// <summary>An application for the native image names this assembly, and so does that image.</summary>
    public static ReadOnlySpan<byte> InteropName => "Dcvoc.Interop\0"u8;

    /// <summary>As firmware/Apps/Stamp.targets writes it. A string in an assembly ends with a zero.</summary>
    private static ReadOnlySpan<byte> StampMark => "dcvoc-build:"u8;

    public static Deployment Read(string path)
    {
        ReadOnlySpan<byte> app = File.Exists(path)
            ? File.ReadAllBytes(path)
            : throw new InputException($"--app: there is no file '{path}'.");

        // A lone .pe starts the same way, and lacks mscorlib.
        if (!app.StartsWith("NFMRK"u8) || app.Count("NFMRK"u8) < 2)
        {
            throw new InputException($"{path} is not a nanoFramework deployment. Give the .bin that building the .nfproj makes.");
        }

        ReadOnlySpan<byte> stamp = app.IndexOf(StampMark) is >= 0 and int mark ? app[(mark + StampMark.Length)..] : [];
        string build = Encoding.ASCII.GetString(stamp[..Math.Max(stamp.IndexOf((byte)0), 0)]);
        return new Deployment(path, app.Length, build, app.IndexOf(InteropName) >= 0);
    }
}
