using System.Text.RegularExpressions;

namespace Dcvoc.Host.Tests;

/// <summary>
/// Data goes one way: among the folders that share a parent, none uses another that uses it, however indirectly.
/// </summary>
public sealed partial class LayoutTests
{
    [Theory]
    [InlineData("Host")]
    [InlineData("Files")]
    [InlineData("Bench")]
    public void The_folders_of_a_project_form_no_circle(string project) =>
        Assert.Equal("", string.Join('\n', Circles(Path.Combine(Needs.RepositoryRoot, "hil-host", project), project)));

    [Fact]
    public void A_run_knows_nothing_of_what_is_made_of_it() => Assert.DoesNotContain(
        Uses(Path.Combine(Needs.RepositoryRoot, "hil-host", "Host"), "Host"),
        use => use is { From: "Runs", To: "Measures" or "Reports" or "Results" });

    [Fact]
    public void A_circle_is_found_through_a_third_folder_a_qualified_name_and_a_subfolder()
    {
        using var scratch = new Scratch();
        (string Path, string Text)[] files =
        [
            ("A/One.cs", "using Dcvoc.Toy.B;\nclass One;"), ("B/Two.cs", "class Two : C.Deep.Three;"),
            ("C/Deep/Three.cs", "using static Dcvoc.Toy.A.One;\nclass Three;"),
            ("D/Four.cs", "using Dcvoc.Toy.A;\nclass Four;"), ("A/Five.cs", "// D.Four\nclass Five { int X => D.Length; }"),
        ];
        foreach ((string path, string text) in files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(scratch[path])!);
            scratch.Write(path, text);
        }

        Assert.Equal(
            ["A uses B, in One.cs", "B uses C, in Two.cs", "C uses A, in Three.cs"], Circles(scratch.Folder, "Toy").Order());
    }

    private static IEnumerable<string> Circles(string root, string project)
    {
        List<(string From, string To, string File)> uses = Uses(root, project);
        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && uses.Any(use => use.From == from && Reaches(use.To, to, seen)));
        return uses.Where(use => Reaches(use.To, use.From, [])).Select(use => $"{use.From} uses {use.To}, in {use.File}");
    }

    /// <summary>A folder's subfolders count as part of it.</summary>
    private static List<(string From, string To, string File)> Uses(string root, string project)
    {
        var sources = (
            from path in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            let folder = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar)[..^1]
            where folder is not ["bin" or "obj" or "node_modules", ..]
            select (Name: Path.GetFileName(path), Folder: folder, Code: Comment().Replace(File.ReadAllText(path), ""))).ToList();

        // What names a folder: its namespace in a using, or one of its types behind the namespace's last part.
        var signs = sources.Where(source => source.Folder.Length > 0).SelectMany(source => Declaration().Matches(source.Code)
            .Select(type => $"{source.Folder[^1]}.{type.Groups[1]}").Append($"{project}.{string.Join('.', source.Folder)};")
            .Select(sign => (Sign: sign, source.Folder))).ToLookup(item => item.Sign, item => item.Folder);
        return
        [
            .. (from source in sources
                from name in DottedName().Matches(source.Code)
                let parts = name.Value.Split('.')
                from sign in parts.Zip(parts.Skip(1), (a, b) => $"{a}.{b.TrimEnd(';')}").Append(string.Join('.', parts[1..]))
                from target in signs[sign]
                let shared = source.Folder.AsSpan().CommonPrefixLength(target)
                where shared < target.Length && shared < source.Folder.Length
                select (string.Join('/', source.Folder[..(shared + 1)]), string.Join('/', target[..(shared + 1)]), source.Name))
            .Distinct(),
        ];
    }

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\b(?:class|struct|interface|enum|record(?! struct| class))\s+([A-Z]\w*)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<![\w.])[A-Z]\w*(?:\.\w+)+;?")]
    private static partial Regex DottedName();
}
