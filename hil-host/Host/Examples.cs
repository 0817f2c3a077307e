using Dcvoc.Files;
using Dcvoc.Files.Export;

namespace Dcvoc.Host;

/// <summary>The manual's example files and the clients for scripts.</summary>
internal static class Examples
{
    private const string Folder = "examples/";

    public static IEnumerable<string> Names => Embedded.In(Folder);

    /// <summary>
    /// Writes them all. One that the user has changed is kept under another name, and <paramref name="warn"/> is told.
    /// </summary>
    public static void WriteTo(string folder, Action<string?> warn)
    {
        foreach (string name in Names)
        {
            string path = Path.Combine([folder, .. name.Split('/', '\\')]);
            string text = Embedded.Text(Folder + name);
            if (!File.Exists(path) || File.ReadAllText(path) != text)
            {
                warn(EarlierResults.KeepFiles(path));
                AtomicFile.WriteText(path, text);
            }
        }
    }
}
