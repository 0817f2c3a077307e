namespace Dcvoc.Files.Export;

/// <summary>
/// Clears the way for new results, so that old ones are neither lost nor taken for part of the new. Each method returns a
/// sentence that tells the user where the old files went, or null if there were none.
/// </summary>
internal static class EarlierResults
{
    public const string FolderName = "earlier";

    /// <summary>
    /// Moves the folder's files that match a pattern, such as <c>trace.*</c>, into a new <c>earlier/N</c> in it.
    /// </summary>
    public static string? KeepFolder(string folder, params string[] patterns)
    {
        string[] files = Directory.Exists(folder) ? [.. patterns.SelectMany(p => Directory.GetFiles(folder, p)).Distinct()] : [];
        if (files.Length == 0)
        {
            return null;
        }

        string parent = Path.Combine(folder, FolderName);
        IEnumerable<string> taken = Directory.Exists(parent) ? Directory.GetFileSystemEntries(parent) : [];
        long last = taken.Select(path => int.TryParse(Path.GetFileName(path), out int n) ? n : 0).DefaultIfEmpty().Max();
        string target = Path.Combine(parent, $"{last + 1}");
        Move(files, file => Path.Combine(target, Path.GetFileName(file)));
        return $"{folder} held earlier results. They are now in {target}.";
    }

    /// <summary>
    /// Renames files that belong together, with the first number that is free for all: <c>step.cfg</c> and <c>step.dat</c> become
    /// <c>step.1.cfg</c> and <c>step.1.dat</c>. The others' names must start with the first one's, less its extension.
    /// </summary>
    public static string? KeepFiles(params string[] paths)
    {
        string[] files = [.. paths.Distinct().Where(File.Exists)];
        if (files.Length == 0)
        {
            return null;
        }

        int stem = paths[0].Length - Path.GetExtension(paths[0]).Length;
        string Numbered(string path, int n) => path.Insert(stem, $".{n}");
        int number = Enumerable.Range(1, int.MaxValue - 1).First(n => !paths.Any(path => Path.Exists(Numbered(path, n))));
        Move(files, file => Numbered(file, number));
        return $"{files[0]} was there already. It is now {Numbered(files[0], number)}.";
    }

    /// <summary>All or none, because a spreadsheet on Windows may hold one of the files.</summary>
    private static void Move(string[] files, Func<string, string> target)
    {
        foreach ((int index, string file) in files.Index())
        {
            try
            {
                Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(target(file)))!);
                File.Move(file, target(file));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                Array.ForEach(files[..index], moved => File.Move(target(moved), moved));
                throw new InputException($"Cannot move the earlier {file} out of the way: {error.Message}", error);
            }
        }
    }
}
