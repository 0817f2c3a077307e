using System.CommandLine;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary>The scenario file and the changes to it, for every command that takes one.</summary>
internal sealed class ScenarioOptionSet
{
    private readonly Argument<string?> _file = new("SCENARIO")
    {
        Description = "A TOML scenario. Without one, every key has its default.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string[]> _set = SetOption();

    public static Option<string[]> SetOption() => new("--set")
    {
        Description = "Change one key, as in kp=40, filter.l_h=8mH or event.1.retained_pu=0.5. May be repeated.",
        HelpName = "KEY=VALUE",
    };

    /// <summary>A file's entries, for a command that plays no recording.</summary>
    public static List<TomlEntry> Entries(string path)
    {
        (List<TomlEntry> entries, PlayedFile? played) = PlayedFile.Split(ReadFile(path), path);
        NotPlayed(played);
        return entries;
    }

    public void AddTo(Command command)
    {
        command.Arguments.Add(_file);
        command.Options.Add(_set);
    }

    /// <summary>The file's name, for titles.</summary>
    public string Name(ParseResult parsed) => Path.GetFileName(parsed.GetValue(_file)) ?? "default scenario";

    /// <summary>The file wins over the settings <paramref name="under"/> it.</summary>
    public Scenario Read(ParseResult parsed, string[]? withoutFile = null, string[]? under = null)
    {
        Scenario scenario = Read(parsed, out PlayedFile? played, withoutFile, under);
        NotPlayed(played);
        return scenario;
    }

    /// <summary>The same, with the recording that it names.</summary>
    public Scenario Read(ParseResult parsed, out PlayedFile? played, string[]? withoutFile = null, string[]? under = null)
    {
        // The file is read together with its changes, since a value in it may fit only the rating that they give.
        string? path = parsed.GetValue(_file);
        (List<TomlEntry> entries, played) = PlayedFile.Split(
            [
                .. TomlEntry.FromAssignments(under ?? []),
                .. path is null ? TomlEntry.FromAssignments(withoutFile ?? []) : ReadFile(path),
                .. TomlEntry.FromAssignments(parsed.GetValue(_set) ?? []),
            ],
            path);
        var scenario = new Scenario(entries);
        foreach (string warning in scenario.Converters.SelectMany(each => SensorAdvice.Warnings(each.Control)).Distinct())
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        return scenario;
    }

    private static void NotPlayed(PlayedFile? played) =>
        Warn.Of(played is null ? null : $"The scenario's recording, {played.Path}, is not used: only `dcvoc run` plays one.");

    /// <summary>An empty file is a scenario, but more often what a failed command has left.</summary>
    private static List<TomlEntry> ReadFile(string path)
    {
        List<TomlEntry> entries = TomlEntry.ReadFile(path);
        Warn.Of(entries.Count == 0 ? $"{path} sets no key, so every key has its default." : null);
        return entries;
    }
}
