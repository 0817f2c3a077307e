using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Dcvoc.Files;

namespace Dcvoc.Host.Exporting;

/// <param name="Name">As FMI 2.0 has it, such as <c>win64</c>.</param>
internal sealed record Platform(string Name)
{
    public bool IsWindows => Name.StartsWith("win", StringComparison.Ordinal);

    public string Extension => IsWindows ? ".dll" : Name.StartsWith("darwin", StringComparison.Ordinal) ? ".dylib" : ".so";

    /// <summary>What the IEEE/CIGRE library is called, here and in <c>CMakeLists.txt</c>.</summary>
    public string Library => $"dcvoc{(Name.EndsWith("32", StringComparison.Ordinal) ? "_32" : "")}{Extension}";
}

internal sealed record Binary(Platform Platform, string Compiler, byte[] Bytes);

/// <summary>A C compiler that takes GCC's options. It is asked what it compiles for, so it may be a cross-compiler.</summary>
internal sealed partial class Compiler(string command)
{
    private const string Probe = """
        #if defined(_WIN32)
        dcvoc_target_win
        #elif defined(__APPLE__)
        dcvoc_target_darwin
        #elif defined(__linux__)
        dcvoc_target_linux
        #endif
        #if defined(_WIN64) || defined(__LP64__)
        dcvoc_target_64
        #else
        dcvoc_target_32
        #endif
        #if defined(__i386__)
        dcvoc_target_x87
        #endif

        """;

    /// <summary>This machine's own compiler, and one for Windows, as far as PATH has them.</summary>
    public static IEnumerable<Compiler> Find()
    {
        string? own = Environment.GetEnvironmentVariable("CC") is { } set && set.Trim() != "" ? set : First("cc", "gcc", "clang");
        string? cross = OperatingSystem.IsWindows() ? null : First("x86_64-w64-mingw32-gcc");
        return new[] { own, cross }.OfType<string>().Distinct().Select(found => new Compiler(found));
    }

    /// <summary>Builds a shared library from files in the folder, and leaves nothing there.</summary>
    public Binary Build(string folder, IEnumerable<string> sources)
    {
        string scratch = Directory.CreateTempSubdirectory("dcvoc-").FullName;
        try
        {
            string probe = Path.Combine(scratch, "probe.c");
            File.WriteAllText(probe, Probe);
            string[] target = [.. Target().Matches(Run(["-E", probe])).Select(match => match.Groups[1].Value)];
            Platform platform = target is ["win" or "darwin" or "linux", string bits, ..]
                ? new(target[0] + bits)
                : throw new InputException($"{command} is not for Windows, Linux or macOS. For a board, use --format c.");
            string library = Path.Combine(scratch, "dcvoc" + platform.Extension);
            string options = "-std=c99 -O2 -ffp-contract=off -shared "
                + (platform.IsWindows ? "-static-libgcc" : "-fPIC -fvisibility=hidden")
                + (target.Contains("x87") ? " -msse2 -mfpmath=sse" : "");
            Run([.. options.Split(' '), .. sources.Select(name => Path.GetFullPath(Path.Combine(folder, name))), "-o", library]);
            return new Binary(platform, command, File.ReadAllBytes(library));
        }
        finally
        {
            Directory.Delete(scratch, recursive: true);
        }
    }

    private static string? First(params string[] names) => names.FirstOrDefault(name => Programs.Find(name) is not null);

    [GeneratedRegex(@"dcvoc_target_(\w+)")]
    private static partial Regex Target();

    private string Run(string[] arguments)
    {
        // As with make, the command may have words of its own, such as "gcc -m32".
        string[] words = File.Exists(command) ? [command] : command.Trim().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string first = words.FirstOrDefault("");
        string program = (Path.GetFileName(first) == first ? Programs.Find(first) : first)
            ?? throw new InputException($"There is no compiler '{command}' on PATH.");
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(program, [.. words[1..], .. arguments])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            string reason = string.Join('\n', errors.Result.Split('\n').Take(20));
            return process.ExitCode == 0
                ? output
                : throw new InputException($"{command} failed with exit code {process.ExitCode}.\n{reason}".Trim());
        }
        catch (Win32Exception error)
        {
            throw new InputException($"Cannot run {command}: {new Win32Exception(error.NativeErrorCode).Message}.");
        }
    }
}
