using System.Text.RegularExpressions;
using Dcvoc.Files;

namespace Dcvoc.Bench.Desk;

/// <summary>
/// A folder in which the bench keeps files. A request gives only a plain name, and never a path: the bench has no login, so
/// it must not write wherever it is asked to. The folder is made with its first file.
/// </summary>
internal sealed partial class Shelf(string folder)
{
    public string Folder { get; } = Path.GetFullPath(folder);

    public static StreamWriter Create(string path)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read);
            return new StreamWriter(file) { NewLine = "\n" };
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot write {path}: {error.Message} Give the bench another folder with --out.", error);
        }
    }

    /// <summary>Any text as a plain name.</summary>
    public static string Plain(string text) =>
        NotPlain().Replace(text, "_").Trim('_', '.') is { Length: > 0 } name ? name[..Math.Min(name.Length, 80)] : "unnamed";

    /// <summary>A path with the first extension, whose name is taken with none of the extensions.</summary>
    public string FreePath(string name, params string[] extensions)
    {
        string stem = name.EndsWith(extensions[0], StringComparison.OrdinalIgnoreCase) ? name[..^extensions[0].Length] : name;
        return stem != Plain(stem)
            ? throw new InputException($"\"{name}\" is not a plain name, such as {Plain(stem)}. The file goes into {Folder}.")
            : Enumerable.Range(1, int.MaxValue).Select(n => Path.Combine(Folder, n == 1 ? stem : $"{stem}-{n}"))
                .First(path => !extensions.Any(extension => Path.Exists(path + extension))) + extensions[0];
    }

    [GeneratedRegex(@"[^\p{L}\p{Nd}.-]+")]
    private static partial Regex NotPlain();
}
