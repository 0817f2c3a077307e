using System.Globalization;
using System.Text;
using OxyPlot;

namespace Dcvoc.Host.Reports;

/// <summary>
/// Takes what a plot draws as SVG in three layers, so that the page's script can zoom: it draws the <see cref="Ticks"/> anew,
/// stretches the <see cref="Data"/>, and leaves the <see cref="Frame"/>. Text stays text, and is placed with nothing that
/// drawing programs read differently from browsers.
/// </summary>
internal sealed class SvgCanvas(PlotModel model) : RenderContextBase
{
    /// <summary>A point this near the line through its neighbours adds nothing, even at a zoom of a hundred.</summary>
    private const double Tolerance = 0.01;

    private const double LargestMarker = 20;

    private readonly Stack<OxyRect> _clips = [];

    public StringBuilder Ticks { get; } = new();

    public StringBuilder Data { get; } = new();

    /// <summary>The box, the titles and the legend.</summary>
    public StringBuilder Frame { get; } = new();

    public override int ClipCount => _clips.Count;

    private bool InData => _clips.TryPeek(out OxyRect clip) && model.PlotArea.Inflate(1, 1) is var box
        && box.Contains(clip.TopLeft) && box.Contains(clip.BottomRight);

    public override void PushClip(OxyRect clippingRectangle) => _clips.Push(clippingRectangle);

    public override void PopClip() => _clips.Pop();

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray,
        LineJoin lineJoin)
    {
        if (points.Count > 1 && stroke.IsVisible() && thickness > 0)
        {
            LayerAt(points[0]).Append(Shape("polyline", Thinned(points), OxyColors.Undefined, stroke, thickness, dashArray));
        }
    }

    /// <summary>Among the data these are the strokes of markers.</summary>
    public override void DrawLineSegments(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray,
        LineJoin lineJoin)
    {
        foreach (ScreenPoint[] pair in points.Chunk(2).Where(pair => pair.Length == 2 && stroke.IsVisible()))
        {
            Add(pair, Shape("polyline", pair, OxyColors.Undefined, stroke, thickness, dashArray));
        }
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin)
    {
        if (points.Count > 1 && (fill.IsVisible() || (stroke.IsVisible() && thickness > 0)))
        {
            Add(points, Shape("polygon", points, fill, stroke, thickness, dashArray));
        }
    }

    public override void DrawRectangle(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        if (InData)
        {
            base.DrawRectangle(rect, fill, stroke, thickness, edgeRenderingMode);
        }
        else if (fill.IsVisible() || (stroke.IsVisible() && thickness > 0))
        {
            Frame.Append(Shape("polygon", CreateRectangle(rect), fill, stroke, thickness, null));
        }
    }

    public override void DrawEllipse(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        if (Math.Max(rect.Width, rect.Height) > LargestMarker)
        {
            base.DrawEllipse(rect, fill, stroke, thickness, edgeRenderingMode);
            return;
        }

        string circle = Invariant($"<circle cx=\"{rect.Center.X:0.##}\" cy=\"{rect.Center.Y:0.##}\" r=\"{rect.Width / 2:0.##}\"");
        Add([rect.Center], $"{circle}{Paint(fill, stroke, thickness)}/>\n");
    }

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        if (string.IsNullOrEmpty(text))
        {
            return;
        }

        double baseline = p.Y + (fontSize * verticalAlignment switch
        {
            VerticalAlignment.Top => 0.85,
            VerticalAlignment.Middle => 0.35,
            _ => -0.2,
        });
        string anchor = horizontalAlignment switch
        {
            HorizontalAlignment.Left => "start",
            HorizontalAlignment.Center => "middle",
            _ => "end",
        };
        string? title = !model.Axes.Any(axis => axis.Title == text && axis.IsVertical() == (rotation != 0)) ? null
            : rotation != 0 ? " class=\"y-title\"" : " class=\"x-title\"";

        // The y title stands at the edge, which leaves room for the longer labels of a zoom or of other units.
        p = title is not null && rotation != 0 ? new ScreenPoint(3, p.Y) : p;
        string element = Invariant($"<text{title} x=\"{p.X:0.#}\" y=\"{baseline:0.#}\" text-anchor=\"{anchor}\"")
            + (rotation == 0 ? "" : Invariant($" transform=\"rotate({rotation} {p.X:0.#} {p.Y:0.#})\""))
            + (fontSize == Svg.FontSize ? "" : Invariant($" font-size=\"{fontSize:0.##}\""))
            + (fill == OxyColors.Black ? "" : Colour("fill", fill)) + $">{Svg.Escaped(text)}</text>\n";
        if (title is null)
        {
            Add([p], element);
        }
        else
        {
            Frame.Append(element);
        }
    }

    /// <summary>The reader's program picks the font, so text is measured generously rather than exactly.</summary>
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(fontSize * text.Sum(Width), fontSize);

    private static double Width(char c) => char.IsUpper(c) || c is 'm' or 'w' or '=' ? 0.78 : " ,.'il".Contains(c) ? 0.32 : 0.6;

    private static string Invariant(FormattableString text) => FormattableString.Invariant(text);

    private static string Colour(string what, OxyColor colour) =>
        !colour.IsVisible() ? $" {what}=\"none\""
        : $" {what}=\"#{colour.R:x2}{colour.G:x2}{colour.B:x2}\"" +
            (colour.A < 255 ? Invariant($" {what}-opacity=\"{colour.A / 255.0:0.##}\"") : "");

    private static string Paint(OxyColor fill, OxyColor stroke, double thickness) =>
        Colour("fill", fill) + (thickness > 0 ? Colour("stroke", stroke) + Invariant($" stroke-width=\"{thickness:0.##}\"") : "");

    private static string Shape(
        string tag, IEnumerable<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        var text = new StringBuilder($"<{tag}{Paint(fill, stroke, thickness)} stroke-linejoin=\"round\"");
        if (dashes is [_, ..])
        {
            text.Append(" stroke-dasharray=\"")
                .AppendJoin(' ', dashes.Select(d => Invariant($"{d * thickness:0.##}"))).Append('"');
        }

        text.Append(" points=\"");
        foreach (ScreenPoint point in points)
        {
            text.Append(CultureInfo.InvariantCulture, $"{Math.Round(point.X, 3)},{Math.Round(point.Y, 2)} ");
        }

        return $"{text.ToString().TrimEnd()}\"/>\n";
    }

    /// <summary>Drops the points of a straight stretch: those for which one slope from its start passes near them all.</summary>
    private static IEnumerable<ScreenPoint> Thinned(IList<ScreenPoint> points)
    {
        ScreenPoint start = points[0];
        (double low, double high) = (double.NegativeInfinity, double.PositiveInfinity);
        yield return start;
        for (int index = 1; index < points.Count - 1; index++)
        {
            (ScreenVector here, ScreenVector next) = (points[index] - start, points[index + 1] - start);
            (low, high) = (Math.Max(low, (here.Y - Tolerance) / here.X), Math.Min(high, (here.Y + Tolerance) / here.X));
            if (!(here.X > 0 && next.X > here.X && next.Y / next.X >= low && next.Y / next.X <= high))
            {
                yield return start = points[index];
                (low, high) = (double.NegativeInfinity, double.PositiveInfinity);
            }
        }

        yield return points[^1];
    }

    /// <summary>The legend stands above the box.</summary>
    private StringBuilder LayerAt(ScreenPoint point) => InData ? Data : point.Y < model.PlotArea.Top - 2 ? Frame : Ticks;

    /// <summary>A small shape among the data is a marker or a label, which a zoom moves but does not stretch.</summary>
    private void Add(IList<ScreenPoint> points, string element)
    {
        var centre = new ScreenPoint(points.Average(p => p.X), points.Average(p => p.Y));
        LayerAt(points[0]).Append(InData && points.All(p => p.DistanceTo(centre) <= LargestMarker / 2)
            ? Invariant($"<g data-at=\"{centre.X:0.###} {centre.Y:0.###}\">{element}</g>")
            : element);
    }
}
