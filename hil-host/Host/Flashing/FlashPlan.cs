using System.Text.RegularExpressions;
using Dcvoc.Files;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Flashing;

/// <summary>What the user asked to put on a board. With no <see cref="Clr"/>, the image is a published one.</summary>
internal sealed record FlashOptions(
    string UsbPort, string Target, string App, string? Clr, string? ImageVersion, string? Archive, uint? Address, bool AppOnly)
{
    public const string DefaultTarget = "ESP32_REV0";
}

/// <summary>The arguments of each run of nanoff. Making one throws if the files would leave a board that cannot start.</summary>
internal sealed partial class FlashPlan
{
    /// <summary>
    /// How much is written where the partition's size is not known. It is several times any dcvoc application, and stays clear
    /// of the saved parameters, which follow the partition, on a chip with 4 MB or more.
    /// </summary>
    private const int BlindBytes = 0x80000;

    private readonly FlashOptions _options;

    /// <summary>Whether the user's image is flashed with its own bootloader and partition table.</summary>
    private readonly bool _complete;

    /// <summary>Null with --app-only, and until a published image has been fetched.</summary>
    private Package? _package;

    public FlashPlan(FlashOptions options)
    {
        _options = options;
        if (options.UsbPort.Length == 0 || options.Target.Length == 0 || options.ImageVersion is "")
        {
            throw new InputException("--usb-port, --target and --image-version cannot be empty.");
        }

        if (options.AppOnly && (options.Clr ?? options.ImageVersion ?? options.Archive) is not null)
        {
            throw new InputException(
                "--app-only keeps the board's image, so it cannot go with --clr, --image-version or --archive.");
        }

        if (options.AppOnly && options.Address is null && LaterChip().IsMatch(options.Target))
        {
            throw new InputException($"With --app-only on {options.Target}, give the application's place with --address.");
        }

        if (options.Archive is { } archive && !Directory.Exists(archive))
        {
            throw new InputException($"--archive: there is no folder '{archive}'.");
        }

        App = new Deployment(options.App);
        byte[]? clr = options.Clr is null ? null : Package.ReadClr(options.Clr);
        if (!options.AppOnly && App.NeedsNativeLibrary && clr.AsSpan().IndexOf(Deployment.InteropName) < 0)
        {
            throw new InputException(
                $"{options.App} needs the native library, which {options.Clr ?? "a stock image"} lacks. " +
                "Give an image that has it with --clr, or keep the board's image with --app-only.");
        }

        if (clr is not null && App.Misfit(clr) is { } misfit)
        {
            throw new InputException(
                $"{options.Clr} cannot load {options.App}. {misfit} Build the image from the commit that the manual names, " +
                "with the library of these sources. Nothing was written.");
        }

        _package = clr is not null && (options.ImageVersion ?? options.Archive) is null ? Package.Around(options.Clr!) : null;
        _complete = _package is not null;
        if (options.Archive is { } folder)
        {
            Take(folder);
        }

        _ = Place();
    }

    public Deployment App { get; }

    /// <summary>Whether a published image is yet to be fetched. Until then its fit and its partition table are unknown.</summary>
    public bool Unfetched => !_options.AppOnly && _package is null;

    /// <summary>Without the platform, nanoff does nothing for a target that it does not know, and reports success.</summary>
    private string[] Target => ["--platform", "esp32", "--target", _package?.Target ?? _options.Target];

    private string[] Board => [.. Target, "--serialport", _options.UsbPort, "--suppressnanoffversioncheck"];

    /// <summary>The run that downloads a published image into an empty folder and opens no port, or null.</summary>
    public string[]? Fetch(string scratch) => Unfetched
        ? ["--updatearchive", .. Target, "--suppressnanoffversioncheck", "--archivepath", scratch,
            .. Option("--fwversion", _options.ImageVersion)]
        : null;

    /// <summary>After <see cref="Fetch"/>: checks the image, and leaves in that folder what the other runs write.</summary>
    public void Prepare(string scratch)
    {
        if (Unfetched)
        {
            Take(scratch);
        }
        else if (_complete)
        {
            _package!.Pack(scratch);
        }

        App.WritePadded(Padded(scratch), Place().Bytes);
    }

    /// <summary>
    /// The run that writes the image, or null. Above minimal verbosity this run moves the console's
    /// cursor, and fails if it has none. It is not given the application, which it would write to a fixed, old address.
    /// </summary>
    public string[]? Update(string scratch) => _options.AppOnly ? null :
    [
        "--update", .. Board, "--verbosity", "m", .. Option("--clrfile", _complete ? null : FullPath(_options.Clr)),
        .. Option("--fwversion", _package?.Version ?? _options.ImageVersion),
        "--fromarchive", "--archivepath", FullPath(_options.Archive) ?? scratch,
    ];

    /// <summary>The run that writes the application, to where the image's partition table says.</summary>
    public string[] Deploy(string scratch) =>
        [.. Board, "--deploy", "--image", Padded(scratch), "--address", $"0x{Place().Address:X}"];

    private string Padded(string scratch) => Path.Combine(scratch, Path.GetFileNameWithoutExtension(App.Path) + ".padded.bin");

    private void Take(string archive)
    {
        _package = Package.In(archive, _options.Target, _options.ImageVersion)
            ?? throw new LinkException("The archive has no image of this --target and --image-version.");
        if (_options.Clr is null && App.Misfit(_package.Files[Package.ClrName]) is { } misfit)
        {
            throw new InputException(
                $"The image {_package.Target} {_package.Version} cannot load {App.Path}. {misfit} Give an --image-version of " +
                "the time of the libraries in packages.config. Nothing was written.");
        }
    }

    /// <summary>Where the application goes, and how many bytes are written there.</summary>
    private (uint Address, int Bytes) Place()
    {
        Partition? stated = _package is null ? null : Partition.In(_package, App.Size);
        if (_options.Address is { } address && address != stated?.Address)
        {
            return (address, BlindBytes);
        }

        Partition place = _package is null ? Partition.Usual : stated ?? throw new InputException(
            "The image's partition tables do not give one place for the application. Give it with --address.");
        return App.Size <= place.Size
            ? (place.Address, stated is null ? BlindBytes : (int)place.Size)
            : throw new InputException($"{App.Path} has {App.Size} bytes, and the image has room for {place.Size}.");
    }

    private static string[] Option(string name, string? value) => value is null ? [] : [name, value];

    private static string? FullPath(string? path) => path is null ? null : Path.GetFullPath(path);

    /// <summary>Their images are laid out otherwise, and the usual address may lie inside nanoCLR.</summary>
    [GeneratedRegex(@"(?<!ES)[SCHP]\d", RegexOptions.IgnoreCase)]
    private static partial Regex LaterChip();
}
