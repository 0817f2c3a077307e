using System.Text.RegularExpressions;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Tests;

public partial class ManualTests
{
    private static readonly string s_docs = Path.Combine(Needs.RepositoryRoot, "docs");

    private static readonly string[] s_pages =
        [Path.Combine(Needs.RepositoryRoot, "README.md"), .. Directory.GetFiles(s_docs, "*.md", SearchOption.AllDirectories)];

    [Fact]
    public void Every_trip_has_a_row()
    {
        string text = File.ReadAllText(Path.Combine(s_docs, "protection.md"));
        Assert.All(Enum.GetValues<Trip>().Skip(1), trip => Assert.Contains($"| `{Names.Of(trip)}` |", text));
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading() => Assert.Empty(
        from page in s_pages
        from link in Links(page)
        where !File.Exists(link.File) || (link.Heading != "" && !Headings(link.File).Contains(link.Heading))
        select $"{Path.GetFileName(page)} -> {Path.GetFileName(link.File)}#{link.Heading}");

    [Fact]
    public void Every_page_is_listed_in_the_README_or_among_the_figures() => Assert.Empty(
        s_pages[1..].Except(Links(s_pages[0]).Concat(Links(Path.Combine(s_docs, "figures.md"))).Select(link => link.File)));

    private static IEnumerable<(string File, string Heading)> Links(string page) =>
        from match in Link().Matches(File.ReadAllText(page))
        let file = match.Groups[1].Value
        select (file == "" ? page : Path.GetFullPath(file, Path.GetDirectoryName(page)!), match.Groups[2].Value);

    private static IEnumerable<string> Headings(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
        .Select(line => Punctuation().Replace(line.TrimStart('#', ' ').ToLowerInvariant(), "").Replace(' ', '-'));

    [GeneratedRegex(@"\]\(([\w./-]*)(?:#([\w-]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
