using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Commissioning;

/// <summary>What the procedure leaves: a report, and once every step has passed, a file that describes the converter.</summary>
internal static class CommissionReport
{
    public const string ParameterFileName = "parameters.toml";

    public static void Save(string folder, Logbook logbook, IReadOnlyList<string> titles, string device, Complex transformer)
    {
        bool whole = logbook.Passed == titles.Count;
        ParameterSet described = logbook.DescribedSet();
        ParameterSet found = logbook.FoundSet();
        var units = Units.For(described);
        new HtmlPage("First power-up")
            .Banner(
                whole ? "Every step has passed."
                : logbook.Steps is [.., { Passed: false } last] ? $"{last.Title}. {last.Findings[^1]}"
                : $"Paused after {logbook.Passed} of {titles.Count} steps.",
                whole)
            .Paragraph($"A converter rated {units.Bases}, on {device}.")
            .Heading("Steps")
            .Table(["Step", "Result", "Findings"],
                titles.Select((title, n) => Row(n, title, logbook.Steps.ElementAtOrDefault(n))))
            .Heading("What differs from the description")
            .Table(["Parameter", "Described", "Found"], ParameterFile.Differences(described, found).Select(p =>
                new Cell[] { units.Show(p, found).Key, units.Show(p, described).Text, units.Show(p, found).Text }))
            .Paragraph(
                "The DC sensor is calibrated against the meter, and so are the AC voltage sensors if the filter has " +
                "capacitors. The other sensors are only evened with each other: their common scale is the one described, " +
                "and the inductors and the line share any error in it.")
            .Save(Path.Combine(folder, HtmlPage.FileName));
        if (whole)
        {
            (Complex taken, Complex line) = logbook.BeyondFilter(transformer);
            TomlLine[] measured =
            [
                Line(Keys.GridR, line.Real), Line(Keys.GridX, line.Imaginary), Line(Keys.Dc, logbook.DcPu.GetValueOrDefault()),
            ];
            TomlLine[] stated = taken == 0 ? [] :
            [
                Line(NetworkKeys.TransformerR, taken.Real, "described"),
                Line(NetworkKeys.TransformerX, taken.Imaginary, "described"),
            ];
            AtomicFile.WriteText(
                Path.Combine(folder, ParameterFileName), ParameterFile.Format(logbook.Outcome(), more: [.. measured, .. stated]));
        }

        TomlLine Line(Parameter key, double value, string how = "measured") =>
            TomlLine.Of(units.Show(key, Parameter.Millionths(value)), $"as {how}; only a simulation uses it");
    }

    private static Cell[] Row(int index, string title, StepRecord? step) =>
    [
        $"{index + 1}. {title}",
        step is null ? "not taken" : new Cell(step.Passed ? "passed" : "stopped", step.Passed),
        string.Join(' ', step?.Findings ?? []),
    ];
}
