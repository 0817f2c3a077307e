using System.Text.RegularExpressions;
using OxyPlot;

namespace Dcvoc.Host.Reports;

/// <summary>Draws a plot as an element that can share a page with others.</summary>
internal static partial class Svg
{
    private static int s_drawn;

    public static string Of(PlotModel model, int width, int height)
    {
        string svg = SvgExporter.ExportToString(model, width, height, isDocument: false, new Ruler());
        svg = svg[svg.IndexOf("<svg", StringComparison.Ordinal)..];

        // Every export numbers its clip paths from 1, and a page has one set of ids.
        int number = Interlocked.Increment(ref s_drawn);
        svg = ClipId().Replace(svg, $"${{1}}clip{number}-");
        svg = Points().Replace(svg, points => SpareDigits().Replace(points.Value, ""));
        return Root().Replace(svg, $"<svg viewBox=\"0 0 {width} {height}\" role=\"img\">", 1);
    }

    [GeneratedRegex("(id=\"|url\\(#)clipPath")]
    private static partial Regex ClipId();

    [GeneratedRegex("points=\"[^\"]*\"")]
    private static partial Regex Points();

    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex SpareDigits();

    [GeneratedRegex("<svg[^>]*>")]
    private static partial Regex Root();

#pragma warning disable CS0618 // The exporter measures with this class itself.
    /// <summary>The browser picks the font, so text is measured generously rather than exactly.</summary>
    private sealed class Ruler() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * text.Sum(c => char.IsUpper(c) ? 0.76 : " ,.il".Contains(c) ? 0.34 : 0.57), fontSize);
    }
}
