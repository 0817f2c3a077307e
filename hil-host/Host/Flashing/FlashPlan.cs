using Dcvoc.Files;

namespace Dcvoc.Host.Flashing;

/// <summary>What to put on a board. With no <see cref="Clr"/>, the image is the stock one that nanoff downloads.</summary>
internal sealed record FlashPlan(string UsbPort, string Target, string App, string? Clr, string? ImageVersion, bool AppOnly)
{
    public const string DefaultTarget = "ESP32_REV0";

    /// <summary>An application for the native image names this assembly, and so does that image.</summary>
    private static ReadOnlySpan<byte> InteropName => "Dcvoc.Interop\0"u8;

    /// <summary>The arguments of each run of nanoff. Throws if the files would leave a board that cannot start.</summary>
    public List<string[]> Runs()
    {
        Check();
        string[] board = ["--target", Target, "--serialport", UsbPort];
        string[] clr = Clr is null ? [] : ["--clrfile", Path.GetFullPath(Clr)];
        string[] version = ImageVersion is null ? [] : ["--fwversion", ImageVersion];
        string[] deploy = [.. board, "--deploy", "--image", Path.GetFullPath(App)];
        return AppOnly ? [deploy] : [["--update", .. board, .. clr, .. version], deploy];
    }

    private static byte[] Read(string path, string option) => File.Exists(path)
        ? File.ReadAllBytes(path)
        : throw new InputException($"{option}: there is no file '{path}'.");

    private void Check()
    {
        if (UsbPort.Length == 0 || Target.Length == 0 || ImageVersion is "")
        {
            throw new InputException("--usb-port, --target and --image-version cannot be empty.");
        }

        if (AppOnly && (Clr ?? ImageVersion) is not null)
        {
            throw new InputException("--app-only keeps the board's image, so it cannot go with --clr or --image-version.");
        }

        // A deployment is several assemblies end to end. A lone .pe starts the same way, and lacks mscorlib.
        ReadOnlySpan<byte> app = Read(App, "--app");
        if (!app.StartsWith("NFMRK"u8) || app.Count("NFMRK"u8) < 2)
        {
            throw new InputException($"{App} is not a nanoFramework deployment. Give the .bin that building the .nfproj makes.");
        }

        ReadOnlySpan<byte> clr = Clr is null ? [] : Read(Clr, "--clr");
        if (Clr is not null && (clr is not [0xE9, ..] || Path.GetExtension(Clr) != ".bin"))
        {
            throw new InputException($"{Clr} is not an ESP32 image named *.bin. Give the nanoCLR.bin of nanoFramework's build.");
        }

        if (!AppOnly && app.IndexOf(InteropName) >= 0 && clr.IndexOf(InteropName) < 0)
        {
            throw new InputException(
                $"{App} needs the native library, which {Clr ?? "a stock image"} lacks. " +
                "Give an image that has it with --clr, or keep the board's image with --app-only.");
        }
    }
}
