using System.Globalization;
using System.Security;
using System.Xml;
using OxyPlot;
using OxyPlot.Axes;

namespace Dcvoc.Host.Reports;

/// <summary>The same vertical axis in the other units: its title, and what multiplies the values that are drawn.</summary>
internal readonly record struct OtherAxis(string Title, double Factor);

/// <summary>
/// Draws a plot as an element that is both a part of a page and a file of its own. The file has the size of print: a drawing
/// <see cref="ColumnWidth"/> wide fills a journal's column, with text of 8 points.
/// </summary>
internal static class Svg
{
    public const int ColumnWidth = 540;
    public const double FontSize = 8 * ColumnWidth / (72 * ColumnInches);

    private const double ColumnInches = 3.5;

    private static int s_drawn;

    /// <summary>The height is that of the axes' box. The titles and the legend add to it.</summary>
    public static string Of(PlotModel model, int width, int boxHeight, OtherAxis? other = null)
    {
        ((IPlotModel)model).Update(updateData: true);

        // A constant would get an axis from half its value to one and a half times it.
        IEnumerable<Axis> free = model.Axes.Where(axis => axis.MinimumRange > 0 && double.IsNaN(axis.Minimum));
        foreach (Axis flat in free.Where(axis => axis.DataMinimum == axis.DataMaximum))
        {
            flat.Zoom(flat.DataMinimum - (flat.MinimumRange / 2), flat.DataMinimum + (flat.MinimumRange / 2));
        }

        // How many rows the legend takes shows only in drawing it, for which the lines that it does not list can stay away.
        const int Roomy = 2000;
        var unlisted = model.Series.Where(series => series.Title is null).ToList();
        unlisted.ForEach(series => series.IsVisible = false);
        ((IPlotModel)model).Render(new SvgCanvas(model), new OxyRect(0, 0, width, Roomy));
        unlisted.ForEach(series => series.IsVisible = true);
        double height = Math.Round(Roomy - model.PlotArea.Height + boxHeight);
        var canvas = new SvgCanvas(model);
        ((IPlotModel)model).Render(canvas, new OxyRect(0, 0, width, height));

        // A page has one set of ids.
        string clip = $"clip{Interlocked.Increment(ref s_drawn)}";
        OxyRect box = model.PlotArea;
        return string.Create(CultureInfo.InvariantCulture, $"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{ColumnInches * width / ColumnWidth:0.###}in"
             height="{ColumnInches * height / ColumnWidth:0.###}in" viewBox="0 0 {width} {height}" role="img"
             font-family="Arial, Helvetica, sans-serif" font-size="{FontSize:0.##}"{Scales(model, other)}>
            <rect width="{width}" height="{height}" fill="#fff"/>
            <clipPath id="{clip}"><rect x="{box.Left}" y="{box.Top}" width="{box.Width}" height="{box.Height}"/></clipPath>
            <g class="ticks">{canvas.Ticks}</g>
            <g class="data" clip-path="url(#{clip})">{canvas.Data}</g>
            <g class="frame">{canvas.Frame}</g>
            </svg>
            """);
    }

    /// <summary>XML cannot hold most control characters, even escaped.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(c => XmlConvert.IsXmlChar(c) || char.IsSurrogate(c) ? c : ' '));

    public static string Escaped(string text) => SecurityElement.Escape(Printable(text));

    /// <summary>What the page's script needs to zoom. Axes with labels of their own, as a map has, cannot be zoomed.</summary>
    private static string Scales(PlotModel model, OtherAxis? other)
    {
        static string Range(Axis axis) =>
            FormattableString.Invariant($"{axis.ActualMinimum:R} {axis.ActualMaximum:R} {(axis is LogarithmicAxis ? 1 : 0)}");
        return model.Axes.ToArray() is [{ LabelFormatter: null } x, { LabelFormatter: null } y]
            ? $"\n data-x=\"{Range(x)}\" data-y=\"{Range(y)}\"" + (other is (var title, var factor)
                ? FormattableString.Invariant($" data-other-title=\"{Escaped(title)}\" data-other-factor=\"{factor:R}\"")
                : "")
            : "";
    }
}
