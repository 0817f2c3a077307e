namespace Dcvoc.Files.Export;

internal static class CsvText
{
    /// <summary>A text cell: quoted where needed, and led by an apostrophe where a spreadsheet would see a formula.</summary>
    public static string Field(string text)
    {
        if (text is ['\t' or '\r' or '\n', ..] || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            text = "'" + text;
        }

        bool plain = !text.Any(",;\"\t\r\n".Contains) && text.AsSpan().Trim().Length == text.Length;
        return plain ? text : $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
