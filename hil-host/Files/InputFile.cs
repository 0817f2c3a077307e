namespace Dcvoc.Files;

/// <summary>Finds and opens a user's files, and says plainly why it cannot.</summary>
internal static class InputFile
{
    /// <summary>Opens for reading, even while a spreadsheet has the file open.</summary>
    public static FileStream Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(Directory.Exists(path)
                ? $"{path}: this is a folder, not a file." : $"{path}: no such file.");
        }

        FileStream stream;
        try
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot read {path}: {error.Message}", error);
        }

        if (!stream.CanSeek)
        {
            stream.Dispose();
            throw new InputException($"{path}: this is a pipe or a device. Save its content to a file first.");
        }

        return stream;
    }

    /// <summary>The file of this name, in any letter case, in the folder of <paramref name="path"/>.</summary>
    public static string? Beside(string path, string name)
    {
        string folder = Path.GetDirectoryName(path) ?? "";
        string exact = Path.Combine(folder, name);
        if (File.Exists(exact))
        {
            return exact;
        }

        return Directory.EnumerateFiles(folder.Length == 0 ? "." : folder).Order(StringComparer.Ordinal)
            .FirstOrDefault(file => Path.GetFileName(file).Equals(name, StringComparison.OrdinalIgnoreCase));
    }

    public static string? WithExtension(string path, string extension) =>
        Beside(path, Path.GetFileNameWithoutExtension(path) + extension);
}
