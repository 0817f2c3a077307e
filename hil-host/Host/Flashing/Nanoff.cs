using System.ComponentModel;
using System.Diagnostics;
using Dcvoc.Files;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Flashing;

/// <summary>nanoFramework's flashing tool.</summary>
internal sealed class Nanoff
{
    public const string Missing = "nanoff is not installed. Install it with `dotnet tool install -g nanoff`.";

    private readonly string _path;

    private Nanoff(string path) => _path = path;

    /// <summary>Looks on PATH, and where .NET installs tools, which an older shell may not have on PATH.</summary>
    public static Nanoff? Find() => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Append(Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".dotnet", "tools"))
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "nanoff.exe" : "nanoff"))
        .FirstOrDefault(File.Exists) is { } path ? new Nanoff(Path.GetFullPath(path)) : null;

    public static string CommandLine(string[] arguments) => string.Join(
        ' ', arguments.Select(word => word.Contains(' ', StringComparison.Ordinal) ? $"\"{word}\"" : word).Prepend("nanoff"));

    /// <summary>Its output is passed on as it comes, since it may ask for the board's BOOT button.</summary>
    public void Run(string[] arguments, TextWriter progress)
    {
        progress.WriteLine(CommandLine(arguments));
        using Process process = Start(arguments);
        for (int character; (character = process.StandardOutput.Read()) >= 0;)
        {
            progress.Write((char)character);
        }

        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new LinkException(
                $"nanoff failed with exit code {process.ExitCode}: its reason is above. " +
                "The board may not start until it is flashed again.");
        }
    }

    private Process Start(string[] arguments)
    {
        try
        {
            return Process.Start(new ProcessStartInfo(_path, arguments) { RedirectStandardOutput = true })!;
        }
        catch (Win32Exception error)
        {
            throw new InputException($"Cannot run {_path}: {new Win32Exception(error.NativeErrorCode).Message}.");
        }
    }
}
