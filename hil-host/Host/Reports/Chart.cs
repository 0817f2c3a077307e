using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Dcvoc.Host.Reports;

/// <summary>A line chart in the reports' style, drawn as SVG with no native library.</summary>
internal sealed class Chart
{
    /// <summary>Colours that stay apart for colour-blind readers.</summary>
    public static readonly OxyColor[] Palette =
        [.. new[] { "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555" }.Select(OxyColor.Parse)];

    private static readonly OxyColor s_grid = OxyColor.Parse("#e6e6e6");

    /// <summary>Dashes and gaps that tell lines apart in grey, in line widths.</summary>
    private static readonly double[]?[] s_patterns = [null, [7, 2], [1.5, 1.5], [7, 2, 1.5, 2], [3, 2], [7, 2, 1.5, 2, 1.5, 2]];

    private int _lines;

    public Chart(string xTitle, string yTitle, bool logX = false)
    {
        X = logX ? new LogarithmicAxis { StringFormat = "0.###" } : new LinearAxis();
        X.Position = AxisPosition.Bottom;
        X.Title = xTitle;
        X.MinimumPadding = X.MaximumPadding = 0;
        Y = new LinearAxis { Position = AxisPosition.Left, Title = yTitle, StringFormat = "0.####" };
        Y.MinimumRange = 0.1;
        Y.IntervalLength = 32;
        X.IntervalLength = 62;
        X.AxisTitleDistance = 7;
        Y.AxisTitleDistance = 10;
        Y.MinimumPadding = Y.MaximumPadding = 0.05;
        foreach (Axis axis in new[] { X, Y })
        {
            axis.MajorGridlineStyle = LineStyle.Solid;
            axis.MajorGridlineColor = s_grid;
            axis.MinorTickSize = 0;
            axis.MajorTickSize = 5;
            Model.Axes.Add(axis);
        }
    }

    public PlotModel Model { get; } = new()
    {
        DefaultFontSize = Svg.FontSize,
        PlotAreaBorderColor = OxyColors.Gray,
        Padding = new OxyThickness(2, 8, 2, 4),
        PlotMargins = new OxyThickness(82, 0, 16, 53),
    };

    public Axis X { get; }

    public Axis Y { get; }

    /// <summary>What a page's switch of units turns the y axis into.</summary>
    public OtherAxis? Other { get; init; }

    public static OxyColor Colour(int index) => Palette[index % Palette.Length];

    /// <summary>One of several that are compared, with a colour and a pattern of its own.</summary>
    public Chart Line(string? name, IEnumerable<DataPoint> points, int index)
    {
        Line(name, points, Colour(index));
        ((LineSeries)Model.Series[^1]).Dashes = s_patterns[index % s_patterns.Length];
        return this;
    }

    /// <summary>The lines take the palette's colours in turn. One with a name shows in a legend above the chart.</summary>
    public Chart Line(string? name, IEnumerable<DataPoint> points, OxyColor? colour = null, bool dashed = false, double width = 2)
    {
        var series = new LineSeries
        {
            Title = name,
            Color = colour ?? Colour(_lines++),
            StrokeThickness = width,
            Dashes = dashed ? [4, 3] : null,
            MinimumSegmentLength = 0,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        series.Points.AddRange(points);
        return With(series);
    }

    /// <summary>
    /// A thin line in a tint of the colour, to lie behind another. It is opaque, since some printers want that.
    /// </summary>
    public Chart Pale(IEnumerable<DataPoint> points, OxyColor colour) =>
        Line(null, points, OxyColor.Interpolate(colour, OxyColors.White, 0.72), width: 1);

    /// <summary>Points with no line between them, such as poles or measurements.</summary>
    public Chart Dots(
        string? name, IEnumerable<DataPoint> points, OxyColor? colour = null, MarkerType marker = MarkerType.Circle,
        double size = 4)
    {
        OxyColor ink = colour ?? Colour(_lines++);
        var series = new ScatterSeries
        {
            Title = name,
            MarkerType = marker,
            MarkerSize = size,
            MarkerFill = ink,
            MarkerStroke = ink,
            MarkerStrokeThickness = 1.6,
        };
        series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return With(series);
    }

    /// <summary>Tints a stretch of the x axis, such as a fault.</summary>
    public Chart Shade(double from, double to)
    {
        Model.Annotations.Add(new RectangleAnnotation
        {
            MinimumX = from,
            MaximumX = to,
            Fill = OxyColor.FromArgb(30, 230, 159, 0),
            Layer = AnnotationLayer.BelowSeries,
        });
        return this;
    }

    /// <inheritdoc cref="Svg.Of"/>
    public string ToSvg(int width = Svg.ColumnWidth, int height = 220) => Svg.Of(Model, width, height, Other);

    private Chart With(Series series)
    {
        Model.Series.Add(series);
        if (series.Title is not null && Model.Legends.Count == 0)
        {
            Model.Legends.Add(new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.TopLeft,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendMargin = 0,
                LegendPadding = 3,
                LegendFontSize = Svg.FontSize,
                LegendSymbolLength = 34,
                LegendItemSpacing = 18,
                LegendLineSpacing = 3,
            });
        }

        return this;
    }
}
