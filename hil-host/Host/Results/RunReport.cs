using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Results;

/// <summary>The report of one test.</summary>
internal static class RunReport
{
    public const string PaleLines = "Where a signal ripples it is drawn pale, and the solid line is its mean over a cycle.";

    public static HtmlPage Of(RunResult run, string title, string? recording)
    {
        TestPlan plan = run.Plan;
        bool physical = run.Units.Physical;
        var page = new HtmlPage(title);
        page.Banner(run.Text, run.Passed).Warnings(run.Warnings).Paragraph($"{Setup(run)} {run.Origin.Where}");
        if (run.Limits.Count > 0)
        {
            page.Table(
                ["Check", "Measured", "Limit"],
                    run.Limits.Select(c => new Cell[] { c.Name, new(c.Measured, c.Passed), c.Limit }));
        }

        if (recording is not null)
        {
            page.Paragraph($"{(plan.Measured ? "Found" : "Grid voltage")}: {recording}");
        }

        if (run.Converters.Count > 1)
        {
            page.InBothUnits(physical, si => page.Table(
                ["Converter", "Law", "Rating", "Final p", "Final q", "Peak current", "Verdict"],
                run.Converters.Select(c => Row(c, si))));
        }

        foreach (ConverterResult[] some in run.Converters.Chunk(Chart.Palette.Length))
        {
            page.Figures(RunCharts.Quantities([.. some.Select(c => (Name(run, c), c.Sketch))], plan, run.Units.System));
        }

        page.Paragraph($"Tinted stretches are events. {PaleLines} " + (run.Converters.Count > 1
            ? "Per unit is on each converter's own rating."
            : plan.Measured ? ""
            : "A dashed line is the law's equilibrium on the positive sequence, where its closed form is known."));
        foreach (ConverterResult converter in run.Converters)
        {
            if (run.Converters.Count == 1)
            {
                Details(page, run, converter, "");
            }
            else
            {
                page.Folded(
                    $"Converter {Name(run, converter)}", () => Details(page, run, converter, $"converter {converter.Number}"));
            }
        }

        return page.Folded("Every setting", () => page.InBothUnits(physical, si => page.Table(
            ["Key", "Value"], RunSummary.Flatten(plan.Scenario.ToJson(System(si))).Select(s => new Cell[] { s.Key, s.Value }))));
    }

    public static string Number(double? value) => value is { } number ? Analysis.Figures.PerUnit(number) : "–";

    public static UnitSystem System(bool physical) => physical ? UnitSystem.Si : UnitSystem.Pu;

    public static (string Name, string Value)[] LinkLine(RunResult run) =>
        run.Health is { } link
            ? [("Link", $"{link.Retries} retries, {link.BadFrames} bad frames, {run.Underruns} underruns")]
            : [];

    /// <summary>Its law, after its number if it is one of several. A measurement's law is not known.</summary>
    public static string Name(RunResult run, ConverterResult converter) =>
        run.Plan.Measured ? "measured"
        : (run.Converters.Count > 1 ? $"{converter.Number}: " : "") + LawInfo.Of(converter.Scenario.Control).Title;

    private static string Setup(RunResult run)
    {
        Scenario scenario = run.Plan.Scenario;
        if (run.Plan.Measured)
        {
            return $"A converter rated {scenario.Bases}.";
        }

        string who = (run.Converters.Count > 1 ? $"{run.Converters.Count} converters, the first " : "")
            + Provenance.WithLaw(scenario);
        return $"{who}, on a line of {scenario.Line.Real:0.###} + {scenario.Line.Imaginary:0.###}j pu, " +
            $"with the {(scenario.Switching ? "switching" : "averaged")} bridge.";
    }

    private static Cell[] Row(ConverterResult c, bool physical)
    {
        var facts = new RunFacts(c, System(physical));
        return
        [
            $"{c.Number}", LawInfo.Of(c.Scenario.Control).Title, Si.Format(c.Scenario.Bases.PowerW, "W", 3).Replace("W", "VA"),
            facts.Text(c.Figures.Final?.PPu, Quantity.Power), facts.Text(c.Figures.Final?.QPu, Quantity.ReactivePower),
            facts.Text(c.Figures.PeakCurrentPu, Quantity.PeakCurrent), new Cell(c.Verdicts.Text, c.Verdicts.Passed),
        ];
    }

    private static IEnumerable<Cell> Cells(params IEnumerable<string> texts) => texts.Select(text => new Cell(text));

    private static void Details(HtmlPage page, RunResult run, ConverterResult converter, string group)
    {
        Figures f = converter.Figures;
        void Tables(Action<RunFacts> write) =>
            page.InBothUnits(run.Units.Physical, si => write(new RunFacts(converter, System(si), run.Plan.Measured)));

        page.Heading("Phase waveforms")
            .Figures(RunCharts.Waveforms(converter.Sketch, run.Plan, "", run.Units.System), group: group);
        page.Heading("Measures").Paragraph(
            "The first table has means over 0.2 s, and how far the current's phasor moved in that time. " +
            "Volts are line to line and RMS, and amperes are RMS, except in peaks, phase waveforms and on the DC side.");
        Tables(facts => page
            .Table(["", "u", "i", "p", "q", "Reactive current", "Movement"], facts.Stages().Select(s => Cells(
                [
                    s.Name, .. facts.Values(s.Levels), facts.Text(s.Levels.ReactiveCurrentPu, Quantity.Current),
                    facts.Text(s.Movement, Quantity.Current),
                ])))
            .Table(["Measure", "Value"], facts.Lines().Concat(LinkLine(run)).Select(line => Cells(line.Name, line.Value))));
        if (f.Steps.Any(steps => steps.Responses.Count > 0))
        {
            IEnumerable<IEnumerable<Cell>> Rows(RunFacts facts, bool main) =>
                from steps in f.Steps
                from response in steps.Responses
                where (response.Key == steps.When.Main) == main
                select Cells([$"{steps.When}", .. facts.StepCells(response.Key, response.Value)]);
            page.Heading("Step responses").Paragraph(
                "The rise is from 10 to 90% of the change. " +
                "Settled means within 5% of the change, or within 0.02 pu where there is no step. " +
                (PositiveSequence.Ripples(run.Plan) ? "The" : "At a jump of the voltage, the") +
                " signals are means over a half cycle.");
            Tables(facts => page.Table(["When", .. RunFacts.StepHeader], Rows(facts, main: true)));
            page.Folded(
                "The other signals",
                () => Tables(facts => page.Table(["When", .. RunFacts.StepHeader], Rows(facts, main: false))));
        }

        Quality(page, run, f);
        page.Heading("States")
            .Table(["From (s)", "State"], f.States.Select(s => Cells($"{s.TimeS:0.000}", Names.Words(s.State))));
    }

    private static void Quality(HtmlPage page, RunResult run, Figures f)
    {
        static string Percent(double? value) => value is null ? "–" : $"{value:0.00}%";
        static string Largest(PowerQuality q) => string.Join(", ", q.Harmonics.OrderByDescending(h => h.CurrentPercent).Take(4)
            .Select(h => $"order {h.Order}: {Percent(h.CurrentPercent)}").DefaultIfEmpty("none over 0.1%"));
        (string Name, PowerQuality? Quality)[] moments =
            [("End of the event", f.QualityInEvent), ("End of the run", f.QualityAtEnd)];
        page.Heading("Power quality");
        if (moments.All(moment => moment.Quality is null))
        {
            page.Paragraph(run.Origin.Streams
                ? "Not measured: a stream's rows are too far apart for harmonics. Use --mode lockstep."
                : run.Plan.Measured ? "Not measured: that takes two cycles, sampled at 4 kHz or more."
                : "Not measured: the run is too short.");
            return;
        }

        page.Paragraph("In the worst phase. Distortion is all but the fundamental. Currents are a part of the rated current.");
        page.Table(
            ["", "Current distortion", "Voltage distortion", "DC injection", "Largest harmonics of the current"],
            from moment in moments
            let q = moment.Quality
            where q is not null
            select Cells(
                moment.Name, Percent(q.CurrentDistortionPercent), Percent(q.VoltageDistortionPercent),
                Percent(q.DcInjectionPercent), Largest(q)));
    }
}
