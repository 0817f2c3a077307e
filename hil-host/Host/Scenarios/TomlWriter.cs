using System.Text;

namespace Dcvoc.Host.Scenarios;

/// <summary>One line of a TOML file. <see cref="Value"/> is as the file holds it, and a remark follows it as a comment.</summary>
/// <param name="Table">Empty at the top of the file. An item of an array of tables has its number, as in <c>event.2</c>.</param>
/// <param name="Key">Inside that table.</param>
/// <param name="Value">With its quotes, if it needs any.</param>
/// <param name="Remark">Empty for none.</param>
internal sealed record TomlLine(string Table, string Key, string Value, string Remark = "")
{
    public static TomlLine Of(Shown shown, string remark = "") =>
        new(ParameterFile.TableOf(shown.Spelling.Parameter), shown.Key.Split('.')[1], shown.Toml, remark);
}

/// <summary>Writes every file of settings: scenarios, converter files and parameter files.</summary>
internal static class TomlWriter
{
    /// <summary>The format's version, then the lines. A table stands where its first line does, and arrays last.</summary>
    public static string Format(IEnumerable<TomlLine> lines)
    {
        var text = new StringBuilder($"format_version = {Scenario.FormatVersion}\n");
        foreach (IGrouping<string, TomlLine> table in lines.GroupBy(line => line.Table)
            .OrderBy(table => table.Key.Length == 0 ? 0 : table.Key.Contains('.') ? 2 : 1))
        {
            string[] path = table.Key.Split('.');
            text.Append(path switch { [""] => "", [var kind, _] => $"\n[[{kind}]]\n", _ => $"\n[{table.Key}]\n" });
            foreach (TomlLine line in table)
            {
                string setting = $"{line.Key} = {line.Value}";
                text.Append(line.Remark.Length == 0 ? setting : $"{setting,-31} # {line.Remark}").Append('\n');
            }
        }

        return text.ToString();
    }
}
