namespace Dcvoc.Tests;

/// <summary>What a test needs beyond the .NET SDK. Without it the test skips, or fails when DCVOC_NO_SKIP is set.</summary>
internal static class Needs
{
    public static string RepositoryRoot { get; } = FindRoot();

    public static void That(bool present, string reason)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("DCVOC_NO_SKIP") is null, reason);
        Assert.SkipUnless(present, reason);
    }

    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);
        That(path is not null, $"{name} is not on PATH.");
        return path!;
    }

    /// <summary>The full path of a public recording, kept beside the checkout.</summary>
    public static string Recording(string relativePath)
    {
        string folder = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", "recordings"));
        That(Directory.Exists(folder), "The public recordings are not in ../shared/recordings.");
        return Path.Combine(folder, relativePath);
    }

    public static void PseudoTerminal() => That(!OperatingSystem.IsWindows(), "Windows has no pseudo-terminal.");

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "nanoFramework.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
