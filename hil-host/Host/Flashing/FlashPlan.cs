using System.Text.RegularExpressions;
using Dcvoc.Files;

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
    private readonly FlashOptions _options;

    /// <summary>The user's image, if it is flashed with its own bootloader and partition table.</summary>
    private readonly BuiltImage? _complete;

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

        App = Deployment.Read(options.App);
        BuiltImage? image = options.Clr is null ? null : new BuiltImage(options.Clr);
        if (!options.AppOnly && App.NeedsNativeLibrary && image is not { HasNativeLibrary: true })
        {
            throw new InputException(
                $"{options.App} needs the native library, which {options.Clr ?? "a stock image"} lacks. " +
                "Give an image that has it with --clr, or keep the board's image with --app-only.");
        }

        _complete = image is { Complete: true } && (options.ImageVersion ?? options.Archive) is null ? image : null;
        _ = Deploy(imageWritten: false);
    }

    public Deployment App { get; }

    /// <summary>Whether the image's partition table is unknown until nanoff has fetched it.</summary>
    public bool AddressMayChange => !_options.AppOnly && _options.Address is null && _complete is null;

    private string Target => _complete is null ? _options.Target : BuiltImage.Target;

    /// <summary>Without the platform, nanoff does nothing for a target that it does not know, and reports success.</summary>
    private string[] Board =>
        ["--platform", "esp32", "--target", Target, "--serialport", _options.UsbPort, "--suppressnanoffversioncheck"];

    /// <summary>Fills the empty folder that is then given to <see cref="Update"/>.</summary>
    public void Prepare(string scratch) => _complete?.Pack(scratch);

    /// <summary>
    /// The run that writes the image, or null. Above minimal verbosity this run moves the console's
    /// cursor, and fails if it has none. It is not given the application, which it would write to a fixed, old address.
    /// </summary>
    public string[]? Update(string scratch)
    {
        string[] source = _complete is null
            ? [.. Option("--clrfile", FullPath(_options.Clr)), .. Package(_options.ImageVersion, FullPath(_options.Archive))]
            : Package(_complete.Version, scratch);
        return _options.AppOnly ? null : ["--update", .. Board, "--verbosity", "m", .. source];
    }

    /// <summary>The run that writes the application, to where the image's partition table says.</summary>
    public string[] Deploy(bool imageWritten)
    {
        string? tables = _complete?.Folder ?? (imageWritten ? Nanoff.Unpacked(Target) : null);
        Partition place = _options.Address is { } address ? new Partition(address, uint.MaxValue)
            : tables is null ? Partition.Usual
            : Partition.In(tables) ?? throw new InputException(
                $"The partition tables in {tables} do not give one place for the application. Give it with --address.");
        return App.Size <= place.Size
            ? [.. Board, "--deploy", "--image", Path.GetFullPath(App.Path), "--address", $"0x{place.Address:X}"]
            : throw new InputException($"{App.Path} has {App.Size} bytes, and the image has room for {place.Size}.");
    }

    private static string[] Package(string? version, string? archive) =>
        [.. Option("--fwversion", version), .. archive is null ? [] : new[] { "--fromarchive", "--archivepath", archive }];

    private static string[] Option(string name, string? value) => value is null ? [] : [name, value];

    private static string? FullPath(string? path) => path is null ? null : Path.GetFullPath(path);

    /// <summary>Their images are laid out otherwise, and the usual address may lie inside nanoCLR.</summary>
    [GeneratedRegex(@"(?<!ES)[SCHP]\d", RegexOptions.IgnoreCase)]
    private static partial Regex LaterChip();
}
