using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using Dcvoc.Files;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Flashing;

/// <summary>nanoFramework's flashing tool.</summary>
internal sealed partial class Nanoff
{
    /// <summary>The arguments were written from this version's source. Version 3 takes others.</summary>
    public const string Version = "2.5.162";

    public const string Missing = $"nanoff is not installed. {Install}";

    private const string Install = $"Install it with `dotnet tool install -g nanoff --version {Version} --allow-downgrade`.";

    private readonly string _path;

    private Nanoff(string path) => _path = path;

    private static string Home => Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);

    /// <summary>Looks on PATH, and where .NET installs tools, which an older shell may not have on PATH.</summary>
    public static Nanoff? Find() =>
        Programs.Find("nanoff", Path.Combine(Home, ".dotnet", "tools")) is { } path ? new Nanoff(path) : null;

    public static string CommandLine(string[] arguments) => string.Join(
        ' ', arguments.Select(word => word.Contains(' ', StringComparison.Ordinal) ? $"\"{word}\"" : word).Prepend("nanoff"));

    /// <summary>Refuses another version. One that does not say is tried, since the board is asked afterwards.</summary>
    public void CheckVersion(TextWriter progress)
    {
        string said = Execute(["--version"], TextWriter.Null).Output;
        if (OwnVersion().Match(said) is not { Success: true } found)
        {
            progress.WriteLine($"warning: {_path} does not give its version. dcvoc is made for {Version}.");
        }
        else if (found.Groups[1].Value != Version)
        {
            throw new InputException($"{_path} is version {found.Groups[1].Value}, and dcvoc needs {Version}. {Install}");
        }
    }

    public void Run(string[] arguments, TextWriter progress)
    {
        progress.WriteLine(CommandLine(arguments));
        (int exitCode, string output) = Execute(arguments, progress);
        if (exitCode != 0)
        {
            // Outside Windows an exit code has only eight bits, and nanoff's have four digits.
            string? code = ErrorCode().Matches(output).LastOrDefault()?.Value;
            throw new LinkException($"nanoff failed with {code ?? $"exit code {exitCode}"}. {Advice(code)}");
        }
    }

    /// <summary>At minimal verbosity nanoff prints only the code.</summary>
    private static string Advice(string? code) => code switch
    {
        "E4005" or "E6000" or "E6002" =>
            "It cannot open the board's USB port. Check --usb-port, and close any editor or terminal that holds it.",
        "E4001" => "There is no image for this board's size of flash.",
        "E9005" or "E9007" =>
            "It could not download the image. Check --target, --image-version and the network. With no network, use " +
            "--archive, or keep --clr beside the bootloader and partition tables of its build.",
        "E4000" or "E4003" or "E4004" =>
            "It lost or never had the chip's bootloader. Try again, holding the BOOT button as it connects. " +
            "The board may not start until it is flashed again.",
        _ => "Its reason is above. The board may not start until it is flashed again.",
    };

    [GeneratedRegex(@"(?:nanoff|Flasher) v?(\d+\.\d+\.\d+)")]
    private static partial Regex OwnVersion();

    [GeneratedRegex(@"\bE\d{4}\b")]
    private static partial Regex ErrorCode();

    /// <summary>Its output is passed on as it comes, since it may ask for the board's BOOT button.</summary>
    private (int ExitCode, string Output) Execute(string[] arguments, TextWriter progress)
    {
        using Process process = Start(arguments);
        Task<string> errors = process.StandardError.ReadToEndAsync();
        var output = new StringBuilder();
        for (int character; (character = process.StandardOutput.Read()) >= 0;)
        {
            progress.Write((char)character);
            output.Append((char)character);
        }

        process.WaitForExit();
        progress.Write(errors.Result);
        return (process.ExitCode, output + errors.Result);
    }

    private Process Start(string[] arguments)
    {
        try
        {
            return Process.Start(new ProcessStartInfo(_path, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,

                // It asks for .NET 8, and would not start on a machine with only a later one.
                Environment = { ["DOTNET_ROLL_FORWARD"] = "Major" },
            })!;
        }
        catch (Win32Exception error)
        {
            throw new InputException($"Cannot run {_path}: {new Win32Exception(error.NativeErrorCode).Message}.");
        }
    }
}
