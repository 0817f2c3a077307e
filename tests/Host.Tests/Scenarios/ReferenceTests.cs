using System.Text;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Host.Tests.Scenarios;

/// <summary>The tables of docs/reference.md come from the declarations. DCVOC_WRITE_REFERENCE=1 writes them anew.</summary>
public class ReferenceTests
{
    private const string Marker = "<!-- The rest is written by tests/Host.Tests/Scenarios/ReferenceTests.cs. -->\n";

    [Fact]
    public void The_reference_matches_the_declarations()
    {
        var text = new StringBuilder();
        Table(text, "## Host keys", Keys.All);
        Table(text, "## Firmware parameters", Parameters.All, withIds: true);
        Table(text, "## Keys of every event", GridEvent.CommonKeys);
        foreach (EventKind kind in Enum.GetValues<EventKind>())
        {
            Table(text, $"### {Names.Of(kind)}", GridEvent.KeysOf(kind));
        }

        Table(text, "## Limits of a suite's test", Limits.All);
        string path = Path.Combine(Needs.RepositoryRoot, "docs", "reference.md");
        if (Environment.GetEnvironmentVariable("DCVOC_WRITE_REFERENCE") is not null)
        {
            File.WriteAllText(path, File.ReadAllText(path).Split(Marker)[0] + Marker + text);
        }

        Assert.Equal(text.ToString(), File.ReadAllText(path).Split(Marker)[1]);
    }

    private static void Table(StringBuilder text, string heading, Parameter[] table, bool withIds = false)
    {
        text.Append('\n').Append(heading).Append("\n\n| Key | Default | Range | Meaning |").Append(withIds ? " Id |" : "")
            .Append("\n| --- | --- | --- | --- |").Append(withIds ? " --- |\n" : "\n");
        foreach (Parameter p in table)
        {
            string standard = Limits.WithoutDefault.Contains(p) ? "not checked" : p.Format(p.Default);
            string id = withIds ? $" {p.Id} |" : "";
            string row = $"| `{p.Key}`{(p.Live ? "" : " †")} | {standard} | {p.Range()} | {p.Help} |{id}\n";
            text.Append(row);
        }
    }
}
