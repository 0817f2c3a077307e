using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Dcvoc.Files;

namespace Dcvoc.Host.Reports;

/// <summary>A table cell. With <see cref="Good"/> it is marked as a pass or a failure.</summary>
internal sealed record Cell(string Text, bool? Good = null)
{
    public static implicit operator Cell(string text) => new(text);
}

/// <summary>One HTML file that needs nothing else. Every string given to it stays text.</summary>
internal sealed partial class HtmlPage(string title)
{
    public const string FileName = "report.html";

    private readonly StringBuilder _body = new();
    private readonly OrderedDictionary<string, string> _figures = [];
    private bool? _physical;

    /// <summary>The names of the files that <see cref="SaveIn"/> writes.</summary>
    public static string[] Files { get; } = [FileName, "plot-*.svg"];

    /// <summary>The file names of the figures so far.</summary>
    public IEnumerable<string> FigureFiles => _figures.Keys;

    public HtmlPage Heading(string text) => Element("h2", text);

    public HtmlPage Paragraph(string text) => Element("p", text);

    /// <summary>A verdict that stands out.</summary>
    public HtmlPage Banner(string text, bool good) => Element("p", text, Mark(good));

    public HtmlPage Warnings(IEnumerable<string> warnings) =>
        warnings.Aggregate(this, (page, text) => page.Element("p", text, "warning"));

    public HtmlPage Table(IEnumerable<string> header, IEnumerable<IEnumerable<Cell>> rows)
    {
        _body.Append("<div class=\"table\"><table>\n<tr>");
        header.ToList().ForEach(name => Element("th", name));
        foreach (IEnumerable<Cell> row in rows)
        {
            _body.Append("</tr>\n<tr>");
            row.ToList().ForEach(cell => Element("td", cell.Text, Mark(cell.Good)));
        }

        _body.Append("</tr>\n</table></div>\n");
        return this;
    }

    /// <summary>
    /// Drawings from <see cref="Chart.ToSvg"/> in a grid, where those with the same x axis zoom together. Each is saved under the
    /// name of the <paramref name="group"/> and its caption.
    /// </summary>
    public HtmlPage Figures(IEnumerable<(string Caption, string Svg)> figures, int columns = 2, string group = "")
    {
        _body.Append("<div class=\"figures\" style=\"--columns: ").Append(columns).Append("\">\n");
        foreach ((string caption, string svg) in figures)
        {
            string words = NotInName().Replace($"plot {group} {caption}".Replace("'", "").ToLowerInvariant(), "-");
            string stem = words[..Math.Min(words.Length, 100)].TrimEnd('-', '.');
            string name = Enumerable.Range(1, _figures.Count + 1)
                .Select(n => n == 1 && stem != "plot" ? $"{stem}.svg" : $"{stem}-{n}.svg")
                .First(name => !_figures.ContainsKey(name));
            _figures[name] = svg;
            _body.Append("<figure data-file=\"").Append(name).Append("\">");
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

    /// <summary>
    /// Gives the page a switch of units, which also turns each chart that has an <see cref="Chart.Other"/> axis. The content is
    /// written twice, told whether it is to be physical, and shows first as <paramref name="physical"/> says.
    /// </summary>
    public HtmlPage InBothUnits(bool physical, Action<bool> content)
    {
        _physical = physical;
        _body.Append("<div class=\"first-units\">");
        content(physical);
        _body.Append("</div><div class=\"other-units\">");
        content(!physical);
        _body.Append("</div>\n");
        return this;
    }

    /// <summary>Writes the report into a folder, and if wanted each figure beside it.</summary>
    public void SaveIn(string folder, bool withFigures)
    {
        Save(Path.Combine(folder, FileName));
        foreach ((string name, string svg) in _figures.Where(_ => withFigures))
        {
            AtomicFile.WriteText(Path.Combine(folder, name), svg + "\n");
        }
    }

    public void Save(string path)
    {
        string units = _physical switch
        {
            true => " data-units=\"physical units|per unit\"",
            false => " data-units=\"per unit|physical units\"",
            _ => "",
        };
        AtomicFile.WriteText(path, $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{WebUtility.HtmlEncode(title)}</title>
            <style>
            {Embedded.Text("report/report.css")}</style>
            </head>
            <body>
            <h1>{WebUtility.HtmlEncode(title)}</h1>
            <div class="tools"{units}></div>
            {_body}<p class="made">Made by {WebUtility.HtmlEncode(Provenance.Build)}.</p>
            <script type="module">
            {Embedded.Text("report/report.js")}</script>
            </body>
            </html>

            """);
    }

    private static string? Mark(bool? good) => good switch { true => "good", false => "bad", _ => null };

    [GeneratedRegex("[^a-z0-9._]+")]
    private static partial Regex NotInName();

    private HtmlPage Element(string tag, string text, string? mark = null)
    {
        _body.Append('<').Append(tag).Append(mark is null ? ">" : $" class=\"{mark}\">")
            .Append(WebUtility.HtmlEncode(text)).Append("</").Append(tag).Append(">\n");
        return this;
    }
}
