using System.CommandLine;
using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Files.Recordings;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using OxyPlot;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc profile</c>: shows what was understood of a recording.</summary>
internal static class ProfileCommand
{
    private const int PlotColumns = 1000;

    public static Command Create()
    {
        var file = new Argument<string>("FILE")
        {
            Description = "A COMTRADE .cfg or .cff, a PSCAD .inf, a text table, an .xlsx or a .mat.",
        };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var plot = new Option<string?>("--plot") { Description = "Also draw it, into this HTML file.", HelpName = "FILE.html" };
        var options = new ProfileOptionSet(currents: true);
        var command = new Command("profile", "Show what a recording holds, and how it would play.") { file, json, plot };
        options.AddTo(command);
        command.SetAction(parsed =>
        {
            string? page = parsed.GetValue(plot);
            if (page is not null && Path.GetExtension(page).ToUpperInvariant() is not (".HTML" or ".HTM"))
            {
                throw new InputException($"{page}: the plot is a web page, so its name must end in .html.");
            }

            var summary = ProfileSummary.Read(parsed.GetRequiredValue(file), options.Read(parsed), RecordedPlan.Refusal);
            Warn.Of(summary.Warnings);
            if (page is not null)
            {
                HtmlPage drawn = Draw(summary);
                Warn.Of(EarlierResults.KeepFiles(page));
                drawn.Save(page);
            }

            Console.WriteLine(parsed.GetValue(json) ? summary.ToJson() : summary.ToText());
            return ExitCode.Passed;
        });
        return command;
    }

    private static HtmlPage Draw(ProfileSummary summary)
    {
        Recording recording = summary.Recording;
        var page = new HtmlPage(Path.GetFileName(recording.Path));
        page.Banner(summary.Problem ?? $"Plays as {summary.Profile?.Description}", good: summary.Problem is null);
        page.Warnings([.. summary.Warnings.Where(warning => warning != summary.Problem)]);

        Channel[] shown = [.. summary.Voltages?.Channels ?? []];
        shown = shown.Length > 0 ? shown : [.. recording.Channels.Take(8)];
        page.Heading("As recorded").Figures(
            shown.Select(channel => (
                $"Channel {channel}" + (channel.Unit.Length > 0 ? $" ({channel.Unit})" : ""),
                new Chart("time since the first sample (s)", "")
                    .Line(null, Envelope(
                        channel.Values.Count, n => new DataPoint((channel.Base ?? recording).Times[n], channel.Values[n])))
                    .ToSvg(1100, 160))),
            columns: 1);
        if (summary.Profile is { } profile)
        {
            page.Heading("As played").Figures(Played(profile), columns: 1);
        }

        return page.Heading("Channels").Table(
            ["#", "Name", "Unit", "Minimum", "Maximum"],
            recording.Channels.Select(c => new Cell[] { $"{c.Index}", c.Name, c.Unit, $"{c.Min:G6}", $"{c.Max:G6}" }));
    }

    private static IEnumerable<(string Caption, string Svg)> Played(GridProfile profile)
    {
        double cycleS = 1 / profile.FrequencyHz, leadS = 3 * cycleS, stepS = Math.Max(cycleS / 64, profile.DurationS / 2e6);
        IEnumerable<DataPoint> Curve(double fromS, double toS, Func<Complex, double> value) => Envelope(
            (int)((toS - fromS) / stepS) + 1, n => new DataPoint(fromS + n * stepS, value(profile.At(fromS + n * stepS))));
        string Phases(double fromS, double toS) => Enumerable.Range(0, 3).Aggregate(
            new Chart("time (s)", ""),
            (chart, k) =>
                chart.Line($"{"ABC"[k]}", Curve(fromS, toS, u => (u * Complex.FromPolarCoordinates(1, -k * Math.Tau / 3)).Real)))
            .Shade(Math.Min(fromS, 0), 0).ToSvg(1100, 220);

        DataPoint[] size = [.. Curve(-leadS, profile.DurationS, u => u.Magnitude)];
        var whole = new Chart("time (s)", "");
        yield return ("Magnitude of the space vector (pu); the lead-in is shaded",
            whole.Line(null, size).Shade(-leadS, 0).ToSvg(1100, 220));
        yield return ("Phase voltages (pu) at the start, without zero sequence",
            Phases(-leadS, Math.Min(profile.DurationS, 2 * leadS)));

        double eventS = size.FirstOrDefault(point => Math.Abs(point.Y - size[0].Y) > 0.1).X;
        if (eventS > leadS)
        {
            yield return ("Phase voltages (pu) at the first disturbance",
                Phases(eventS - leadS, Math.Min(profile.DurationS, eventS + 2 * leadS)));
        }
    }

    // The lowest and highest point of each column of the picture, so that thinning hides no spike.
    private static IEnumerable<DataPoint> Envelope(int count, Func<int, DataPoint> point) =>
        Enumerable.Range(0, count).Select(point).Chunk(count / PlotColumns + 1)
            .SelectMany(points => new[] { points.MinBy(p => p.Y), points.MaxBy(p => p.Y) }.Distinct().OrderBy(p => p.X));
}
