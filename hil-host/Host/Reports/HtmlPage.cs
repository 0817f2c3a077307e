using System.Net;
using System.Text;
using Dcvoc.Files;

namespace Dcvoc.Host.Reports;

/// <summary>A table cell. With <see cref="Good"/> it is marked as a pass or a failure.</summary>
internal sealed record Cell(string Text, bool? Good = null)
{
    public static implicit operator Cell(string text) => new(text);
}

/// <summary>One HTML file that needs nothing else. Every string given to it stays text.</summary>
internal sealed class HtmlPage
{
    private const string Style = """
        body { font: 15px/1.45 system-ui, sans-serif; color: #1c1c1c; max-width: 1120px; margin: 2em auto; padding: 0 1em; }
        h1 { font-size: 1.6em; } h2 { font-size: 1.25em; margin-top: 1.8em; border-bottom: 1px solid #ccc; }
        p { max-width: 60em; } table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; }
        th, td { text-align: left; padding: .25em .7em; border-bottom: 1px solid #e2e2e2; vertical-align: top; }
        .good { color: #00603f; background: #e6f5ee; } .bad { color: #a12800; background: #fdece4; }
        p.good, p.bad { padding: .6em 1em; font-weight: 600; } summary { cursor: pointer; margin: .6em 0; }
        .figures { display: grid; gap: .4em 1em; } figure { margin: 0; } svg { width: 100%; height: auto; }
        svg text { font-family: Arial, Helvetica, sans-serif; } td:not(:last-child) { white-space: nowrap; }
        figcaption { font-size: .9em; font-weight: 600; margin-left: 3.5em; }
        @media (max-width: 700px) { .figures { display: block; } }
        """;

    private readonly StringBuilder _body = new();
    private readonly string _title;

    public HtmlPage(string title)
    {
        _title = title;
        Element("h1", title);
    }

    /// <summary>The names of the files that <see cref="SaveIn"/> writes.</summary>
    public static string[] Files { get; } = ["report.html", "plot-*.svg"];

    public HtmlPage Warnings(IEnumerable<string> warnings) => warnings.Aggregate(this, (page, text) => page.Banner(text, false));

    public void SaveIn(string folder, bool withFigures) => Save(Path.Combine(folder, Files[withFigures ? 0 : 0]));

    public HtmlPage Heading(string text) => Element("h2", text);

    public HtmlPage Paragraph(string text) => Element("p", text);

    /// <summary>A verdict that stands out.</summary>
    public HtmlPage Banner(string text, bool good) => Element("p", text, good);

    public HtmlPage Table(IEnumerable<string> header, IEnumerable<IEnumerable<Cell>> rows)
    {
        _body.Append("<table>\n<tr>");
        header.ToList().ForEach(name => Element("th", name));
        foreach (IEnumerable<Cell> row in rows)
        {
            _body.Append("</tr>\n<tr>");
            row.ToList().ForEach(cell => Element("td", cell.Text, cell.Good));
        }

        _body.Append("</tr>\n</table>\n");
        return this;
    }

    /// <summary>Drawings from <see cref="Chart.ToSvg"/> or <see cref="Svg.Of"/>, in a grid.</summary>
    public HtmlPage Figures(IEnumerable<(string Caption, string Svg)> figures, int columns = 2)
    {
        _body.Append("<div class=\"figures\" style=\"grid-template-columns: repeat(").Append(columns).Append(", 1fr)\">\n");
        foreach ((string caption, string svg) in figures)
        {
            _body.Append("<figure>");
            Element("figcaption", caption);
            _body.Append(svg).Append("</figure>\n");
        }

        _body.Append("</div>\n");
        return this;
    }

    /// <summary>Content that stays folded until the reader opens it.</summary>
    public HtmlPage Folded(string summary, Action content)
    {
        _body.Append("<details>");
        Element("summary", summary);
        content();
        _body.Append("</details>\n");
        return this;
    }

    public void Save(string path) => AtomicFile.WriteText(path, $"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{WebUtility.HtmlEncode(_title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        {_body}</body>
        </html>

        """);

    private HtmlPage Element(string tag, string text, bool? good = null)
    {
        _body.Append('<').Append(tag).Append(good switch { true => " class=\"good\">", false => " class=\"bad\">", _ => ">" })
            .Append(WebUtility.HtmlEncode(text)).Append("</").Append(tag).Append(">\n");
        return this;
    }
}
