using System.Text;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Host.Tests.Scenarios;

/// <summary>docs/reference.md comes from the declarations. DCVOC_WRITE_REFERENCE=1 writes it anew.</summary>
public class ReferenceTests
{
    private const string Opening = """
        <!-- Written by tests/Host.Tests/Scenarios/ReferenceTests.cs. -->
        # Reference of keys

        This page lists every key of a scenario, a converter file and a test list. [Writing a scenario](scenarios.md) says how
        to use them. In a file, `filter.l_pu` is `l_pu` under `[filter]`. On the command line it is `--set filter.l_pu=0.1`.

        - A key's **twin** gives the same value in [physical units](units.md), as in `filter.l_h = "8 mH"`. Defaults and ranges
          are those of the key itself. The twin's follow from the rating.
        - A key with an **id** is a parameter of the firmware, and that is its number on the [link](protocol.md). The others
          describe the simulated hardware and the test, and no device stores them.
        - A parameter marked † changes only while the converter is stopped.
        - `[profile]` also takes keys that have no range. `profile.columns` is free text that
          [says what a recording's columns are](recordings.md#2-say-what-the-columns-are). `profile.file` names the recording,
          and `channels`, `from_s`, `to_s`, `nominal_voltage_v`, `time_unit`, `time_step_s`, `encoding` and `sheet`
          are its options.

        """;

    [Fact]
    public void The_reference_matches_the_declarations()
    {
        string path = Path.Combine(Needs.RepositoryRoot, "docs", "reference.md");
        if (Environment.GetEnvironmentVariable("DCVOC_WRITE_REFERENCE") is not null)
        {
            File.WriteAllText(path, Page());
        }

        Assert.Equal(Page(), File.ReadAllText(path));
    }

    [Fact]
    public void The_page_names_every_key_and_twin()
    {
        string page = Page();
        Assert.All(KeyTable.Scenario.Names.Concat(KeyTable.Event.Names), key => Assert.Contains($"`{key}`", page));
    }

    private static string Page()
    {
        var text = new StringBuilder(Opening);
        Table(text, "## Before the first table", [Keys.Duration]);
        foreach (IGrouping<string, Parameter> table in
            KeyTable.Scenario.Parameters.Except([Keys.Duration]).GroupBy(ParameterFile.TableOf))
        {
            Table(text, $"## `[{table.Key}]`", [.. table]);
        }

        Table(text, "## `[[converter]]`", [NetworkKeys.Count]);
        text.Append("\nIt also takes the keys [in which converters can differ](network.md#several-converters).\n");
        Table(text, "## `[[event]]`", GridEvent.CommonKeys);
        foreach (EventKind kind in Enum.GetValues<EventKind>())
        {
            Table(text, $"### {Names.Of(kind)}", GridEvent.KeysOf(kind));
        }

        Table(text, "## Limits of a suite's test", Limits.All);
        return text.ToString();
    }

    /// <summary>A column that would be empty is left out.</summary>
    private static void Table(StringBuilder text, string heading, Parameter[] keys)
    {
        (string Title, Func<Parameter, string> Cell)[] all =
        [
            ("Key", p => $"`{p.Key}`{(p.Live ? "" : " †")}"),
            ("Twin", p => string.Join(", ", Spelling.All(p).Where(s => s.Physical).Select(s => $"`{s.Key}`"))),
            ("Default", p => Limits.WithoutDefault.Contains(p) ? "not checked" : p.Format(p.Default)),
            ("Range", p => p.Range()),
            ("Meaning", p => p.Help),
            ("Id", p => KeyTable.OnDevice(p) ? $"{p.Id}" : ""),
        ];
        var columns = all.Where(column => keys.Any(p => column.Cell(p).Length > 0)).ToList();
        IEnumerable<IEnumerable<string>> rows =
            [columns.Select(c => c.Title), columns.Select(_ => "---"), .. keys.Select(p => columns.Select(c => c.Cell(p)))];
        string table = string.Concat(rows.Select(row => $"| {string.Join(" | ", row)} |\n"));
        text.Append('\n').Append(heading).Append("\n\n").Append(keys.Length == 0 ? "It has no keys of its own.\n" : table);
    }
}
