using System.Text.RegularExpressions;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Reports;

/// <summary>The <c>scenario.toml</c> of a result folder, from which the result can be made again.</summary>
internal static partial class ScenarioFile
{
    public const string Name = "scenario.toml";

    /// <summary>Its name where the user has a file of the first.</summary>
    public const string OtherName = "scenario-used.toml";

    /// <summary>Those in the folder that belong to an earlier result, and move aside with it.</summary>
    public static string[] Earlier(string folder) => IsUsers(Path.Combine(folder, Name)) ? [OtherName] : [Name, OtherName];

    /// <summary>The same as <see cref="Save"/>, for every setting of a scenario that this command takes.</summary>
    public static string? SaveWhole(string folder, Scenario scenario, string command, IEnumerable<TomlEntry>? more = null) =>
        Save(folder, Whole(scenario).Concat(more ?? []), Provenance.WithLaw(scenario), command);

    /// <summary>Writes the entries, of which later ones win. Returns a warning if a file of the user's has the name.</summary>
    /// <param name="folder">The result's.</param>
    /// <param name="entries">The settings.</param>
    /// <param name="converter">What they are of, in words.</param>
    /// <param name="command">The command and the options that take the file.</param>
    public static string? Save(string folder, IEnumerable<TomlEntry> entries, string converter, string command)
    {
        string[] notes =
            [$"Made by {Provenance.Build}.", $"The converter: {converter}.", $"To run it: dcvoc {command} {Name} --out DIR"];
        string rest = string.Concat(notes.Select(note => $"# {Svg.Printable(note).ReplaceLineEndings(" ")}\n")) + Toml(entries);
        string text = $"{Mark(rest)}\n{rest}";
        bool taken = IsUsers(Path.Combine(folder, Name));
        string path = Path.Combine(folder, taken ? OtherName : Name);
        string? kept = IsUsers(path) ? EarlierResults.KeepFiles(path) : null;
        AtomicFile.WriteText(path, text);
        return taken ? $"{Path.Combine(folder, Name)} is your own, so these settings are in {path}. {kept}".TrimEnd() : null;
    }

    /// <summary>
    /// Every setting. What was given stays as it was spelled, because a further converter reads it on its own rating. The rest
    /// are stated at their defaults, so that the file means the same when those change.
    /// </summary>
    private static IEnumerable<TomlEntry> Whole(Scenario scenario)
    {
        Parameter[] shorthands = [Keys.Scr, Keys.XOverR, NetworkKeys.Scr];
        Parameter[] workedOut = [Keys.GridR, Keys.GridX, Keys.GridFrequency, Parameters.NominalHz];
        return
        [
            .. KeyTable.Scenario.Parameters.Except(shorthands).Select(key =>
                new TomlEntry(key.Key, key.Format(workedOut.Contains(key) ? scenario.Value(key) : key.Default), Name)),
            .. scenario.Events.SelectMany((e, n) =>
                e.ToJson(UnitSystem.Pu).Select(item => new TomlEntry($"event.{n + 1}.{item.Key}", $"{item.Value}", Name))),
            .. scenario.Entries.Where(
                entry => !shorthands.Concat(workedOut).Contains(KeyTable.Scenario.TryFind(entry.Key)?.Parameter)),
        ];
    }

    /// <summary>The hash is FNV-1a. A cryptographic one would cost every run the loading of its library.</summary>
    private static string Mark(string rest) =>
        $"# A result's settings. Checksum {rest.Aggregate(2166136261, (hash, c) => unchecked((hash ^ c) * 16777619)):x8}.";

    /// <summary>One that dcvoc wrote becomes the user's own with the first edit.</summary>
    private static bool IsUsers(string path) => Path.Exists(path)
        && !(File.Exists(path) && File.ReadAllText(path).ReplaceLineEndings("\n").Split('\n', 2) is [var mark, var rest]
            && mark == Mark(rest));

    /// <summary>A key keeps its first place, except where the line is given in two ways, of which the later wins.</summary>
    private static string Toml(IEnumerable<TomlEntry> entries) => TomlWriter.Format(
        from table in entries.Where(entry => !Scenario.IsFormatVersion(entry)).Select(Place).GroupBy(item => item.Table)
        from last in table.Any(item => item.Same == Keys.Scr.Key || item.Same == Keys.XOverR.Key)
            ? table.Reverse().DistinctBy(item => item.Same).Reverse()
            : table.GroupBy(item => item.Same, (_, same) => same.Last())
        select new TomlLine(last.Table, last.Key, Bare().IsMatch(last.Text) ? last.Text : Quoted(last.Text)));

    private static Placed Place(TomlEntry entry)
    {
        Match item = Item().Match(entry.Key);
        Spelling? spelling = KeyTable.Lookup(entry.Key);
        string key = Scenario.IsColumns(entry) ? Scenario.ColumnsKey : spelling?.Key ?? entry.Key[item.Length..];
        string same = spelling?.Parameter.Key ?? key;
        int dot = key.IndexOf('.');
        return item.Success
            ? new($"{item.Groups[1]}.{(item.Groups[2].Success ? item.Groups[2].Value : "1")}", same, key, entry.Text)
            : new(key[..Math.Max(0, dot)], same, key[(dot + 1)..], entry.Text);
    }

    private static string Quoted(string text) =>
        $"\"{string.Concat(text.Select(c => c is '"' or '\\' ? $"\\{c}" : char.IsControl(c) ? $"\\u{(int)c:x4}" : $"{c}"))}\"";

    [GeneratedRegex(@"^(event|converter)\.(?:0*([0-9]+)\.)?")]
    private static partial Regex Item();

    [GeneratedRegex(@"^(true|false|-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?)$")]
    private static partial Regex Bare();

    /// <summary>An entry's table, what it shares with its twins, and its whole key inside that table.</summary>
    private sealed record Placed(string Table, string Same, string Key, string Text);
}
