using System.Xml.Linq;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Suites;

/// <summary>A list with its results so far. A test that did not run has none.</summary>
internal sealed record ListResult(TestList List, Judgement?[] Results);

/// <summary>The results of test lists, as HTML and as JUnit XML.</summary>
internal static class SuiteReport
{
    private const string JUnit = "junit.xml";
    private const string NotRun = "Not run: the suite ended early.";

    public static string? KeepEarlier(string folder) =>
        EarlierResults.KeepFolder(folder, [HtmlPage.FileName, JUnit, .. ScenarioFile.Earlier(folder)]);

    /// <summary>
    /// Only the user's settings, since any other would win over a list's. Returns a warning about the file, or null.
    /// </summary>
    public static string? SaveScenario(
        IReadOnlyList<ListResult> lists, IEnumerable<string> names, List<TomlEntry> settings, string folder) =>
        ScenarioFile.Save(
            folder, settings, Provenance.WithLaw(lists[0].List.Tests[0].Plan.Scenario),
            $"suite {string.Join(' ', names)} --scenario");

    public static string Total(IReadOnlyList<ListResult> lists)
    {
        List<Judgement?> all = [.. lists.SelectMany(list => list.Results)];
        int missing = all.Count(result => result is null);
        int passed = all.Count(result => result?.Passed == true);
        return $"{passed} of {all.Count} tests passed." + (missing > 0 ? $" Partial: {missing} did not run." : "");
    }

    public static bool Passed(IReadOnlyList<ListResult> lists) =>
        lists.SelectMany(list => list.Results).All(result => result?.Passed == true);

    public static IEnumerable<string> RigWarnings(Judgement result) =>
        result.Warnings.Select(text => $"{result.Test.Name}: {text}");

    public static void Save(IReadOnlyList<ListResult> lists, Origin origin, UnitSystem units, string folder)
    {
        var page = new HtmlPage("Ride-through tests");
        page.Banner(Total(lists), Passed(lists))
            .Paragraph($"{origin.Where} A pass here is no certificate of compliance.");
        foreach ((TestList list, Judgement?[] results) in lists)
        {
            List<Judgement> done = [.. results.OfType<Judgement>()];
            List<string> columns = [.. done.SelectMany(result => result.Checks).Select(check => check.Name).Distinct()];
            page.Heading(list.Title).Paragraph(list.Source).Paragraph($"The converter: {Converter(list)}.")
                .Warnings(list.Warnings).Warnings(done.SelectMany(RigWarnings));
            page.InBothUnits(units == UnitSystem.Si, si => page.Table(
                ["Test", .. columns], list.Tests.Zip(results, (test, result) =>
                columns.Select(name => CellOf(result?.In(si), name)).Prepend(new Cell(test.Name, result?.Passed == true)))));
            foreach (Judgement result in done)
            {
                page.Folded(result.Passed ? result.Test.Name : $"{result.Test.Name}: FAILED. {result.Failures}", () => page
                    .InBothUnits(units == UnitSystem.Si, si => page.Table(
                        ["Check", "Measured", "Limit"],
                        result.In(si).Select(c => new Cell[] { c.Name, new(c.Measured, c.Passed), c.Limit })))
                    .Figures(
                        RunCharts.Quantities([("measured", result.Sketch)], result.Test.Plan, units), group: result.Test.Name));
            }
        }

        page.SaveIn(folder, withFigures: false);
        var xml = new XElement("testsuites", lists.Select(Suite));
        AtomicFile.WriteText(Path.Combine(folder, JUnit), $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{xml}\n");
    }

    private static string Converter(TestList list) =>
        string.Join("; ", list.Tests.Select(test => Provenance.WithLaw(test.Plan.Scenario)).Distinct());

    private static Cell CellOf(IReadOnlyList<Check>? checks, string name) =>
        checks?.FirstOrDefault(check => check.Name == name) is { } check ? new Cell(check.Measured, check.Passed) : "";

    private static XElement Property(string name, string value) =>
        new("property", new XAttribute("name", name), new XAttribute("value", Svg.Printable(value)));

    private static XElement Suite(ListResult list) => new(
        "testsuite",
        new XAttribute("name", Svg.Printable(list.List.Title)),
        new XAttribute("tests", list.Results.Length),
        new XAttribute("failures", list.Results.Count(result => result?.Passed == false)),
        new XAttribute("errors", list.Results.Count(result => result is null)),
        new XElement("properties", Property("build", Provenance.Build), Property("converter", Converter(list.List))),
        list.List.Tests.Zip(list.Results, (test, result) => new XElement(
            "testcase",
            new XAttribute("classname", Svg.Printable(list.List.Title)),
            new XAttribute("name", Svg.Printable(test.Name)),
            result?.Passed == true
                ? null
                : new XElement(result is null ? "error" : "failure", new XAttribute("message", result?.Failures ?? NotRun)),
            new XElement("system-out", string.Join('\n', result?.Checks ?? [])))));
}
