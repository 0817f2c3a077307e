using System.Numerics;
using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Scenarios;
using OxyPlot;
using OxyPlot.Series;

namespace Dcvoc.Host.Scan;

/// <summary>A scan's files, and its summary in words.</summary>
internal static class ScanReport
{
    public const int FormatVersion = 1;

    public const string PageName = "report.html";

    private const string LoopName = "loop_gain.csv";
    private const string AdmittanceName = "admittance.csv";

    /// <summary>The agreement with the model is stated up to about this frequency.</summary>
    private const double AgreementHz = 1000;

    private static readonly string[] s_parts = ["db", "deg", "model_db", "model_deg"];

    public static string[] FileNames => [PageName, LoopName, AdmittanceName, "summary.json"];

    public static void Save(ScanResult scan, string title, string folder, UnitSystem? asked = null)
    {
        var units = Units.For(scan.Condition.Scenario, asked);
        SaveTable(scan, scan.Loop, Path.Combine(folder, LoopName), siemens: null);
        SaveTable(scan, scan.Admittance, Path.Combine(folder, AdmittanceName), units.Physical ? 1 / units.Bases.Ohm : null);
        SummaryFile.Save(folder, new
        {
            FormatVersion,
            Firmware = scan.Identity,
            Build = Provenance.ToJson(),
            Converter = Provenance.WithLaw(scan.Condition.Scenario),
            scan.RealPower,
            Stopped = StopReason(scan),
            scan.Warnings,
            Margins = scan.Loop.ToDictionary(curve => curve.Name, curve => new
            {
                PhaseMarginDeg = curve.Margins.Phase?.Margin,
                GainCrossoverHz = curve.Margins.Phase?.Hz,
                GainMarginDb = curve.Margins.Gain?.Margin,
                PhaseCrossoverHz = curve.Margins.Gain?.Hz,
            }),
            scan.Options,
            Settings = scan.Condition.Scenario.ToJson(),
        });
        Page(scan, title, units).Save(Path.Combine(folder, PageName));
    }

    /// <summary>The margins and the agreement with the model, a line for each curve.</summary>
    public static IEnumerable<string> Lines(ScanResult scan) =>
        scan.Loop
            .Select(c => $"{c.Name,-5} phase margin {Text(c.Margins.Phase, "deg")}, gain margin {Text(c.Margins.Gain, "dB")}")
            .Concat(Agreement(scan)
                .Select(row => $"{row.Name,-5} differs from the model by at most {row.Db} and {row.Deg}, up to 1 kHz"));

    public static string? StopReason(ScanResult scan) =>
        scan.Stopped is OperationCanceledException ? "Interrupted." : scan.Stopped?.Message;

    private static IEnumerable<(string Name, string Db, string Deg)> Agreement(ScanResult scan) =>
        from curve in scan.Loop.Concat(scan.Admittance)
        let points = curve.Points.Where(point => point.Model is not null && point.Hz <= 1.03 * AgreementHz).ToList()
        where points.Count > 0
        select (
            curve.Name,
            $"{points.Max(p => Math.Abs(p.ErrorDb ?? 0)):0.00} dB",
            $"{points.Max(p => Math.Abs(p.ErrorDeg ?? 0)):0.0} deg");

    private static string Text(Crossing? crossing, string unit) =>
        crossing is null ? "not in the range" : $"{crossing.Margin:0.0} {unit} at {crossing.Hz:0} Hz";

    /// <summary>With <paramref name="siemens"/> to 1 pu, each curve's magnitude in that unit follows the other columns.</summary>
    private static void SaveTable(ScanResult scan, IReadOnlyList<Curve> curves, string path, double? siemens)
    {
        if (curves.Count == 0)
        {
            return;
        }

        IEnumerable<string> names = curves.SelectMany(curve => s_parts.Select(part => $"{curve.Name}_{part}")).Prepend("f_hz")
            .Concat(siemens is null ? [] : curves.Select(curve => $"{curve.Name}_siemens"));
        using ITableWriter table =
            TableWriter.Create(path, [.. names.Select(name => new TableColumn(name, ""))], scan.Condition.Hz);
        foreach ((int index, ScanPoint first) in curves[0].Points.Index())
        {
            IEnumerable<ScanPoint> row = curves.Select(curve => curve.Points[index]);
            table.Write(
            [
                first.Hz, .. row.SelectMany(point => Polar(point.Measured).Concat(Polar(point.Model))),
                .. row.Select(point => point.Measured.Magnitude * siemens).OfType<double>(),
            ]);
        }

        table.Commit();

        static double[] Polar(Complex? value) =>
            value is { } known ? [ScanPoint.Decibels(known), ScanPoint.Degrees(known)] : [double.NaN, double.NaN];
    }

    private static HtmlPage Page(ScanResult scan, string title, Units units)
    {
        var page = new HtmlPage(title);
        if (StopReason(scan) is { } reason)
        {
            page.Banner($"The scan ended early. {reason}", good: false);
        }

        page.Warnings(scan.Warnings);
        ParameterSet control = scan.Condition.Control;
        Parameter[] shown =
            [Parameters.Law, Parameters.Numeric, Parameters.PRef, Parameters.QRef, .. LawInfo.Of(control).Table.Rows.Take(2)];
        page.Paragraph(
            $"{(scan.RealPower ? "Real power" : "HIL")} on a {Names.Words(scan.Identity.Board)} device, with "
            + $"{string.Join(", ", shown.Select(key => units.Show(key, control)))}. "
            + $"The {(scan.RealPower ? "model's " : "")}line is "
            + $"R = {units.Text(scan.Condition.Line.Real, Scenarios.Quantity.Impedance)}, "
            + $"X = {units.Text(scan.Condition.Line.Imaginary, Scenarios.Quantity.Impedance)}. "
            + $"Dots are measured{(Agreement(scan).Any() ? ", and lines are the analytic model" : "")}. "
            + "Frequencies are those in the dq frame.");
        if (scan.Loop.Count > 0)
        {
            page.Heading("The current loop's gain")
                .Paragraph("The loop is cut at the error of one axis, with the other axis and the control law closed.")
                .Table(
                    ["Axis", "Phase margin", "Gain margin", "Model's phase margin", "Model's gain margin"],
                    scan.Loop.Select(c => new Cell[]
                    {
                        c.Name, Text(c.Margins.Phase, "deg"), Text(c.Margins.Gain, "dB"),
                        Text(c.ModelMargins.Phase, "deg"), Text(c.ModelMargins.Gain, "dB"),
                    }))
                .Figures(Bode("Loop gain", scan.Loop, lowestDeg: -270));
        }

        if (scan.Admittance.Count > 0)
        {
            page.Heading("The converter's admittance")
                .Paragraph(
                    "From the terminal voltage to the current into the filter, with d along that voltage. 0 dB is 1 pu"
                    + (units.Physical ? $", or {1 / units.Bases.Ohm:G4} S in each phase." : "."))
                .Figures(Bode("Direct admittance", [scan.Admittance[0], scan.Admittance[3]], lowestDeg: -180))
                .Figures(Bode("Cross admittance", [scan.Admittance[1], scan.Admittance[2]], lowestDeg: -180));
        }

        return Agreement(scan).Any()
            ? page.Heading("The largest differences from the model, up to 1 kHz")
                .Table(["Curve", "Magnitude", "Phase"], Agreement(scan).Select(row => new Cell[] { row.Name, row.Db, row.Deg }))
            : page;
    }

    private static (string, string)[] Bode(string name, IReadOnlyList<Curve> curves, double lowestDeg)
    {
        Chart phase = Draw(curves, "deg", value => ((ScanPoint.Degrees(value) - lowestDeg + 720) % 360) + lowestDeg);
        (phase.Y.Minimum, phase.Y.Maximum, phase.Y.MajorStep) = (lowestDeg - 10, lowestDeg + 370, 90);
        Chart magnitude = Draw(curves, "dB", ScanPoint.Decibels);
        return [($"{name}: magnitude", magnitude.ToSvg(540, 280)), ($"{name}: phase", phase.ToSvg(540, 280))];
    }

    private static Chart Draw(IReadOnlyList<Curve> curves, string unit, Func<Complex, double> part)
    {
        var chart = new Chart("Hz", unit, logX: true);
        chart.Y.AxisTitleDistance = 10;
        chart.X.Minimum = curves[0].Points[0].Hz / 1.1;
        chart.X.Maximum = curves[0].Points[^1].Hz * 1.1;
        foreach ((int index, Curve curve) in curves.Index())
        {
            // A gap where the phase wraps, so that no line crosses the chart.
            List<DataPoint> line = [];
            foreach ((double hz, Complex value) in curve.Model)
            {
                line.AddRange(line.Count > 0 && Math.Abs(part(value) - line[^1].Y) > 180 ? [DataPoint.Undefined] : []);
                line.Add(new DataPoint(hz, part(value)));
            }

            OxyColor colour = Chart.Palette[index];

            chart.Line(curve.Name, line, colour, dashed: index > 0);
            double size = index == 0 ? 3.6 : 2.2;
            var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerSize = size, MarkerFill = colour };
            dots.Points.AddRange(curve.Points.Select(point => new ScatterPoint(point.Hz, part(point.Measured))));
            chart.Model.Series.Add(dots);
        }

        return chart;
    }
}
