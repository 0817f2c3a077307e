using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Scenarios;
using OxyPlot;

namespace Dcvoc.Host.Analysis;

/// <summary>A check as a page: each condition's operating point, and its poles.</summary>
internal static class CheckReport
{
    /// <summary>The first plot shows the poles nearer to the origin than this, in 1/s: those that a law's gains move.</summary>
    private const double Slow = 250;

    private const string JsonFile = "check.json";

    private static readonly MarkerType[] s_markers = [MarkerType.Cross, MarkerType.Plus, MarkerType.Diamond, MarkerType.Triangle];

    public static string[] Files { get; } = [.. HtmlPage.Files, JsonFile];

    public static void Save(Check check, Scenario scenario, string folder)
    {
        var page = new HtmlPage($"Stability of {Firmware.LawInfo.Of(check.Findings[0].Condition.Control).Title}");
        page.Banner(check.Conclusion, check.Stable && check.Refusal is null);
        page.Paragraph($"The converter: {Provenance.WithLaw(scenario)}. {check.Coverage}");
        page.Warnings(check.Warnings.Append(check.Refusal).OfType<string>());
        foreach (string cure in check.CureLines)
        {
            page.Paragraph(cure);
        }

        page.Table(["Condition", "Source (pu)", "u (pu)", "i (pu)", "p (pu)", "q (pu)", "Verdict"], check.Findings.Select(Row));
        if (check.StopNote() is { } note)
        {
            page.Paragraph(note);
        }

        page.Heading("Poles");
        page.Paragraph(
            "Each mark is a mode of the converter, its filter and the line, seen from the frame that turns with the source. "
            + "A mode to the left of the dashed line dies away, and one to the right grows. The further it is from the "
            + "horizontal axis, the faster it oscillates.");
        page.Figures([("Slow poles", Poles(check, Slow)), ("All poles", Poles(check, double.MaxValue))]);
        page.SaveIn(folder, withFigures: true);
        AtomicFile.WriteText(Path.Combine(folder, JsonFile), check.ToJson() + "\n");
    }

    private static Cell[] Row(Finding finding)
    {
        OperatingPoint? at = finding.Point;
        double?[] numbers = [finding.Condition.Source, at?.U.Magnitude, at?.I.Magnitude, at?.Power.Real, at?.Power.Imaginary];
        return
        [
            finding.Condition.Name,
            .. numbers.Select(number => number is { } value ? Figures.PerUnit(value) : ""),
            new Cell(string.Join(' ', finding.Notes().Prepend(finding.Explanation)), finding.Verdict == Verdict.Stable),
        ];
    }

    private static string Poles(Check check, double within)
    {
        var chart = new Chart("real part (1/s)", "frequency (Hz)");
        chart.X.MinimumPadding = chart.X.MaximumPadding = 0.05;
        double highest = 1;
        foreach ((int index, Finding finding) in check.Findings.Where(finding => finding.Point is not null).Index())
        {
            Complex[] poles = [.. finding.Eigenvalues.Where(s => s.Magnitude < within || s.Real >= 0)];
            highest = poles.Select(s => s.Imaginary / Math.Tau).Append(highest).Max();
            IEnumerable<DataPoint> points =
                poles.Union(poles.Select(Complex.Conjugate)).Select(s => new DataPoint(s.Real, s.Imaginary / Math.Tau));
            chart.Dots(finding.Condition.Name, points, marker: s_markers[index % s_markers.Length]);
        }

        return chart.Line(null, [new(0, -highest), new(0, highest)], OxyColors.Black, dashed: true).ToSvg(height: 300);
    }
}
