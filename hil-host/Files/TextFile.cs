namespace Dcvoc.Files;

/// <summary>Reads a small text file that a person may have saved with any editor.</summary>
internal static class TextFile
{
    /// <summary>The file's text, with <c>\n</c> line ends.</summary>
    public static string Read(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{path}: no such file.");
        }

        return File.ReadAllText(path).ReplaceLineEndings("\n");
    }
}
