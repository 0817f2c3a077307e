using System.Globalization;
using System.Text.RegularExpressions;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Dcvoc.Host.Scenarios;

/// <summary>
/// One value with its full key and where it came from, for messages. Items of arrays are numbered from 1, as in
/// <c>event.2.at_s</c>.
/// </summary>
internal sealed partial record TomlEntry(string Key, string Text, string Origin)
{
    public static List<TomlEntry> ReadFile(string path) => Parse(TextFile.Read(path), path);

    public static List<TomlEntry> Parse(string text, string source)
    {
        text = OtherSpaces().Replace(text, " ");
        DocumentSyntax document = SyntaxParser.Parse(text, source, validate: true);
        if (document.HasErrors)
        {
            DiagnosticMessage error = document.Diagnostics.First(d => d.Kind == DiagnosticMessageKind.Error);
            string line = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line)?.Trim() ?? "";
            throw new InputException(
                $"{source}, line {error.Span.Start.Line + 1}: not valid TOML at \"{line[..Math.Min(line.Length, 60)]}\": " +
                $"{error.Message.TrimEnd('.')}. Numbers take a decimal point. " +
                "Words, and values with a unit such as \"8 mH\", take straight double quotes.");
        }

        var entries = new List<TomlEntry>();
        var counts = new Dictionary<string, int>();
        AddAll(entries, source, "", document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            // A table inside an array of tables belongs to that array's latest item.
            string prefix = "";
            List<string> parts = Parts(table.Name!);
            for (int index = 0; index < parts.Count; index++)
            {
                prefix += parts[index];
                if (table is TableArraySyntax && index == parts.Count - 1)
                {
                    counts[prefix] = counts.GetValueOrDefault(prefix) + 1;
                }

                prefix += counts.TryGetValue(prefix, out int count) ? $".{count}." : ".";
            }

            AddAll(entries, source, prefix, table.Items);
            if (table.Items.ChildrenCount == 0 && parts[^1] is "event" or "converter")
            {
                entries.Add(DefaultItem(prefix, source, table));
            }
        }

        KeyTable.RefuseTwins(entries, repeatsAllowed: false);
        return entries;
    }

    /// <summary>From the command line's <c>KEY=VALUE</c>. A short key such as <c>kp</c> gets its table.</summary>
    public static TomlEntry FromAssignment(string assignment, string origin = "--set")
    {
        string[] parts = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
        return parts is [{ Length: > 0 }, { Length: > 0 }]
            ? new TomlEntry(KeyTable.Scenario.TryFind(parts[0])?.Key ?? parts[0], parts[1].Trim('"', '\''), origin)
            : throw new InputException($"{origin} {assignment}: write KEY=VALUE, as in control.kp=40.");
    }

    /// <summary>The assignments of one command line, which may not give both of two twins.</summary>
    public static List<TomlEntry> FromAssignments(IEnumerable<string> assignments, string origin = "--set")
    {
        List<TomlEntry> entries = [.. assignments.Select(text => FromAssignment(text, origin))];
        KeyTable.RefuseTwins(entries);
        return entries;
    }

    /// <summary>An entry for every parameter of the set, in the units that it was given in.</summary>
    public static IEnumerable<TomlEntry> FromSet(ParameterSet set, string origin) =>
        KeyTable.Device.Parameters.Select(parameter => PhysicalMarks.Given(set, parameter))
            .Select(key => new TomlEntry(key.Key, key.Text(set.Get(key.Parameter), Bases.Of(set)), origin));

    public InputException Error(string problem) => new($"{Origin}: {problem}");

    /// <summary>No-break and other spaces, which come with text pasted from a web page or a PDF.</summary>
    [GeneratedRegex(@"[\p{Zs}-[ ]]")]
    private static partial Regex OtherSpaces();

    private static string Place(string source, SyntaxNode node) => $"{source}, line {node.Span.Start.Line + 1}";

    /// <summary>Every key has a default, so an event or a converter may have none.</summary>
    private static TomlEntry DefaultItem(string prefix, string source, SyntaxNode node) =>
        prefix.Contains("event.", StringComparison.Ordinal)
            ? new(prefix + GridEvent.KindKey.Key, "sag", Place(source, node))
            : new(prefix + NetworkKeys.Count.Key, "1", Place(source, node));

    private static void AddAll(List<TomlEntry> entries, string source, string prefix, IEnumerable<KeyValueSyntax> items)
    {
        foreach (KeyValueSyntax item in items)
        {
            Add(entries, source, prefix + string.Join('.', Parts(item.Key!)), item.Value!);
        }
    }

    private static void Add(List<TomlEntry> entries, string source, string key, ValueSyntax value)
    {
        switch (value)
        {
            case InlineTableSyntax { Items.ChildrenCount: 0 }
                when key.Split('.') is [.., "event" or "converter"] or [.., "event" or "converter", [>= '0' and <= '9', ..]]:
                entries.Add(DefaultItem(key + ".", source, value));
                break;
            case ArraySyntax { Items.ChildrenCount: 0 } when key.Split('.')[^1] is not ("event" or "converter"):
                // No other key takes a list. With no entry, it would keep its default unnoticed.
                entries.Add(new TomlEntry(key, "[]", Place(source, value)));
                break;
            case InlineTableSyntax table:
                AddAll(entries, source, key + ".", table.Items.Select(item => item.KeyValue!));
                break;
            case ArraySyntax array:
                foreach ((int index, ArrayItemSyntax item) in array.Items.Index())
                {
                    Add(entries, source, $"{key}.{index + 1}", item.Value!);
                }

                break;
            default:
                string text = value switch
                {
                    StringValueSyntax word => word.Value ?? "",
                    BooleanValueSyntax flag => flag.Value ? "true" : "false",
                    IntegerValueSyntax whole => whole.Value.ToString(CultureInfo.InvariantCulture),
                    FloatValueSyntax number => number.Value.ToString("R", CultureInfo.InvariantCulture),
                    _ => value.ToString().Trim(),
                };
                entries.Add(new TomlEntry(key, text, Place(source, value)));
                break;
        }
    }

    private static List<string> Parts(KeySyntax key) =>
        [.. key.DotKeys.Select(item => item.Key).Prepend(key.Key)
            .Select(part => part is StringValueSyntax quoted ? quoted.Value ?? "" : ((BareKeySyntax)part!).Key!.Text!)];
}
