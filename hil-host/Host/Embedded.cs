namespace Dcvoc.Host;

/// <summary>The text files that the build puts inside this library, by names such as <c>suites/german</c>.</summary>
internal static class Embedded
{
    /// <summary>The names in a folder such as <c>suites/</c>, without it, in order.</summary>
    public static IEnumerable<string> In(string folder) => typeof(Embedded).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(folder, StringComparison.Ordinal)).Select(name => name[folder.Length..]).Order();

    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(Embedded).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
