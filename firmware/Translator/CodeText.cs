using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis.CSharp;

namespace Dcvoc.Translator;

/// <summary>Lines of C, with their indentation and the comments of the C# that they came from.</summary>
internal sealed partial class CodeText
{
    private List<string> _lines = [];

    public void Line(string text = "") => _lines.Add(text);

    public void Lines(IEnumerable<string> lines) => _lines.AddRange(lines);

    public void Indented(IEnumerable<string> lines) => Lines(lines.Select(line => line.Length == 0 ? "" : "    " + line));

    public void Block(IEnumerable<string> lines, string after = "")
    {
        Line("{");
        Indented(lines);
        Line("}" + after);
    }

    /// <summary>Returns the lines that an action writes, in place of adding them.</summary>
    public List<string> Capture(Action write)
    {
        List<string> outer = _lines;
        _lines = [];
        try
        {
            write();
            return _lines;
        }
        finally
        {
            _lines = outer;
        }
    }

    public void CommentsOf(SyntaxNode node)
    {
        IEnumerable<string> lines = node.GetLeadingTrivia()
            .Where(it => it.Kind() is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.SingleLineDocumentationCommentTrivia)
            .SelectMany(trivia => trivia.ToFullString().Split('\n'))
            .Select(line => Markup().Replace(line, "$1").Trim().TrimStart('/').Trim())
            .Where(line => line.Length > 0);
        Lines(lines.Select(line => $"/* {line.Replace("*/", "* /").Replace("/*", "/ *")} */"));
    }

    /// <summary>A blank line, then where a declaration stands in the C#, then its comments.</summary>
    public void Introduce(ISymbol symbol)
    {
        FileLinePositionSpan span = symbol.Locations[0].GetMappedLineSpan();
        Line();
        Line($"/* {Path.GetFileName(span.Path)}:{span.StartLinePosition.Line + 1} */");
        CommentsOf(Declarations.Member(symbol));
    }

    public override string ToString() => string.Join('\n', _lines) + "\n";

    [GeneratedRegex("""</?(?:summary|remarks|returns|param|paramref|see|c|para)\b(?: \w+="([^"]*)")? ?/?>""")]
    private static partial Regex Markup();
}
