namespace Dcvoc.Files.Recordings;

/// <summary>Makes a file's text fit for a message: short, and with nothing that a terminal would obey.</summary>
internal static class Quote
{
    public static string Printable(string text) => string.Concat(text.Take(200).Select(c => char.IsControl(c) ? ' ' : c)).Trim();

    public static string Text(ReadOnlySpan<char> text) =>
        $"'{Printable(text.Length > 48 ? $"{text[..45]}..." : text.ToString())}'";

    public static string List<T>(IReadOnlyCollection<T> items, string separator = ", ") =>
        string.Join(separator, items.Take(12)) + (items.Count > 12 ? $" and {items.Count - 12} more" : "");
}
