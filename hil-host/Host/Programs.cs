namespace Dcvoc.Host;

/// <summary>Other programs on this machine.</summary>
internal static class Programs
{
    /// <summary>The full path of one on PATH or in these further folders, or null.</summary>
    public static string? Find(string name, params string[] folders) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries).Concat(folders)
        .Select(folder => Path.GetFullPath(Path.Combine(folder, name)))
        .SelectMany(path => OperatingSystem.IsWindows() ? [path + ".exe", path] : new[] { path })
        .FirstOrDefault(File.Exists);
}
