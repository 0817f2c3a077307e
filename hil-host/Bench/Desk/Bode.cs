using System.ComponentModel;
using System.Numerics;
using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host.Scan;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Desk;

[Description("Gain in decibels and phase in degrees, by rising frequency in the dq frame.")]
internal sealed record Response(double[] Hz, double[] Db, double[] Deg)
{
    public static Response Of(IReadOnlyList<(double Hz, Complex Value)> points) => new(
        [.. points.Select(point => point.Hz)],
        [.. points.Select(point => Math.Round(ScanPoint.Decibels(point.Value), 3))],
        [.. points.Select(point => Math.Round(ScanPoint.Degrees(point.Value), 2))]);
}

internal sealed record BodeCurve(
    string Name,
    Response Measured,
    [Description("Empty where there is no model.")] Response Model,
    [Description("Of a loop gain: the phase margin in degrees, and the gain margin in decibels.")] Margins? Margins);

[Description("A frequency scan: the current loop's gain, and in HIL the admittance.")]
internal sealed record Bode(
    int Id, DateTimeOffset At, BodeCurve[] Loop, BodeCurve[] Admittance, JsonObject Settings, string[] Warnings)
{
    public static Bode Of(int id, ScanResult scan, ParameterSet set)
    {
        static BodeCurve Plain(Curve curve, Margins? margins) =>
            new(curve.Name, Response.Of([.. curve.Points.Select(p => (p.Hz, p.Measured))]), Response.Of(curve.Model), margins);
        string[] early = ScanReport.StopReason(scan) is { } reason ? [$"The scan ended early. {reason}"] : [];
        return new Bode(
            id, DateTimeOffset.Now, [.. scan.Loop.Select(curve => Plain(curve, curve.Margins))],
            [.. scan.Admittance.Select(curve => Plain(curve, null))], Desk.Settings.Values(KeyTable.Device.Parameters, set),
            [.. scan.Warnings, .. early]);
    }

    /// <summary>A row for each point of each curve, measured or modelled.</summary>
    public string ToCsv() => "curve,source,f_hz,gain_db,phase_deg\n" + string.Concat(
        from curve in Loop.Concat(Admittance)
        from part in new[] { (Source: "measured", Line: curve.Measured), (Source: "model", Line: curve.Model) }
        from point in part.Line.Hz.Zip(part.Line.Db, part.Line.Deg)
        select $"{curve.Name},{part.Source},{point.First:G7},{point.Second},{point.Third}\n");
}
